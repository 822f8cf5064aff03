"""Equations (1)–(40) of the ethanol study, with outputs counted above zero, and the rules that planners add to them."""

from collections.abc import Iterable

import pyomo.environ as pyo

from biosc.models.network.formulation import haulage, legs, materials, money, plants
from biosc.models.network.lanes import Lane
from biosc.models.network.network import Network
from biosc.solver.modelling import Index, PyomoModel


def formulate(network: Network, lanes: Iterable[Lane] | None = None) -> PyomoModel:
    """The model without any carbon limit: with all of the network's lanes, or with those given."""
    model = pyo.ConcreteModel("network")
    model.years = Index(network.years, "year")
    materials.declare(model, network)
    plants.declare(model, network)
    haulage.declare(model, network, network.lanes if lanes is None else lanes)
    materials.balance_nodes(model, network)
    materials.meet_least_shares(model, network)
    materials.serve_from_one_place(model, network)
    plants.expand_capacity(model, network)
    plants.count_over_all_sites(model, network)
    plants.produce(model, network)
    plants.store(model, network)
    haulage.limit_links(model, network)
    haulage.limit_lanes(model, network)
    legs.limit_legs(model, network)
    haulage.size_fleets(model, network)
    haulage.count_t_km(model, network)
    money.set_objective(model, network)
    return model
