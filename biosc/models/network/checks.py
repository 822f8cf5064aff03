"""Faults that no single cell shows."""

import math
from collections.abc import Iterator

from biosc.errors import InputError, Problem, errors_in
from biosc.i18n import _, listed
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at
from biosc.models.network.inputs import recipes_of, settings_of, terms_of
from biosc.models.network.network import read_network
from biosc.models.network.reach import check_reach
from biosc.models.network.routes import viable_plants
from biosc.models.network.screening import screen, shares_unmet
from biosc.models.network.size import check_size
from biosc.models.network.tables.haulage import Truck
from biosc.models.network.tables.materials import Harvest, Material
from biosc.models.network.tables.plants import (
    CostTrend,
    Existing,
    Ingredient,
    Overrule,
    Required,
    SiteOption,
    Storage,
    Technology,
    TechnologyId,
)
from biosc.models.network.tables.settings import NetworkSettings
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    """Errors first. Only a study with none is screened, and followed along its lanes."""
    problems = [
        *_technologies(study),
        *_types(study),
        *_sizes(study),
        *_trucks(study),
        *_cost_trends(study),
        *_harvests(study),
    ]
    if errors_in(problems):
        return problems
    try:
        allowed, screened = screen(study)
    except InputError as error:
        return problems + error.problems
    if recipes_of(study):
        done = {row.case for row in screened}
        problems += [shares_unmet(harvest, "warning") for harvest in study.keyed(Harvest) if harvest not in done]
    network = read_network(study, distances, allowed=set(recipes_of(study)))
    return [*problems, *check_reach(study, distances, network), *_must_stand(study, allowed), *check_size(network)]


def _technologies(study: Study) -> Iterator[Problem]:
    technologies = study.keyed(Technology).values()
    for row in technologies:
        if row.type != "warehouse" and not row.product:
            yield problem_at(Technology.product, row, _("needs a value."))
        if row.most_built is not None and row.least_built > row.most_built:
            yield problem_at(Technology.least_built, row, _("is above the most in all."))
        if row.loss and row.type != "depot":
            yield problem_at(Technology.loss, row, _("is only for a depot. Put a plant's loss in its recipe."))
        if row.idle_usd_per_t and row.type == "warehouse":
            yield problem_at(Technology.idle_usd_per_t, row, _("is only for a plant or a depot."))
    placed = {row.technology for row in study.rows(SiteOption)} | {row.technology for row in study.rows(Existing)}
    nowhere = [row.id for row in technologies if row.type != "warehouse" and row.id not in placed]
    if study.sites and nowhere:
        text = _("has no row for {plants}, which can then stand nowhere.")
        yield Problem(text.format(plants=listed(nowhere)), "warning", "options")
    with_depots = {row.product for row in technologies if row.type == "depot"}
    for material in study.keyed(Material).values():
        if material.via_depot and material.id not in with_depots:
            text = _("is ticked, but no technology of type depot has this material as its main product.")
            yield problem_at(Material.via_depot, material, text)


def _types(study: Study) -> Iterator[Problem]:
    """Rows that name a technology of the wrong type."""
    technologies = study.keyed(Technology)
    for_plants, for_warehouses = (_("must be of type {type}.").format(type=type) for type in ("plant", "warehouse"))
    for row in study.rows(Ingredient):
        if technologies[row.technology].type != "plant":
            yield problem_at(Ingredient.technology, row, for_plants)
        elif row.material == technologies[row.technology].product and row.per_t != 1:
            yield problem_at(Ingredient.per_t, row, _("must be 1 for the main product."))
    for overrule in study.rows(Overrule):
        if technologies[overrule.technology].type != "plant":
            yield problem_at(Overrule.technology, overrule, for_plants)
    for required in study.rows(Required):
        if technologies[required.technology].type == "warehouse":
            yield problem_at(Required.technology, required, _("is only for a plant or a depot."))
    for storage in study.rows(Storage):
        if technologies[storage.technology].type != "warehouse":
            yield problem_at(Storage.technology, storage, for_warehouses)


