"""The time value of money."""

from biosc.models.common.columns import DISCOUNT_RATE
from biosc.study.rows import Settings, column
from biosc.study.study import Study


class Discounting(Settings):
    discount_rate: float = column(DISCOUNT_RATE)


def annuity(rate: float, years: float) -> float:
    """The share of an investment that, paid each year, repays it."""
    return rate / (1 - (1 + rate) ** -years) if rate > 1e-9 else 1 / years


def discount_factors(study: Study) -> dict[int, float]:
    """What a dollar of each year is worth in year 1."""
    rate = study.settings_as(Discounting).discount_rate
    return {year: (1 + rate) ** (1 - year) for year in study.periods}
