"""The inputs of haulage by a fleet."""

from biosc.i18n import N_
from biosc.models.common.columns import MATERIAL
from biosc.study.columns import FROM, ID, NAME, TO
from biosc.study.moves import MOVED
from biosc.study.rows import MaterialId, Row, Settings, SiteId, column, key
from biosc.study.schema import Column

TruckId = str


class Quote(
    Row,
    table="tariffs",
    label=N_("Quoted tariffs"),
    help=N_("Prices agreed for single routes. They overrule the bands."),
):
    origin: SiteId = key(FROM)
    destination: SiteId = key(TO)
    usd_per_t: float = column(
        N_("Tariff"), unit="USD/t", aliases=("tarifa",), help=N_("For a tonne over the whole route, in this direction.")
    )
    km: float | None = column(
        N_("Quoted for"),
        unit="km",
        help=N_("The tariff lapses when the distance is no longer this, as after a move. Blank: it always holds."),
    )
    moved: bool = column(MOVED)


class Band(
    Row,
    table="bands",
    label=N_("Tariff bands"),
    help=N_("The tariff by distance. Each band runs to the start of the next."),
):
    from_km: float = key(
        N_("From"), unit="km", help=N_("The distance at which this band starts. The first starts at 0.")
    )
    fixed_usd_per_t: float = column(
        N_("Fixed part"),
        unit="USD/t",
        default=0,
        help=N_("Charged on each tonne whatever the distance, as for loading."),
    )
    usd_per_t_km: float = column(
        N_("By distance"),
        unit="USD/t·km",
        default=0,
        help=N_("Charged on each tonne for every km of the route, counted from zero."),
    )


class _OfMaterial(Row):
    material: MaterialId | None = key(MATERIAL, help=N_("Blank: any material that has no bands of its own."))


class MaterialBand(Band, _OfMaterial):
    """The same with a material in the first column, for a model that hauls several."""


class Truck(Row, table="fleet", label=N_("Fleet"), help=N_("The trucks at hand. Any of them may serve any route.")):
    id: TruckId = key(ID)
    name: str | None = column(NAME)
    count: int = column(
        N_("Trucks"),
        maximum=1e6,
        aliases=("cantidad",),
        help=N_("How many of this type are at hand for the whole season."),
    )
    payload_t: float = column(
        N_("Payload"),
        unit="t",
        minimum=0.1,
        maximum=1000,
        help=N_("The most weight on one trip. A light load may fill the volume first."),
    )
    volume_m3: float | None = column(N_("Volume"), unit="m³", minimum=0.1, help=N_("Blank: only the weight limits."))
    kmh: float = column(
        N_("Speed"),
        unit="km/h",
        default=40,
        minimum=1,
        maximum=150,
        help=N_("The mean of a round trip, out loaded and back empty."),
    )
    loading_hours: float = column(
        N_("Loading and unloading"),
        unit="h",
        default=1.5,
        minimum=0.01,
        help=N_("On each trip, at both ends together and with any waiting."),
    )


class SeasonSettings(Settings):
    """How long trucks work, and what the power that the mills sell saves the grid."""

    season_days: float = column(
        N_("Season"), unit=N_("days"), default=150, minimum=1, maximum=366, help=N_("The length of the harvest.")
    )
    truck_hours: float = column(
        N_("Truck hours"),
        unit=N_("h/day"),
        default=12,
        minimum=0.1,
        maximum=24,
        help=N_("How long each truck works a day. The longer, the fewer trucks are needed."),
    )
    fuel_t_per_mwh: float = column(
        N_("Fuel of the grid"), unit="t/MWh", default=0.25, help=N_("What the grid burns for each MWh.")
    )
    fuel_usd_per_t: float = column(
        N_("Price of that fuel"),
        unit="USD/t",
        default=457,
        help=N_("With the fuel of the grid, it sets what a MWh sent to the grid is worth."),
    )


# Each model gives this setting its own default.
SHIP = Column(
    "ship",
    N_("Surplus to ship"),
    "text",
    choices={"all": (), "needed": ()},
    help=N_("all: a tributary ships its whole surplus. needed: it ships only what pays."),
)
PROCESS_STEAM = Column(
    "steam_per_t_cane",
    N_("Process steam"),
    unit=N_("t/t cane"),
    default=0.45,
    help=N_("What making sugar takes. The less it is, the more bagasse is left over."),
)

BLANK_BANDS = (
    Band(from_km=0, fixed_usd_per_t=4.45, usd_per_t_km=0.958),
    Band(from_km=30, fixed_usd_per_t=1.92, usd_per_t_km=0.168),
)
BLANK_TRUCK = Truck(id="truck", name="Truck with trailer", count=200, payload_t=27, volume_m3=80)
