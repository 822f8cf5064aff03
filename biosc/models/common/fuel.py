"""The heat in wet biomass, and what drying does to it."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

MWH_PER_GJ = 1 / 3.6
EVAPORATION_GJ_PER_T = 2.44


class Fuel(Protocol):
    """Any model's row of materials that has these two columns."""

    @property
    def moisture_wet(self) -> float: ...
    @property
    def dry_lhv_gj_per_t(self) -> float: ...


class Dried(NamedTuple):
    """What is left after drying, and the heat that it holds."""

    tonnes: float
    fuel_mwh: float


def heating_mwh_per_t(fuel: Fuel, moisture: float | None = None) -> float:
    """The lower heating value of a wet tonne, at the material's own moisture or the one given."""
    water = fuel.moisture_wet if moisture is None else moisture
    gj_per_t = fuel.dry_lhv_gj_per_t * (1 - water) - EVAPORATION_GJ_PER_T * water
    return max(gj_per_t, 0) * MWH_PER_GJ


def dry_mwh_per_t(fuel: Fuel) -> float:
    """The heating value of the dry matter in a wet tonne."""
    return fuel.dry_lhv_gj_per_t * (1 - fuel.moisture_wet) * MWH_PER_GJ


def dried(fuel: Fuel, moisture_limit: float | None) -> Dried:
    """One tonne, dried to a moisture limit if it is wetter."""
    moisture = fuel.moisture_wet
    if moisture_limit is not None:
        moisture = min(moisture, moisture_limit)
    left_t = (1 - fuel.moisture_wet) / (1 - moisture)
    return Dried(left_t, left_t * heating_mwh_per_t(fuel, moisture))


def dried_by_balance(used: Iterable[tuple[Fuel, float]], moisture_limit: float | None) -> Dried:
    """Tonnes of several materials, dried. It is for audits, so it counts solids and water instead of using `dried`."""
    left_t = fuel_gj = 0.0
    for fuel, tonnes in used:
        solids_t = tonnes * (1 - fuel.moisture_wet)
        water_t = tonnes - solids_t
        if moisture_limit is not None:
            water_t = min(water_t, solids_t * moisture_limit / (1 - moisture_limit))
        left_t += solids_t + water_t
        fuel_gj += max(solids_t * fuel.dry_lhv_gj_per_t - water_t * EVAPORATION_GJ_PER_T, 0)
    return Dried(left_t, fuel_gj * MWH_PER_GJ)
