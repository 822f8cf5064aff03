"""Limits that every plan meets anyway, and that bring the relaxation nearer to the best plan."""

from collections import defaultdict

import pyomo.environ as pyo

from biosc.models.cogeneration.chain import Chain, Plant
from biosc.models.cogeneration.tables import BIO_POWER, DepotId, TechnologyId
from biosc.solver.modelling import HEADROOM, Expression, Index, PyomoModel, Relation, constraints, total
from biosc.study.rows import MaterialId, SiteId

_NO_DEPOT: DepotId = ""


def tighten(model: PyomoModel, chain: Chain) -> None:
    """Add them to a model that has all its rules."""
    _count_plants(model)
    _take_straw_to_depots(model, chain)
    _top_up_from_whole_tributaries(model, chain)


def _count_plants(model: PyomoModel) -> None:
    model.bio_plant_count = pyo.Var(within=pyo.NonNegativeIntegers)

    @constraints(model)
    def counted() -> Relation:
        """The count = the bio-power plants of all mills. The search branches on it first."""
        return model.bio_plant_count == sum(model.has_plant[plant] for plant in model.bio_plants)


def _take_straw_to_depots(model: PyomoModel, chain: Chain) -> None:
    takers = defaultdict(list)
    for mill, role, depot, input in dict.fromkeys((one.mill, one.role, one.depot, one.input) for one in chain.yields):
        takers[mill, input].append(model.has_depot[mill, role, depot])

    @constraints(model, model.hauls)
    def straw_needs_a_depot(field: SiteId, mill: SiteId, straw: MaterialId) -> Relation:
        """One field's straw to a mill ≤ all that it has, if a depot there can take it."""
        if chain.materials[straw].type != "straw":
            return None
        most_t = HEADROOM * chain.supply[field, straw].tonnes
        return model.shipped_t[field, mill, straw] <= most_t * sum(takers[mill, straw])


def _top_up_from_whole_tributaries(model: PyomoModel, chain: Chain) -> None:
    """Else the relaxation tops up every plant from a sliver of one tributary, which in a plan serves only one."""
    plants_at: dict[SiteId, list[Plant]] = defaultdict(list)
    for where in model.bio_plants:
        plants_at[chain.plants[where].mill.site].append(chain.plants[where])
    depots_at = {mill: [_NO_DEPOT, *(id for site, id in chain.depots if site == mill)] for mill in plants_at}
    model.stores = Index(((mill, depot) for mill in plants_at for depot in depots_at[mill]), "mill", "depot")
    # It can be 1 where the plant has that depot, and also a tributary.
    model.topped_up = pyo.Var(model.stores, within=pyo.NonNegativeReals)

    def steam_per_t(mill: SiteId, technology: TechnologyId, fuel: MaterialId) -> float:
        return chain.steam_per_t(chain.plants[mill, technology].technology, fuel)

    def has_store(mill: SiteId, depot: DepotId) -> Expression:
        if depot != _NO_DEPOT:
            return model.has_depot[mill, BIO_POWER, depot]
        is_a_plant = sum(model.has_plant[mill, plant.technology.id] for plant in plants_at[mill])
        return is_a_plant - sum(has_store(mill, other) for other in depots_at[mill] if other != _NO_DEPOT)

    steam_t = total(model.burnt_t, by="mill", weight=steam_per_t)
    tributaries = total(model.assigned, by="destination")
    topped_up = total(model.topped_up, by="mill")

    @constraints(model, model.stores)
    def top_up_with_its_depot(mill: SiteId, depot: DepotId) -> Relation:
        """Topped up with a depot ≤ the plant has that depot."""
        return model.topped_up[mill, depot] <= has_store(mill, depot)

    @constraints(model, list(plants_at))
    def top_up_needs_a_tributary(mill: SiteId) -> Relation:
        """Topped up ≤ the plant's tributaries."""
        return topped_up[mill] <= tributaries[mill]

    @constraints(model, list(plants_at))
    def own_fuel(mill: SiteId) -> Relation:
        """Steam out of season ≤ what the plant's own depot could raise + the rest of its capacity, if topped up."""
        capacity_t = HEADROOM * max(map(chain.most_offseason_steam_t, plants_at[mill]))
        could_raise_t = 0
        for depot in depots_at[mill]:
            own_t = min(capacity_t, _most_own_steam_t(chain, mill, depot, plants_at[mill]))
            could_raise_t += own_t * has_store(mill, depot) + (capacity_t - own_t) * model.topped_up[mill, depot]
        return steam_t[mill] <= could_raise_t


def _most_own_steam_t(chain: Chain, mill: SiteId, id: DepotId, plants: list[Plant]) -> float:
    """If all that one depot could store were its best fuel, burnt in the best boiler."""
    treatments = [one for one in chain.yields if (one.mill, one.role, one.depot) == (mill, BIO_POWER, id)]
    if not treatments:
        return 0
    depot = chain.depots[mill, id]
    could_make_t = sum(chain.yields[one] * chain.most_input_t(mill, one.input) for one in treatments)
    best_per_t = max(chain.steam_per_t(plant.technology, one.output) for plant in plants for one in treatments)
    return HEADROOM * min(could_make_t, depot.capacity_t) * (1 - depot.loss) * best_per_t
