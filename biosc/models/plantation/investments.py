"""What a plan commits to: its plants and its plantings."""

from biosc.models.common.investments import COUNT, Investment
from biosc.models.common.results import Build
from biosc.models.common.shortfalls import Promise
from biosc.models.plantation.outputs import Planted
from biosc.study.rows import name_of

INVESTMENTS = (
    Investment(
        "plants",
        table="builds",
        key=(name_of(Build.site), name_of(Build.technology), name_of(Build.period)),
        item=name_of(Build.technology),
        listed_in="technologies",
        variables={COUNT: "has_plant"},
        accumulates=True,
    ),
    Investment(
        "plantings",
        table="plantings",
        key=(name_of(Planted.site), name_of(Planted.regime), name_of(Planted.period)),
        item=name_of(Planted.regime),
        listed_in="regimes",
        variables={COUNT: "planted"},
        key_of=lambda planting: (planting.stand, planting.regime.id, planting.year),
    ),
)
# What a design may fail to do in a bad year.
PROMISES = (Promise("least_use"), Promise("least_heat"))
