"""What a plan commits to: its plants and its plantings."""

from biosc.models.common.investments import COUNT, Investment

INVESTMENTS = (
    Investment(
        "plants",
        table="builds",
        key=("site", "technology", "period"),
        item="technology",
        listed_in="technologies",
        variables={COUNT: "stands"},
        accumulates=True,
    ),
    Investment(
        "plantings",
        table="plantings",
        key=("site", "regime", "period"),
        item="regime",
        listed_in="regimes",
        variables={COUNT: "planted"},
        key_of=lambda planting: (planting.stand, planting.regime["id"], planting.year),
    ),
)
