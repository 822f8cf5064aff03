"""The declarations of carbon: what a model counts, the factors that a study may set, and the result."""

from dataclasses import dataclass

from biosc.i18n import N_
from biosc.study.marks import Mark, mark_rows
from biosc.study.schema import Column, Row, Table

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
ARGENTINE_GRID = 354.1, Mark("sourced", N_("Argentina's grid, mean of 2023 (Argendata, Fundar)."))
CUBAN_GRID = 637.6, Mark("sourced", N_("Cuba's grid, mean of 2022 (Argendata, Fundar)."))
GAS_HEAT = 215, Mark("derived", N_("Gas at 198 kg/MWh (PyPSA technology data) in a boiler of 92%."))
DIESEL_MACHINES = 5, Mark("assumed", N_("About two litres of diesel a tonne."))


def grid_power(factor: tuple[float, Mark]) -> Activity:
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
CARBON = Table(
    "carbon",
    N_("Carbon"),
    N_("Over all periods. What is displaced counts below zero."),
    (
        Column("stage", N_("Stage"), "text"),
        Column("activity", N_("Activity"), "text"),
        Column("name", N_("Material or technology"), "text"),
        Column("amount", N_("Amount")),
        Column("unit", N_("Unit"), "text"),
        _FACTOR,
        Column("t_co2e", N_("Emissions"), unit="t CO2e"),
    ),
)


def emissions_table(activities: tuple[Activity, ...]) -> Table:
    choices = {activity.name: (activity.label,) for activity in activities}
    help = N_("The id of a material, or for production of a technology. Blank: all that have no row of their own.")
    columns = (
        Column(
            "activity",
            N_("Activity"),
            "text",
            choices=choices,
            aliases=("actividad",),
            labels={one.name: one.label for one in activities},
        ),
        Column("item", N_("Material or technology"), "text", optional=True, help=help),
        _FACTOR,
    )
    help = N_("What each activity emits or displaces. One with no row has the usual factor.")
    return Table("emissions", N_("Emission factors"), help, columns, key=("activity", "item"))


def usual_factors(activities: tuple[Activity, ...]) -> dict[str, list[Row]]:
    """Rows that show the usual factors for editing, and their marks."""
    table = emissions_table(activities)
    rows = [{"activity": activity.name, "kg_co2e": activity.kg_co2e} for activity in activities]
    marks = [mark_rows(table, [row], activity.mark)[0] for row, activity in zip(rows, activities, strict=True)]
    return {"emissions": rows, "marks": marks}
