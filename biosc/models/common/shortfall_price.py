"""The setting that puts a price on a shortfall. `shortfalls` applies it."""

from biosc.i18n import N_
from biosc.study.rows import Settings, column, name_of
from biosc.study.study import Study


class ShortfallTerms(Settings):
    shortfall_usd: float | None = column(
        N_("Price of a shortfall"),
        unit=N_("USD/t or MWh"),
        help=N_(
            "Charged, with no discount or tax, for each tonne or MWh by which a least use, delivery or collection "
            "is missed. Blank: those rules must hold."
        ),
    )


# The setting, and the figure of a plan that is charged for any.
SHORTFALL_USD = name_of(ShortfallTerms.shortfall_usd)


def shortfall_price(study: Study) -> float | None:
    """None where every rule must hold."""
    if SHORTFALL_USD not in study.settings:
        return None
    return study.settings_as(ShortfallTerms).shortfall_usd