def _sizes(study: Study) -> Iterator[Problem]:
    are_sunk = settings_of(study).existing == "sunk"
    reported = set()
    for (site, id), terms in terms_of(study).items():
        if terms.min_capacity > terms.max_capacity and id not in reported:
            reported.add(id)
            text = _("is above the largest size, at {site}.").format(site=site)
            yield problem_at(Technology.min_capacity, terms.technology, text)
        if not (existing := terms.existing):
            continue
        if are_sunk and existing.capacity is None:
            text = _("needs a value while existing plants are sunk.")
            yield problem_at(Existing.capacity, existing, text, sites=[site])
        elif not are_sunk and (existing.capacity or 0) > existing.count * terms.max_capacity:
            text = _("is above the largest size of so many plants.")
            yield problem_at(Existing.capacity, existing, text, sites=[site])


def _trucks(study: Study) -> Iterator[Problem]:
    for truck in study.keyed(Truck).values():
        by_the_trip = truck.fuel_usd_per_l, truck.wage_usd_per_h, truck.upkeep_usd_per_km, truck.hours_per_year
        if truck.payload_t is None and any(by_the_trip):
            text = _("needs a value, since the truck has fuel, wages, upkeep or working hours.")
            yield problem_at(Truck.payload_t, truck, text)
        if truck.hours_per_year is None and (truck.price_usd or truck.usd_per_year or truck.most_owned is not None):
            text = _("needs a value, since the truck has a price, a cost of owning or a largest fleet.")
            yield problem_at(Truck.hours_per_year, truck, text)
        elif truck.hours_per_year and not (truck.price_usd or truck.usd_per_year):
            text = _("is zero, as is the cost of owning one, so the plan may own more trucks than it needs.")
            yield problem_at(Truck.price_usd, truck, text, "warning")


def _cost_trends(study: Study) -> Iterator[Problem]:
    for trend in study.rows(CostTrend):
        if trend.technology and trend.cost in ("fuel", "wages"):
            yield problem_at(CostTrend.technology, trend, _("must be blank: fuel and wages are those of trucks."))


def _harvests(study: Study) -> Iterator[Problem]:
    settings = settings_of(study)
    for setting, id in (NetworkSettings.harvest, settings.harvest), (NetworkSettings.screen_for, settings.screen_for):
        # A text setting holds whatever study.toml has, which may be a number or a list.
        if id != "" and not (isinstance(id, str) and id in study.keyed(Harvest)):
            yield problem_at(setting, None, _("“{text}” is not an id in {table}.").format(text=id, table="harvests"))


def _must_stand(study: Study, allowed: set[TechnologyId]) -> Iterator[Problem]:
    """Required plants and numbers over all sites that the options cannot give."""
    counted = [row for row in study.keyed(Technology).values() if row.least_built or row.most_built is not None]
    if not counted and not study.keyed(Required):
        return
    possible = viable_plants(study, recipes_of(study), allowed)
    possible |= {option: terms for option, terms in terms_of(study).items() if terms.technology.type == "warehouse"}
    for (site, id), row in study.keyed(Required).items():
        if (site, id) not in possible:
            text = _("{plant} cannot stand at {site}: it is not allowed there, is screened out, or can get no inputs.")
            yield Problem(text.format(plant=id, site=site), "impossible", "required", row.row, sites=(site,))
    for technology in counted:
        options = [terms for terms in possible.values() if terms.technology.id == technology.id]
        room = sum(math.inf if terms.most is None else terms.most for terms in options)
        bound_to = sum(max(terms.existing_count, terms.required) for terms in options)
        if technology.least_built > room:
            text = _("cannot be reached: only {count} may stand at the sites where it is allowed and can get inputs.")
            yield problem_at(Technology.least_built, technology, text.format(count=room), "impossible")
        if technology.most_built is not None and technology.most_built < bound_to:
            text = _("is below the {count} that exist or are required.").format(count=bound_to)
            yield problem_at(Technology.most_built, technology, text, "impossible")
