"""What a plan says of its trips and trucks."""

from biosc.i18n import N_
from biosc.models.common import results
from biosc.models.common.base import Chart
from biosc.models.common.columns import MATERIAL, period_column
from biosc.models.common.haulage.tables import TruckId
from biosc.study.columns import FROM, TO
from biosc.study.rows import MaterialId, Row, SiteId, column

SEASON = period_column(N_("Season"))


class SeasonFlow(results.Flow):
    period: int = column(SEASON)


class TripCount(Row, table="trips", label=N_("Trips"), help=N_("By route and type of truck.")):
    origin: SiteId = column(FROM)
    destination: SiteId = column(TO)
    material: MaterialId = column(MATERIAL)
    truck: TruckId = column(N_("Truck"), refers="fleet")
    tonnes: float = column(N_("Shipped"), unit="t")
    trips: int = column(N_("Trips"))
    truck_seasons: float = column(
        N_("Truck seasons"), help=N_("The time that the trips take, in seasons of one truck.")
    )


class TruckCount(Row, table="trucks", label=N_("Trucks"), help=N_("By type, over all routes.")):
    truck: TruckId = column(N_("Truck"), refers="fleet")
    trips: int = column(N_("Trips"))
    trucks: int = column(N_("Trucks in use"))
    at_hand: int = column(N_("At hand"))
    to_buy: int = column(N_("To buy"))


TRIP_CHARTS = (
    Chart.of(
        N_("Trips by type of truck"), "bars", by=TripCount.destination, value=TripCount.trips, colour=TripCount.truck
    ),
    Chart.of(N_("Trucks by type"), "bars", by=TruckCount.truck, value=TruckCount.trucks),
)
