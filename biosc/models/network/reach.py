"""Warnings about lanes and trucks: what they leave out of reach, carry for nothing, or do not count."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.base import Distances
from biosc.models.common.doubts import Holding, ends_of, moved_tariffs, routes_text, unreached_demand, unused_supply
from biosc.models.network.inputs import recipes_of
from biosc.models.network.network import Route, possible_routes, tariff_of, truck_usd_per_t, viable_plants
from biosc.study.study import Study

Links = dict[Holding, list[Holding]]


def check_reach(study: Study, distances: Distances) -> Iterator[Problem]:
    carried = {material for _truck, material in study.keyed("loads")}
    by_tariff, by_truck = [], []
    for route in possible_routes(study):
        if tariff_of(study, route) is not None:
            by_tariff.append(route)
        elif route[2] in carried and route[:2] in distances:
            by_truck.append(route)
    yield from _empty_lanes(study, carried)
    yield from _out_of_reach(study, [*by_tariff, *by_truck])
    yield from _free_trucks(study, {material for _from, _to, material in by_truck})
    tariffs = [row for row in study.rows("lanes") if row["usd_per_t"] is not None]
    yield from moved_tariffs("lanes", [(row["from"], row["to"]) for row in tariffs if row["moved"]])
    if unknown := [route[:2] for route in by_tariff if route[:2] not in distances]:
        text = _(
            "No distance is known for {routes}. The tariff carries the load, but its emissions are not counted, "
            "even against a carbon limit, nor its km in the mean haul. Type the distance."
        )
        yield Problem(text.format(routes=routes_text(unknown)), "warning", "lanes", sites=ends_of(unknown))


def _empty_lanes(study: Study, carried: set[str]) -> Iterator[Problem]:
    lanes = [row for row in study.rows("lanes") if not row["barred"]]
    if not carried and (blank := [row for row in lanes if not row["material"]]):
        text = _("is blank and no truck carries anything, so nothing goes by {routes}. Name the material.")
        routes = routes_text((row["from"], row["to"]) for row in blank)
        yield Problem(text.format(routes=routes), "warning", "lanes", blank[0]["row"], "material")


def _free_trucks(study: Study, hauled: set[str]) -> Iterator[Problem]:
    in_use = {truck for truck, material in study.keyed("loads") if material in hauled}
    for id, truck in study.keyed("trucks").items():
        if id in in_use and not truck_usd_per_t(truck, km=1) and not truck["capital_usd_per_t_km"]:
            text = _("{truck} has no cost of fuel, wages or upkeep, so its haulage costs nothing.")
            yield Problem(text.format(truck=truck["name"] or id), "warning", "trucks", truck["row"])


def _out_of_reach(study: Study, routes: list[Route]) -> Iterator[Problem]:
    """Follow the materials from the supply, through lanes and plants, whatever the cost and the screening."""
    onward: Links = defaultdict(list)
    back: Links = defaultdict(list)
    for start, end, material in routes:
        onward[start, material].append((end, material))
        back[end, material].append((start, material))
    supply, demand = (
        [(row["site"], row["material"]) for row in study.rows(table) if row["tonnes"]] for table in ("supply", "demand")
    )
    recipes = recipes_of(study, "")
    waiting = set(viable_plants(study, recipes, set(recipes)))

    def places(site: str, technology: str, sign: int) -> set[Holding]:
        return {(site, material) for material, per_t in recipes[technology].items() if sign * per_t > 0}

    reached, uses = _spread(supply, onward), set(demand)
    while fed := {plant for plant in waiting if places(*plant, -1) <= reached}:
        waiting -= fed
        uses.update(*(places(*plant, -1) for plant in fed))
        reached |= _spread({place for plant in fed for place in places(*plant, 1)}, onward)
    usable = _spread(uses, back)
    yield from unreached_demand("demand", [place for place in demand if place not in reached])
    yield from unused_supply("supply", [place for place in supply if place not in usable])


def _spread(starts: Iterable[Holding], links: Links) -> set[Holding]:
    found = set(starts)
    edge = set(found)
    while edge:
        edge = {next_place for place in edge for next_place in links.get(place, ())} - found
        found |= edge
    return found
