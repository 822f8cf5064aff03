"""Heating values and the time value of money, as several models use them."""

from biosc.models.common.columns import DISCOUNT_RATE
from biosc.study.rows import Settings, column
from biosc.study.schema import Row
from biosc.study.study import Study

MWH_PER_GJ = 1 / 3.6
EVAPORATION_GJ_PER_T = 2.44


def heating_mwh_per_t(material: Row, moisture: float | None = None) -> float:
    """The lower heating value of a wet tonne, at the material's own moisture or the one given."""
    water = material["moisture_wet"] if moisture is None else moisture
    return float(max(material["dry_lhv_gj_per_t"] * (1 - water) - EVAPORATION_GJ_PER_T * water, 0) * MWH_PER_GJ)


def dry_mwh_per_t(material: Row) -> float:
    """The heating value of the dry matter in a wet tonne."""
    return float(material["dry_lhv_gj_per_t"] * (1 - material["moisture_wet"]) * MWH_PER_GJ)


def dried(material: Row, limit: float | None) -> tuple[float, float]:
    """What is left of a tonne that is dried to a moisture limit, and the MWh in what is left."""
    after = material["moisture_wet"] if limit is None else min(material["moisture_wet"], limit)
    left = (1 - material["moisture_wet"]) / (1 - after)
    return left, left * heating_mwh_per_t(material, after)


class Discounting(Settings):
    discount_rate: float = column(DISCOUNT_RATE)


def annuity(rate: float, years: float) -> float:
    """The share of an investment that, paid each year, repays it."""
    return rate / (1 - (1 + rate) ** -years) if rate > 1e-9 else 1 / years


def discount_factors(study: Study) -> dict[int, float]:
    """What a dollar of each year is worth in year 1."""
    rate = study.settings_as(Discounting).discount_rate
    return {year: (1 + rate) ** (1 - year) for year in study.periods}
