"""The rules on lanes, links and trucks, and the cost of each flow."""

from collections import defaultdict
from itertools import product

from biosc.i18n import _
from biosc.models.common.auditing import Totals
from biosc.models.common.base import Distances
from biosc.models.common.results import Tables, plan_rows
from biosc.models.network.audit.tally import Tally
from biosc.models.network.inputs import Costs, settings_of
from biosc.models.network.outputs import Fleet, Flow, LaneFee
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Material
from biosc.study.legs import ROAD, Terminal, terms_for_leg
from biosc.study.study import Study


def audit_haulage(tally: Tally, study: Study, distances: Distances, tables: Tables) -> None:
    """(19)–(21), (30)–(33), (39), and the limits and fixed costs of lanes and fleets."""
    flows = plan_rows(tables, Flow)
    by_road = [flow for flow in flows if flow.mode == ROAD]
    hours = _audit_flows(tally, study, distances, by_road)
    _audit_legs(tally, study, distances, [flow for flow in flows if flow.mode != ROAD], hours)
    _audit_links(tally, study, flows)
    _audit_lanes(tally, study, by_road, plan_rows(tables, LaneFee))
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
        goes_by_truck = goes_by_truck and study.keyed(Truck)[flow.truck].mode == ROAD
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
            cost = _haul(
                tally, study.keyed(Truck)[flow.truck], flow, (distances[pair], distances.charged(*pair)), costs, hours
            )
        tally.equal(flow.cost, cost, _("Haulage"), where)
        tally.cash[flow.period, "haulage"] -= cost
    return hours


def _audit_legs(tally: Tally, study: Study, distances: Distances, flows: list[Flow], hours: Totals) -> None:
    """The flows by rail and water: their cost, their transfers, and the limits of legs and terminals."""
    terminals, costs = study.keyed(Terminal), Costs(study)
    carried_t: Totals = defaultdict(float)
    handled_t: Totals = defaultdict(float)
    for flow in flows:
        leg, ends = (flow.origin, flow.destination, flow.mode), (flow.origin, flow.destination)
        where = *ends, flow.material, flow.period
        vehicle = study.keyed(Truck)[flow.truck] if (flow.truck, flow.material) in study.keyed(Load) else None
        if not (vehicle and vehicle.mode == flow.mode and leg in distances.legs and flow.tonnes > 0):
            tally.require(False, _("A leg needs two terminals, a line or a distance, and a vehicle of its mode"), where)
            continue
        km = distances.legs[leg]
        cost = _haul(tally, vehicle, flow, (km, km), costs, hours)
        transfer_usd = flow.tonnes * sum(terminals[site, flow.mode].transfer_usd_per_t for site in ends)
        tally.equal(flow.km, km, _("Distance"), where)
        tally.equal(flow.cost, cost, _("Haulage"), where)
        tally.equal(flow.transfer_usd, transfer_usd, _("Transfers"), where)
        tally.cash[flow.period, "haulage"] -= cost
        tally.cash[flow.period, "transfers"] -= transfer_usd
        carried_t[leg, flow.period] += flow.tonnes
        for site in ends:
            handled_t[site, flow.mode, flow.period] += flow.tonnes
    for (leg, year), tonnes in carried_t.items():
        if (terms := terms_for_leg(study, leg)) and terms.most_t is not None:
            tally.at_most(tonnes, terms.most_t, _("Most carried"), (*leg, year))
    for (site, mode, year), tonnes in handled_t.items():
        if (most_t := terminals[site, mode].most_t) is not None:
            tally.at_most(tonnes, most_t, _("Most handled"), (site, mode, year))


def _haul(tally: Tally, truck: Truck, flow: Flow, lengths: tuple[float, float], costs: Costs, hours: Totals) -> float:
    """What a flow costs by a vehicle, over its true and its charged km. Its hours and its capital are added up."""
    km, charged_km = lengths
    trips = flow.tonnes / truck.payload_t if truck.payload_t else 0
    hours[truck.id, flow.period] += trips * _trip_hours(truck, km)
    tally.invested_usd[flow.period] += flow.tonnes * charged_km * truck.capital_usd_per_t_km
    return flow.tonnes * charged_km * truck.usd_per_t_km + trips * _trip_usd(truck, charged_km, costs, flow.period)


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
    owned = defaultdict(int, {(row.truck, row.period): row.owned for row in fleet})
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
