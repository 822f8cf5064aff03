"""The inputs and results of haulage by a fleet."""

from biosc.i18n import N_
from biosc.models.base import Chart
from biosc.models.columns import MATERIAL, period_column
from biosc.study.columns import FROM, ID, NAME, TO
from biosc.study.moves import MOVED
from biosc.study.schema import Column, Row, Table

SEASON = period_column(N_("Season"))

TARIFFS = Table(
    "tariffs",
    N_("Quoted tariffs"),
    N_("Prices agreed for single routes. They overrule the bands."),
    (
        FROM,
        TO,
        Column("usd_per_t", N_("Tariff"), unit="USD/t", aliases=("tarifa",)),
        Column(
            "km",
            N_("Quoted for"),
            unit="km",
            optional=True,
            help=N_("The tariff lapses when the distance is no longer this, as after a move. Blank: it always holds."),
        ),
        MOVED,
    ),
    key=("from", "to"),
)


def bands_table(*first: Column) -> Table:
    return Table(
        "bands",
        N_("Tariff bands"),
        N_("The tariff by distance. Each band runs to the start of the next."),
        (
            *first,
            Column("from_km", N_("From"), unit="km"),
            Column("fixed_usd_per_t", N_("Fixed part"), unit="USD/t", default=0),
            Column("usd_per_t_km", N_("By distance"), unit="USD/t·km", default=0),
        ),
        key=(*(column.name for column in first), "from_km"),
    )


def fleet_table(*more: Column) -> Table:
    return Table(
        "fleet",
        N_("Fleet"),
        N_("The trucks at hand. Any of them may serve any route."),
        (
            ID,
            NAME,
            Column("count", N_("Trucks"), "integer", maximum=1e6, aliases=("cantidad",)),
            Column("payload_t", N_("Payload"), unit="t", minimum=0.1, maximum=1000),
            Column(
                "volume_m3",
                N_("Volume"),
                unit="m³",
                optional=True,
                minimum=0.1,
                help=N_("Blank: only the weight limits."),
            ),
            Column("kmh", N_("Speed"), unit="km/h", default=40, minimum=1, maximum=150),
            Column(
                "loading_hours",
                N_("Loading and unloading"),
                unit="h",
                default=1.5,
                minimum=0.01,
                help=N_("On each trip."),
            ),
            *more,
        ),
        key=("id",),
    )


SETTINGS = (
    Column(
        "season_days",
        N_("Season"),
        unit=N_("days"),
        default=150,
        minimum=1,
        maximum=366,
        help=N_("The length of the harvest."),
    ),
    Column("truck_hours", N_("Truck hours"), unit=N_("h/day"), default=12, minimum=0.1, maximum=24),
    Column(
        "fuel_t_per_mwh",
        N_("Fuel of the grid"),
        unit="t/MWh",
        default=0.25,
        help=N_("What the grid burns for each MWh."),
    ),
    Column("fuel_usd_per_t", N_("Price of that fuel"), unit="USD/t", default=457),
)


def ship_setting(default: str) -> Column:
    help = N_("all: a tributary ships its whole surplus. needed: it ships only what pays.")
    return Column("ship", N_("Surplus to ship"), "text", default=default, choices={"all": (), "needed": ()}, help=help)


TRIPS = Table(
    "trips",
    N_("Trips"),
    N_("By route and type of truck."),
    (
        FROM,
        TO,
        MATERIAL,
        Column("truck", N_("Truck"), "text", refers="fleet"),
        Column("tonnes", N_("Shipped"), unit="t"),
        Column("trips", N_("Trips"), "integer"),
        Column("truck_seasons", N_("Truck seasons"), help=N_("The time that the trips take, in seasons of one truck.")),
    ),
)
TRUCKS = Table(
    "trucks",
    N_("Trucks"),
    N_("By type, over all routes."),
    (
        Column("truck", N_("Truck"), "text", refers="fleet"),
        Column("trips", N_("Trips"), "integer"),
        Column("trucks", N_("Trucks in use"), "integer"),
        Column("at_hand", N_("At hand"), "integer"),
        Column("to_buy", N_("To buy"), "integer"),
    ),
)
TRIP_CHARTS = (
    Chart(N_("Trips by type of truck"), "trips", "bars", "to", "trips", "truck"),
    Chart(N_("Trucks by type"), "trucks", "bars", "truck", "trucks"),
)

BLANK_BANDS: list[Row] = [
    {"from_km": 0, "fixed_usd_per_t": 4.45, "usd_per_t_km": 0.958},
    {"from_km": 30, "fixed_usd_per_t": 1.92, "usd_per_t_km": 0.168},
]
BLANK_TRUCK: Row = {"id": "truck", "name": "Truck with trailer", "count": 200, "payload_t": 27, "volume_m3": 80}
