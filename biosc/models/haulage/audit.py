"""Tariffs, trips and trucks, checked from a plan's tables."""

from collections import defaultdict
from collections.abc import Mapping

from biosc.i18n import _
from biosc.models.auditing import Audit, Totals, totals
from biosc.models.base import Distances, Tables
from biosc.models.haulage.tariffs import Tariffs
from biosc.study.study import Study

# The solver's tolerance on a truck's season.
_SLACK_HOURS = 0.01


def audit_haulage(
    found: Audit,
    study: Study,
    distances: Distances,
    tables: Tables,
    densities: Mapping[str, float],
    bought: Mapping[str, float],
) -> float:
    """Returns the cost of haulage."""
    tariffs, fleet = Tariffs(study), study.keyed("fleet")
    season_hours = study.settings["season_days"] * study.settings["truck_hours"]
    carried: dict[tuple[str, str, str], float] = defaultdict(float)
    hours: Totals = defaultdict(float)
    for row in tables["trips"].to_dict("records"):
        haul, truck = (row["from"], row["to"], row["material"]), fleet[row["truck"]]
        where = (*haul, row["truck"])
        found.require(row["trips"] % 1 == 0, _("Trips and trucks are whole"), where)
        found.at_most(row["tonnes"], row["trips"] * truck["payload_t"], _("Payload"), where)
        if truck["volume_m3"]:
            found.at_most(row["tonnes"] / densities[haul[2]], row["trips"] * truck["volume_m3"], _("Volume"), where)
        cycle = 2 * distances.get(haul[:2], 0) / truck["kmh"] + truck["loading_hours"]
        found.at_most(cycle, season_hours, _("Truck hours"), where)
        carried[haul] += row["tonnes"]
        hours[row["truck"]] += row["trips"] * cycle
    in_use = totals(tables["trucks"], "trucks", "truck")
    for id, truck in fleet.items():
        found.require(in_use[id] % 1 == 0, _("Trips and trucks are whole"), [id])
        found.at_most(hours[id], in_use[id] * season_hours + _SLACK_HOURS, _("Truck hours"), [id])
        found.at_most(in_use[id], truck["count"] + bought.get(id, 0), _("Fleet"), [id])
    total = 0.0
    for flow in tables["flows"].to_dict("records"):
        haul = flow["from"], flow["to"], flow["material"]
        if haul[:2] not in distances or not flow["tonnes"] > 0:
            found.require(False, _("A flow needs a route and a positive weight"), haul)
            continue
        cost = flow["tonnes"] * tariffs.usd_per_t(haul[:2], distances, haul[2])
        found.equal(flow["km"], distances[haul[:2]], _("Distance"), haul)
        found.equal(flow["cost"], cost, _("Haulage"), haul)
        found.equal(carried.pop(haul, 0), flow["tonnes"], _("Carried by trucks"), haul)
        total += cost
    found.require(not carried, _("Trucks carry what no flow lists"), carried)
    return total
