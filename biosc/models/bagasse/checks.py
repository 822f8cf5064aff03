"""Faults that no single cell shows, and reasons why a study can have no plan."""

import math
from collections.abc import Iterator

from biosc.errors import Problem, errors_in
from biosc.i18n import _, listed
from biosc.models.bagasse.province import Province, is_allowed, read_province, surplus_per_t_cane
from biosc.models.bagasse.tables import BIO_POWER, MILLS, BagasseSettings, Mill, Plant
from biosc.models.common.base import Distances, Pair
from biosc.models.common.checking import problem_at, sites_missing_from
from biosc.models.common.doubts import unreached_demand, unused_supply
from biosc.models.common.haulage.tables import Truck
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import no_truck_for
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    """All that can be found without solving."""
    problems = [*Tariffs(study).problems(distances), *sites_missing_from(study, {Mill: MILLS, Plant: (BIO_POWER,)})]
    if surplus_per_t_cane(study) < 0:
        text = _("is more than the mills' own bagasse can raise.")
        problems.append(problem_at(BagasseSettings.steam_per_t_cane, None, text))
    if errors_in(problems):
        return problems
    province = read_province(study, distances)
    if province.ships_all:
        problems += _impossible(province, [pair for pair in distances if is_allowed(study, *pair)])
    else:
        problems += _idle(study, province)
    return problems


def _idle(study: Study, province: Province) -> Iterator[Problem]:
    """Plants and tributaries that no haul joins."""
    shipping = {tributary for tributary, _plant, _material in province.trips}
    reached = {plant for _tributary, plant, _material in province.trips}
    short = [plant for plant in province.demand_t if province.lacking_t(plant)]
    yield from unreached_demand(study, "plants", [(plant, "") for plant in short if plant not in reached])
    yield from unused_supply(study, "mills", [(site, "") for site in province.tributaries if site not in shipping])


def _impossible(province: Province, allowed: list[Pair]) -> Iterator[Problem]:
    """Where all surplus is shipped, each tributary needs a plant, and each plant a tributary of its own."""
    # It is slow to load, and no other model needs it.
    import networkx as nx

    tributaries, plants = province.tributaries, list(province.demand_t)
    routes = nx.Graph((tributary, plant) for tributary, plant in allowed if province.surplus_t[tributary] > 0)
    routes.add_nodes_from([*tributaries, *plants])
    if len(tributaries) < len(plants):
        text = _(
            "There are fewer tributaries than plants: {tributaries} with a surplus, for {count} ({plants}). "
            "Each plant needs one of its own. Add a tributary, or turn a plant into one."
        ).format(tributaries=len(tributaries), count=len(plants), plants=listed(plants))
        yield Problem(text, "impossible", sites=tuple(plants))
    elif cut_off := [site for site in tributaries if not routes.degree[site]]:
        text = _("No bio-power plant is within reach of {sites}, whose surplus must be shipped.")
        yield Problem(text.format(sites=listed(cut_off)), "impossible", sites=tuple(cut_off))
    elif alone := sorted(set(plants) - nx.bipartite.maximum_matching(routes, plants).keys()):
        text = _("There are fewer tributaries than plants within reach of each other: none is left for {sites}.")
        yield Problem(text.format(sites=listed(alone)), "impossible", sites=tuple(alone))
    elif too_small := list(_fleet_too_small(province)):
        yield from too_small
    elif too_far := [plant for plant in plants if not any(plant == to for _from, to, _material in province.trips)]:
        text = _("No truck can make a trip to {sites} within the season, and each plant needs a tributary.")
        yield Problem(text.format(sites=listed(too_far)), "impossible", "fleet", sites=tuple(too_far))


def _fleet_too_small(province: Province) -> Iterator[Problem]:
    """What shows without a solve: even the best truck on each tributary's best route would not do."""
    t_per_season = dict.fromkeys(province.tributaries, 0.0)
    for (site, _plant, _material), possible in province.trips.items():
        rates = (trip.load_t / trip.seasons for id, trip in possible.items() if province.fleet[id].count)
        t_per_season[site] = max([t_per_season[site], *rates])
    if unserved := [site for site, rate in t_per_season.items() if not rate]:
        yield no_truck_for(unserved)
        return
    least = math.ceil(sum(province.surplus_t[site] / rate for site, rate in t_per_season.items()) - 1e-9)
    if least > (at_hand := sum(truck.count for truck in province.fleet.values())):
        text = _("The fleet is too small: the surplus needs at least {least} trucks, and there are {count}.")
        yield problem_at(Truck.count, None, text.format(least=least, count=at_hand), "impossible")
