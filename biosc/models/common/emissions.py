"""The declarations of carbon: what a model counts, the factors that a study may set, and the result."""

from dataclasses import dataclass

from biosc.i18n import N_
from biosc.study.legs import RAIL, ROAD, WATER
from biosc.study.marks import Mark, mark_rows
from biosc.study.rows import Row, Settings, cells_of, column, key, name_of, table_of
from biosc.study.schema import Cells, Column, Table

HAULING, PROCESSING, DISPLACED = N_("haulage"), N_("processing"), N_("displaced")


@dataclass(frozen=True)
class Activity:
    """Something that emits, or displaces emissions. `kg_co2e` for each `unit` holds where a study sets no factor."""

    name: str
    label: str
    stage: str
    unit: str
    kg_co2e: float
    mark: Mark


HAULAGE = Activity(
    "haulage",
    N_("haulage"),
    HAULING,
    "t·km",
    0.10327,
    Mark("sourced", N_("DEFRA: articulated truck over 33 t, with the supply of its fuel.")),
)
RAIL_HAULAGE = Activity(
    "rail",
    N_("haulage by rail"),
    HAULING,
    "t·km",
    0.035,
    Mark("assumed", N_("A diesel freight train, at about a third of the truck's factor.")),
)
WATER_HAULAGE = Activity(
    "water",
    N_("haulage by water"),
    HAULING,
    "t·km",
    0.035,
    Mark(
        "assumed", N_("A barge, taken to be like DEFRA's smallest bulk carrier (0.030), plus the supply of its fuel.")
    ),
)
HAULAGE_BY_MODE = {ROAD: HAULAGE, RAIL: RAIL_HAULAGE, WATER: WATER_HAULAGE}
ARGENTINE_GRID = 354.1, Mark("sourced", N_("Argentina's grid, mean of 2023 (Argendata, Fundar)."))
CUBAN_GRID = 637.6, Mark("sourced", N_("Cuba's grid, mean of 2022 (Argendata, Fundar)."))
GAS_HEAT = 215, Mark("derived", N_("Gas at 198 kg/MWh (PyPSA technology data) in a boiler of 92%."))
DIESEL_MACHINES = 5, Mark("assumed", N_("About two litres of diesel a tonne."))


def grid_power(factor: tuple[float, Mark]) -> Activity:
    """The activity of sending power to a grid that emits so many kg a MWh."""
    return Activity("power_sold", N_("power to the grid"), DISPLACED, "MWh", *factor)


CARBON_LIMIT = Column(
    "carbon_limit_t",
    N_("Carbon limit"),
    unit="t CO2e",
    optional=True,
    minimum=-1e12,
    help=N_("On the plan's net emissions over all periods; below zero, it must displace that much. Blank: none."),
)
_FACTOR = Column("kg_co2e", N_("Factor"), unit=N_("kg CO2e per unit"), aliases=("factor",))


class CarbonSettings(Settings):
    """The one setting that every model has for carbon."""

    carbon_limit_t: float | None = column(CARBON_LIMIT)


class Factor(
    Row,
    table="emissions",
    label=N_("Emission factors"),
    help=N_("What each activity emits or displaces. One with no row has the usual factor."),
):
    # Its choices are the model's activities.
    activity: str = key(
        N_("Activity"),
        aliases=("actividad",),
        help=N_(
            "What emits or displaces. Each is counted in its own unit, such as t·km for haulage and MWh for power."
        ),
    )
    item: str | None = key(
        N_("Material or technology"),
        help=N_("The id of a material, or for production of a technology. Blank: all that have no row of their own."),
    )
    kg_co2e: float = column(
        _FACTOR, help=N_("For each unit of the activity. Write it above zero for what is displaced too.")
    )


class Emission(
    Row, table="carbon", label=N_("Carbon"), help=N_("Over all periods. What is displaced counts below zero.")
):
    stage: str = column(N_("Stage"))
    activity: str = column(N_("Activity"))
    name: str = column(N_("Material or technology"))
    amount: float = column(N_("Amount"))
    unit: str = column(N_("Unit"))
    kg_co2e: float = column(_FACTOR)
    t_co2e: float = column(N_("Emissions"), unit="t CO2e")


CARBON = table_of(Emission)


def emissions_table(activities: tuple[Activity, ...]) -> Table:
    """The table of factors, for a model with these activities."""
    choices = {activity.name: (activity.label,) for activity in activities}
    labels = {activity.name: activity.label for activity in activities}
    return table_of(Factor).with_column(name_of(Factor.activity), choices=choices, labels=labels)


def usual_factors(activities: tuple[Activity, ...]) -> dict[str, list[Cells]]:
    """Rows that show the usual factors for editing, and their marks."""
    factors, marks = [], []
    for activity in activities:
        factor = cells_of(Factor(activity=activity.name, kg_co2e=activity.kg_co2e))
        factors.append(factor)
        marks += mark_rows(table_of(Factor), [factor], activity.mark)
    return {"emissions": factors, "marks": marks}
