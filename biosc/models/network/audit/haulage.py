"""The rules on lanes, links and trucks, and the cost of each flow."""

from collections import defaultdict
from itertools import product

from biosc.i18n import _
from biosc.models.common.auditing import Totals
from biosc.models.common.base import Distances, Tables
from biosc.models.common.results import plan_rows
from biosc.models.network.audit.tally import Tally
from biosc.models.network.inputs import Costs, settings_of
from biosc.models.network.outputs import Fleet, Flow, LaneFee
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Material
from biosc.study.study import Study


def audit_haulage(tally: Tally, study: Study, distances: Distances, tables: Tables) -> None:
    """(19)–(21), (30)–(33), (39), and the limits and fixed costs of lanes and fleets."""
    flows = plan_rows(tables, Flow)
    hours = _audit_flows(tally, study, distances, flows)
    _audit_links(tally, study, flows)
    _audit_lanes(tally, study, flows, plan_rows(tables, LaneFee))
    _audit_fleets(tally, study, hours, plan_rows(tables, Fleet))


def _audit_flows(tally: Tally, study: Study, distances: Distances, flows: list[Flow]) -> Totals:
    """Returns the hours that each truck works in each year."""
    lanes, costs, only_listed = study.keyed(LaneTerms), Costs(study), settings_of(study).lanes == "listed"
    hours: Totals = defaultdict(float)
    for flow in flows:
        pair = flow.origin, flow.destination
        where = *pair, flow.material, flow.period
        lane = lanes.get((*pair, flow.material)) or lanes.get((*pair, None))
        tariff = lane.usd_per_t if lane else None
        load = study.keyed(Load).get((flow.truck, flow.material))
        goes_by_truck = load is not None and pair in distances and (flow.from_depot or not load.from_depots)
        is_open = not lane.barred if lane else not only_listed
        if not (is_open and flow.tonnes > 0 and (goes_by_truck or tariff is not None)):
            tally.require(False, _("A flow needs an open lane, a truck or a tariff, and a positive weight"), where)
            continue
        longest_km = study.keyed(Material)[flow.material].longest_haul_km
        if longest_km is not None and pair in distances:
            tally.at_most(distances[pair], longest_km, _("Longest haul"), where)
        if tariff is not None:
            cost = flow.tonnes * tariff
        else:
            truck, charged_km = study.keyed(Truck)[flow.truck], distances.charged(*pair)
            trips = flow.tonnes / truck.payload_t if truck.payload_t else 0
            cost = flow.tonnes * charged_km * truck.usd_per_t_km + trips * _trip_usd(
                truck, charged_km, costs, flow.period
            )
            hours[truck.id, flow.period] += trips * _trip_hours(truck, distances[pair])
            tally.invested_usd[flow.period] += flow.tonnes * charged_km * truck.capital_usd_per_t_km
        tally.equal(flow.cost, cost, _("Haulage"), where)
        tally.cash[flow.period, "haulage"] -= cost
    return hours


def _trip_hours(truck: Truck, km: float) -> float:
    return 2 * km / truck.kmh + truck.loading_hours


def _trip_usd(truck: Truck, km: float, costs: Costs, year: int) -> float:
    fuel_usd = 2 * km / truck.km_per_l * truck.fuel_usd_per_l * costs.factor("fuel", year)
    wages_usd = _trip_hours(truck, km) * truck.wage_usd_per_h * costs.factor("wages", year)
    return fuel_usd + wages_usd + 2 * km * truck.upkeep_usd_per_km


def _audit_links(tally: Tally, study: Study, flows: list[Flow]) -> None:
    trucks = study.keyed(Truck)
    carried_t: Totals = defaultdict(float)
    for flow in flows:
        if flow.truck in trucks:
            carried_t[flow.origin, flow.destination, flow.truck, flow.period] += flow.tonnes
    for (origin, destination, id, year), tonnes in carried_t.items():
        truck, where = trucks[id], (origin, destination, year)
        tally.at_most(truck.link_min_t, tonnes, _("Least on a link"), where)
        if truck.link_max_t is not None:
            tally.at_most(tonnes, truck.link_max_t, _("Most on a link"), where)
        if truck.link_min_t or truck.link_max_t is not None:
            tally.require((destination, origin, id, year) not in carried_t, _("A link runs one way"), where)


def _audit_lanes(tally: Tally, study: Study, flows: list[Flow], fees: list[LaneFee]) -> None:
    lanes = study.keyed(LaneTerms)
    carried_t: Totals = defaultdict(float)
    for flow in flows:
        for material in flow.material, None:
            key = flow.origin, flow.destination, material
            if key in lanes:
                carried_t[key, flow.period] += flow.tonnes
    paid = {((fee.origin, fee.destination, fee.material), fee.period) for fee in fees}
    for (key, year), tonnes in carried_t.items():
        lane = lanes[key]
        where = lane.origin, lane.destination, year
        if lane.most_t is not None:
            tally.at_most(tonnes, lane.most_t, _("Most carried"), where)
        tally.require(not lane.fixed_usd or (key, year) in paid, _("A lane that is used pays its fixed cost"), where)
    for key, year in paid:
        tally.cash[year, "lanes"] -= lanes[key].fixed_usd if key in lanes else 0


def _audit_fleets(tally: Tally, study: Study, hours: Totals, fleet: list[Fleet]) -> None:
    costs = Costs(study)
    owned = defaultdict(int, {(row.truck, row.period): row.count for row in fleet})
    for truck, year in product(study.keyed(Truck).values(), study.periods):
        if not truck.hours_per_year:
            continue
        where = truck.id, year
        count, before = owned[where], owned[truck.id, year - 1]
        tally.at_most(hours[where], count * truck.hours_per_year, _("Working hours"), where)
        tally.require(count >= before, _("A truck that is bought is kept"), where)
        if truck.most_owned is not None:
            tally.at_most(count, truck.most_owned, _("Most trucks"), where)
        tally.invested_usd[year] += (count - before) * truck.price_usd * costs.factor("investment", year)
        tally.cash[year, "own trucks"] -= count * truck.usd_per_year
