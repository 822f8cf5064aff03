"""Tariffs, trips and trucks, checked from a plan's tables."""

from collections import defaultdict
from collections.abc import Mapping

from biosc.i18n import _
from biosc.models.common.auditing import Audit, Totals
from biosc.models.common.base import Distances
from biosc.models.common.haulage.outputs import SeasonFlow, TripCount, TruckCount
from biosc.models.common.haulage.tables import SeasonSettings, Truck, TruckId
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.results import Tables, plan_rows
from biosc.study.rows import MaterialId
from biosc.study.study import Study

# The solver's tolerance on a truck's season.
_SLACK_HOURS = 0.01


def audit_haulage(
    found: Audit,
    study: Study,
    distances: Distances,
    tables: Tables,
    densities: Mapping[MaterialId, float],
    bought: Mapping[TruckId, float],
) -> float:
    """(B.6), (B.7): the flows fit in their trips, and the trips in the fleet. Returns the cost of haulage."""
    trips = plan_rows(tables, TripCount)
    hours = _audit_trips(found, study, distances, trips, densities)
    _audit_trucks(found, study, plan_rows(tables, TruckCount), hours, bought)
    return _audit_flows(found, study, distances, plan_rows(tables, SeasonFlow), trips)


def _season_hours(study: Study) -> float:
    settings = study.settings_as(SeasonSettings)
    return settings.season_days * settings.truck_hours


def _audit_trips(
    found: Audit, study: Study, distances: Distances, trips: list[TripCount], densities: Mapping[MaterialId, float]
) -> Totals:
    """Each route's tonnes fit in its trips, by weight and by volume. Returns the hours of each type of truck."""
    hours: Totals = defaultdict(float)
    for route in trips:
        truck = study.keyed(Truck)[route.truck]
        where = route.origin, route.destination, route.material, route.truck
        found.require(route.trips % 1 == 0, _("Trips and trucks are whole"), where)
        found.at_most(route.tonnes, route.trips * truck.payload_t, _("Payload"), where)
        if truck.volume_m3:
            found.at_most(route.tonnes / densities[route.material], route.trips * truck.volume_m3, _("Volume"), where)
        km = distances.get((route.origin, route.destination), 0)
        cycle_hours = 2 * km / truck.kmh + truck.loading_hours
        found.at_most(cycle_hours, _season_hours(study), _("Truck hours"), where)
        hours[route.truck] += route.trips * cycle_hours
    return hours


def _audit_trucks(
    found: Audit, study: Study, trucks: list[TruckCount], hours: Totals, bought: Mapping[TruckId, float]
) -> None:
    """Each type's hours fit in the seasons of its trucks, which are at hand or bought."""
    for id, truck in study.keyed(Truck).items():
        in_use = sum(count.trucks for count in trucks if count.truck == id)
        found.require(in_use % 1 == 0, _("Trips and trucks are whole"), [id])
        found.at_most(hours[id], in_use * _season_hours(study) + _SLACK_HOURS, _("Truck hours"), [id])
        found.at_most(in_use, truck.count + bought.get(id, 0), _("Fleet"), [id])


def _audit_flows(
    found: Audit, study: Study, distances: Distances, flows: list[SeasonFlow], trips: list[TripCount]
) -> float:
    """The flows are what the trips carry, at their tariffs. Returns their cost."""
    tariffs = Tariffs(study)
    carried_t: Totals = defaultdict(float)
    for route in trips:
        carried_t[route.origin, route.destination, route.material] += route.tonnes
    total_usd = 0.0
    for flow in flows:
        pair = flow.origin, flow.destination
        haul = (*pair, flow.material)
        if pair not in distances or not flow.tonnes > 0:
            found.require(False, _("A flow needs a route and a positive weight"), haul)
            continue
        usd = flow.tonnes * tariffs.usd_per_t(pair, distances, flow.material)
        found.equal(flow.km, distances[pair], _("Distance"), haul)
        found.equal(flow.cost, usd, _("Haulage"), haul)
        found.equal(carried_t.pop(haul, 0), flow.tonnes, _("Carried by trucks"), haul)
        total_usd += usd
    found.require(not carried_t, _("Trucks carry what no flow lists"), carried_t)
    return total_usd
