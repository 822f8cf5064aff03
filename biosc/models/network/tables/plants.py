"""What can be built, where, and at what cost."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common.columns import MATERIAL, SITE, TECHNOLOGY
from biosc.study.columns import ID, NAME
from biosc.study.rows import MaterialId, Row, SiteId, column, key
from biosc.study.schema import FRACTION, LARGEST, Column

TechnologyId = str
CostKind = Literal["production", "investment", "fuel", "wages"]

# The terms that an option may set for its own site.
_SMALLEST = Column(
    "min_capacity",
    N_("Smallest"),
    unit=N_("t/year or t"),
    help=N_("The least capacity of each one built. Make it equal to the largest for a single size."),
)
_LARGEST = Column(
    "max_capacity",
    N_("Largest"),
    unit=N_("t/year or t"),
    help=N_("Of each one built: a plant's main product or a depot's intake in a year, or what a warehouse holds."),
)
_FIXED = Column("fixed_usd", N_("Investment, fixed"), unit="USD", help=N_("For each one built, whatever its size."))
_BY_SIZE = Column(
    "usd_per_capacity",
    N_("Investment, by size"),
    unit=N_("USD per unit of capacity"),
    help=N_("Paid once, on top of the fixed investment."),
)
_RUNNING = Column(
    "usd_per_t",
    N_("Production cost"),
    unit="USD/t",
    help=N_("On a plant's main product, feedstock apart. At a depot, the handling of each tonne that comes in."),
)


class Technology(
    Row,
    table="technologies",
    label=N_("Technologies"),
    help=N_("Plants, depots and warehouses. Any whole number of each can be built, in any year."),
):
    id: TechnologyId = key(ID)
    name: str | None = column(NAME)
    type: Literal["plant", "warehouse", "depot"] = column(
        N_("Type"),
        default="plant",
        choices={"plant": ("planta",), "warehouse": ("almacén",), "depot": ("depósito", "acopio")},
        labels={"plant": N_("plant"), "warehouse": N_("warehouse"), "depot": N_("depot")},
        help=N_("A plant turns materials into others, a depot passes one through, and a warehouse holds stock."),
    )
    product: MaterialId | None = column(
        MATERIAL,
        label=N_("Main product"),
        help=N_("A plant's capacity and recipe are per tonne of this. For a depot, the material that passes through."),
    )
    min_capacity: float = column(_SMALLEST, default=0)
    max_capacity: float = column(_LARGEST)
    fixed_usd: float = column(_FIXED, default=0)
    usd_per_capacity: float = column(_BY_SIZE, default=0)
    usd_per_t: float = column(_RUNNING, default=0)
    min_use: float = column(
        N_("Least use"),
        unit=FRACTION,
        default=0,
        maximum=1,
        help=N_("Once built, a plant or depot works at this share of its capacity or more, every year."),
    )
    least_built: int = column(
        N_("Least in all"),
        default=0,
        help=N_("At least so many stand by the last year, over all sites, existing ones included."),
    )
    most_built: int | None = column(
        N_("Most in all"),
        help=N_("Over all sites, existing ones included. Make it equal to the least for an exact number. Blank: any."),
    )
    loss: float = column(
        N_("Loss"),
        unit=FRACTION,
        default=0,
        maximum=0.99,
        help=N_("The share of what comes into a depot that does not go out."),
    )
    idle_usd_per_t: float = column(
        N_("Cost of idle capacity"),
        unit="USD/t",
        default=0,
        help=N_("Paid each year on the capacity of a plant or depot that is not used."),
    )


class Ingredient(
    Row,
    table="recipes",
    label=N_("Recipes"),
    help=N_("For each tonne of a plant's main product: outputs above zero, inputs below."),
):
    technology: TechnologyId = key(TECHNOLOGY)
    material: MaterialId = key(MATERIAL)
    per_t: float = column(
        N_("Per tonne of product"),
        unit="t/t",
        minimum=-LARGEST,
        help=N_("-3 takes three tonnes of the material; 0.5 gives half a tonne of it as a by-product."),
    )


class Storage(
    Row,
    table="storage",
    label=N_("Storage"),
    help=N_("What each warehouse can hold. A material that is listed needs one wherever it is sold."),
):
    technology: TechnologyId = key(TECHNOLOGY)
    material: MaterialId = key(MATERIAL)


class SiteOption(
    Row,
    table="options",
    label=N_("Where plants may stand"),
    help=N_("A plant or depot needs a row here; a warehouse may stand anywhere. A blank term is the technology's own."),
):
    site: SiteId | None = key(SITE, help=N_("Blank: every site that has no row of its own."))
    technology: TechnologyId = key(TECHNOLOGY)
    most: int | None = column(N_("Most that may stand"), help=N_("At this site. Zero forbids it. Blank: no limit."))
    min_capacity: float | None = column(_SMALLEST)
    max_capacity: float | None = column(_LARGEST)
    fixed_usd: float | None = column(_FIXED)
    usd_per_capacity: float | None = column(_BY_SIZE)
    usd_per_t: float | None = column(_RUNNING)


class Existing(Row, table="existing", label=N_("Existing plants"), help=N_("They stand from year 1.")):
    site: SiteId = key(SITE)
    technology: TechnologyId = key(TECHNOLOGY)
    count: int = column(N_("Count"), default=1, minimum=1, help=N_("How many stand at the site today."))
    capacity: float | None = column(
        N_("Capacity in all"),
        unit=N_("t/year or t"),
        help=N_("Blank: the model sizes them, if they are charged for."),
    )


class Required(
    Row,
    table="required",
    label=N_("Required plants"),
    help=N_("At least one of each stands from year 1, and is paid for. It must be allowed to stand there."),
):
    site: SiteId = key(SITE)
    technology: TechnologyId = key(TECHNOLOGY)


class CostTrend(
    Row,
    table="cost_trends",
    label=N_("Trends of costs"),
    help=N_("Factors on costs, year by year. Years between two rows are interpolated."),
):
    cost: CostKind = key(
        N_("Cost"),
        choices={
            "production": ("producción",),
            "investment": ("inversión",),
            "fuel": ("combustible",),
            "wages": ("salarios",),
        },
        labels={
            "production": N_("production"),
            "investment": N_("investment"),
            "fuel": N_("fuel"),
            "wages": N_("wages"),
        },
        help=N_("Fuel and wages are those of trucks. An investment takes the factor of the year in which it is made."),
    )
    technology: TechnologyId | None = key(
        TECHNOLOGY, help=N_("For production or investment. Blank: all that have no rows of their own.")
    )
    year: int = key(
        N_("Year"), minimum=1, help=N_("From 1. Before the first row and after the last, the factor is level.")
    )
    factor: float = column(N_("Factor"), unit="×", help=N_("1.05 is 5% more than the tables say."))


class Overrule(
    Row,
    table="routes",
    label=N_("Overrule the screening"),
    help=N_("Use a route that was rejected, or drop one that was chosen."),
):
    technology: TechnologyId = key(TECHNOLOGY)
    decision: Literal["use", "drop"] = column(
        N_("Decision"),
        choices={"use": ("usar",), "drop": ("descartar",)},
        help=N_("use: the network may build it. drop: it may not, though existing plants stay."),
    )
