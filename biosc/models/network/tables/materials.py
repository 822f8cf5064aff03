"""Materials: where they can be bought and sold, and what it costs to keep or be rid of them."""

from biosc.i18n import N_
from biosc.models.common.columns import MATERIAL, SITE, YEAR
from biosc.study.columns import ID, NAME
from biosc.study.rows import MaterialId, Row, SiteId, column, key
from biosc.study.schema import FRACTION


class Material(
    Row,
    table="materials",
    label=N_("Materials"),
    help=N_("Crops, products and wastes. Something that is not weighed, such as power, uses its own unit for t."),
):
    id: MaterialId = key(ID)
    name: str | None = column(NAME)
    disposal_usd_per_t: float | None = column(
        N_("Disposal"), unit="USD/t", help=N_("What it costs to be rid of a tonne. Blank: it cannot be dumped.")
    )
    holding_usd_per_t: float = column(
        N_("Holding cost"),
        unit=N_("USD/t·year"),
        default=0,
        help=N_("Paid on the mean inventory in warehouses, and on stock that is carried into the next year."),
    )
    screening_share: float = column(
        N_("Share to meet in screening"), unit=FRACTION, default=0, maximum=1, help=N_("Of its demand in year 1.")
    )
    longest_haul_km: float | None = column(
        N_("Longest haul"),
        unit="km",
        help=N_("No load goes farther in one leg. A depot starts a new leg. Blank: any distance."),
    )
    least_share: float = column(
        N_("Least share collected"),
        unit=FRACTION,
        default=0,
        maximum=1,
        help=N_("Of the supply of all sites together, each year. The plan chooses where to collect it."),
    )
    via_depot: bool = column(
        N_("Must pass a depot"),
        default=False,
        help=N_("It goes to a depot before any plant or market takes it, even one at the same site."),
    )


class Demand(Row, table="demand", label=N_("Demand"), help=N_("What each site buys, and at what price.")):
    site: SiteId = key(SITE)
    material: MaterialId = key(MATERIAL)
    year: int = key(YEAR)
    tonnes: float = column(
        N_("Demand"),
        unit=N_("t/year"),
        help=N_("The most that the site buys, before any trend."),
        aliases=("toneladas",),
    )
    usd_per_t: float = column(
        N_("Price"),
        unit="USD/t",
        default=0,
        help=N_("Delivered at the site. A least-cost study does not count it."),
        aliases=("precio",),
    )
    least_share: float | None = column(
        N_("Least share met"),
        unit=FRACTION,
        maximum=1,
        help=N_("So much must be delivered, even at a loss. Blank: none of it, or all of it in a least-cost study."),
    )
    one_source: bool = column(
        N_("From one place"),
        default=False,
        help=N_("All that the site buys of this material in a year comes from a single site, which may be itself."),
    )


class Supply(Row, table="supply", label=N_("Crops"), help=N_("What can be bought at each site.")):
    site: SiteId = key(SITE)
    material: MaterialId = key(MATERIAL)
    year: int = key(YEAR)
    tonnes: float = column(
        N_("Available"),
        unit=N_("t/year"),
        help=N_("The most that can be bought. What is not bought in its year is gone."),
        aliases=("toneladas",),
    )
    usd_per_t: float = column(
        N_("Price"), unit="USD/t", default=0, help=N_("At the site, before haulage."), aliases=("precio",)
    )
    least_share: float = column(
        N_("Least share collected"),
        unit=FRACTION,
        default=0,
        maximum=1,
        help=N_("So much must be bought here, even at a loss, and then used, sold, stored or dumped."),
    )


class Trend(
    Row,
    table="trends",
    label=N_("Trends of demand"),
    help=N_("Factors on all demand for a material. Years between two rows are interpolated."),
):
    material: MaterialId = key(MATERIAL)
    year: int = key(
        N_("Year"), minimum=1, help=N_("From 1. Before the first row and after the last, the factor is level.")
    )
    factor: float = column(N_("Factor"), unit="×", help=N_("1.05 is 5% more than the tables say."))


class SiteCost(
    Row,
    table="site_costs",
    label=N_("Holding and disposal by site"),
    help=N_("Where these costs differ from the material's own."),
):
    site: SiteId = key(SITE)
    material: MaterialId = key(MATERIAL)
    holding_usd_per_t: float | None = column(
        N_("Holding cost"), unit=N_("USD/t·year"), help=N_("In this site's warehouses. Blank: the material's own.")
    )
    disposal_usd_per_t: float | None = column(
        N_("Disposal"),
        unit="USD/t",
        help=N_("With one, the material may also be hauled here to be dumped. Blank: the material's own."),
    )


class Harvest(
    Row,
    table="harvests",
    label=N_("Harvests"),
    help=N_("Good and poor years for a crop. The routes are screened for each."),
):
    id: str = key(ID)
    name: str | None = column(NAME)
    material: MaterialId = column(MATERIAL)
    supply_factor: float = column(
        N_("Amount"), unit="×", default=1, help=N_("Every site has this many times its usual supply of the crop.")
    )
    yield_factor: float = column(
        N_("Richness"), unit="×", default=1, minimum=0.01, help=N_("Recipes take this many times less of the crop.")
    )
