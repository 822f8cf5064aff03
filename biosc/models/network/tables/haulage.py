"""Trucks, what they carry, and the lanes that have terms of their own."""

from biosc.i18n import N_
from biosc.models.common.columns import MATERIAL
from biosc.study.columns import FROM, ID, NAME, TO
from biosc.study.legs import MODE, Mode
from biosc.study.moves import MOVED
from biosc.study.rows import MaterialId, Row, SiteId, column, key
from biosc.study.schema import Column

TruckId = str
TRUCK = Column("truck", N_("Truck"), "text", refers="trucks", help=N_("Its id in the table of trucks."))


class Truck(
    Row,
    table="trucks",
    label=N_("Trucks"),
    help=N_("Give a plain rate, or the costs of a trip that goes out full and comes back empty. They add up."),
):
    id: TruckId = key(ID)
    name: str | None = column(NAME)
    payload_t: float | None = column(
        N_("Payload"), unit="t", minimum=0.1, help=N_("What one trip carries. A plain rate needs none.")
    )
    kmh: float = column(N_("Speed"), unit="km/h", default=60, minimum=1, help=N_("The mean, full and empty."))
    km_per_l: float = column(
        N_("Fuel economy"), unit="km/L", default=3.4, minimum=0.1, help=N_("The mean, full and empty.")
    )
    fuel_usd_per_l: float = column(N_("Fuel"), unit="USD/L", default=0, help=N_("The price of a litre."))
    wage_usd_per_h: float = column(
        N_("Wages"), unit="USD/h", default=0, help=N_("Paid for driving both ways, and for loading and unloading.")
    )
    loading_hours: float = column(
        N_("Loading and unloading"), unit="h", default=0, help=N_("For each trip, both ends together.")
    )
    upkeep_usd_per_km: float = column(N_("Upkeep"), unit="USD/km", default=0, help=N_("On each km, full or empty."))
    link_min_t: float = column(
        N_("Least on a link"),
        unit=N_("t/year"),
        default=0,
        help=N_("What these trucks carry from one site to another, if they go there at all."),
    )
    link_max_t: float | None = column(
        N_("Most on a link"),
        unit=N_("t/year"),
        help=N_("What these trucks may carry from any one site to another. Blank: no limit."),
    )
    capital_usd_per_t_km: float = column(
        N_("Haulage as capital"),
        unit="USD/t·km",
        default=0,
        help=N_("Equation (39), which counts haulage a second time."),
    )
    usd_per_t_km: float = column(
        N_("Plain rate"),
        unit="USD/t·km",
        default=0,
        help=N_("For each tonne and loaded km, as a haulier quotes it. The way back is not charged."),
    )
    hours_per_year: float | None = column(
        N_("Working hours"),
        unit=N_("h/year"),
        minimum=1,
        maximum=8784,
        help=N_("Of one truck. With these the plan decides how many to own. Blank: trucks are hired as needed."),
    )
    price_usd: float = column(
        N_("Price of a truck"), unit="USD", default=0, help=N_("An investment, in the year in which it is bought.")
    )
    usd_per_year: float = column(
        N_("Cost of owning one"),
        unit=N_("USD/year"),
        default=0,
        help=N_("Insurance, licences and the like, whether it is used or not."),
    )
    most_owned: int | None = column(N_("Most trucks"), help=N_("The largest fleet of this truck. Blank: no limit."))
    mode: Mode = column(MODE, help=N_("A train or a barge runs only between terminals of its mode."))


class Load(
    Row,
    table="loads",
    label=N_("What trucks carry"),
    help=N_("A material that is not listed stays where it is, unless a lane has a tariff for it."),
):
    truck: TruckId = key(TRUCK)
    material: MaterialId = key(MATERIAL)
    from_depots: bool = column(
        N_("Only from depots"),
        default=False,
        help=N_("This truck loads the material only at a depot, as a large one may have to."),
    )


class LaneTerms(
    Row,
    table="lanes",
    label=N_("Lanes"),
    help=N_("Routes that are listed or barred, or have their own tariff, limit or fixed cost."),
):
    origin: SiteId = key(FROM)
    destination: SiteId = key(TO)
    material: MaterialId | None = key(MATERIAL, help=N_("Blank: all that trucks carry."))
    usd_per_t: float | None = column(
        N_("Tariff"), unit="USD/t", help=N_("With one, the lane needs no road. Blank: by road and truck.")
    )
    barred: bool = column(N_("Barred"), default=False, help=N_("Nothing goes this way. The way back stays open."))
    moved: bool = column(MOVED)
    most_t: float | None = column(
        N_("Most carried"),
        unit=N_("t/year"),
        help=N_("By all trucks, and of all materials together if none is named. Blank: no limit."),
    )
    fixed_usd: float = column(
        N_("Fixed cost"),
        unit=N_("USD/year"),
        default=0,
        help=N_("Paid in each year in which the lane carries anything."),
    )
