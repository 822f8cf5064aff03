"""What is bought, sold, stocked and dumped, and its balance at each node."""

import pyomo.environ as pyo

from biosc.models.network.network import Network
from biosc.models.network.routes import Gate
from biosc.solver.modelling import Index, PyomoModel, Relation, Sums, constraints, sum_by, total
from biosc.study.rows import MaterialId, SiteId

_NODE_YEAR = "site", "material", "gate", "year"


def declare(model: PyomoModel, network: Network) -> None:
    """(7), (9): purchases are within the supply, and sales within the demand."""
    shelves = [(*node, warehouse) for node in network.nodes for warehouse in network.warehouses(node)]
    dumps = [node for node in network.nodes if network.disposal_usd_per_t(node) is not None]
    model.nodes = Index(network.nodes, "site", "material", "gate")
    model.shelves = Index(shelves, "site", "material", "gate", "warehouse")
    model.dumps = Index(dumps, "site", "material", "gate")
    model.supplies = Index(network.supply, "site", "material", "year")
    model.demands = Index(network.demand, "site", "material", "year")
    model.bought_t = pyo.Var(model.supplies, bounds=lambda _model, *place: (0, network.supply[place].tonnes))
    model.sold_t = pyo.Var(model.demands, bounds=lambda _model, *place: (0, network.demand[place].tonnes))
    model.stock_t = pyo.Var(model.shelves, model.years, within=pyo.NonNegativeReals)
    model.dumped_t = pyo.Var(model.dumps, model.years, within=pyo.NonNegativeReals)


def _own_t(model: PyomoModel, network: Network) -> Sums:
    """By node and year, what is there without being shipped in: bought, made or left from the year before."""
    bought = [((*network.source(site, material), year), t) for (site, material, year), t in model.bought_t.items()]
    made = [
        ((*node, year), per_t * made_t)
        for (site, technology, year), made_t in model.made_t.items()
        for node, per_t in network.recipes[site, technology].items()
        if per_t > 0
    ]
    left = [((*node, year + 1), stock_t) for (*node, _warehouse, year), stock_t in model.stock_t.items()]
    return sum_by([*bought, *made, *left])


def balance_nodes(model: PyomoModel, network: Network) -> None:
    own_t = _own_t(model, network)
    arriving_t = total(model.shipped_t, by=("destination", "material", "destination_gate", "year"))
    leaving_t = total(model.shipped_t, by=("origin", "material", "origin_gate", "year"))
    stock_t = total(model.stock_t, by=_NODE_YEAR)
    dumped_t = total(model.dumped_t, by=_NODE_YEAR)
    sold_t = sum_by(((site, material, "site", year), t) for (site, material, year), t in model.sold_t.items())
    used_t = sum_by(
        ((*node, year), -per_t * made_t)
        for (site, technology, year), made_t in model.made_t.items()
        for node, per_t in network.recipes[site, technology].items()
        if per_t < 0
    )

    @constraints(model, model.nodes, model.years)
    def balance(site: SiteId, material: MaterialId, gate: Gate, year: int) -> Relation:
        """(1)–(3): sold + used + dumped + stocked + shipped out = bought + made + last year's stock + shipped in."""
        here = site, material, gate, year
        going_t = sold_t[here] + used_t[here] + dumped_t[here] + stock_t[here] + leaving_t[here]
        return going_t - own_t[here] - arriving_t[here] == 0


def meet_least_shares(model: PyomoModel, network: Network) -> None:
    bought_t = total(model.bought_t, by=("material", "year"))
    supply_t = sum_by(((material, year), trade.tonnes) for (_site, material, year), trade in network.supply.items())

    @constraints(model, [place for place, trade in network.demand.items() if trade.least_t])
    def least_sales(site: SiteId, material: MaterialId, year: int) -> Relation:
        """(8): sold ≥ the least share of the demand."""
        return model.sold_t[site, material, year] >= network.demand[site, material, year].least_t

    @constraints(model, [place for place, trade in network.supply.items() if trade.least_t])
    def least_purchases(site: SiteId, material: MaterialId, year: int) -> Relation:
        """Bought at a site ≥ the least share of its supply."""
        return model.bought_t[site, material, year] >= network.supply[site, material, year].least_t

    @constraints(model, [(material, year) for material, year in supply_t if network.materials[material].least_share])
    def least_collected(material: MaterialId, year: int) -> Relation:
        """Bought at all sites ≥ the material's least share of all its supply."""
        return bought_t[material, year] >= network.materials[material].least_share * supply_t[material, year]


def serve_from_one_place(model: PyomoModel, network: Network) -> None:
    """A site's plants may still draw on other places, so sales are traced to their source apart from the lanes."""
    customers = dict.fromkeys(place for place, trade in network.demand.items() if trade.one_source)
    if not customers:
        return
    own_t = _own_t(model, network)
    shipped_in = [
        ((origin, site, material, year), shipped_t)
        for (origin, _from_gate, site, gate, material, _truck, year), shipped_t in model.shipped_t.items()
        if gate == "site" and (site, material, year) in customers
    ]
    at_hand = [
        ((site, site, material, year), own_t[site, material, "site", year]) for site, material, year in customers
    ]
    received_t = sum_by([*shipped_in, *at_hand])
    model.sources = Index(received_t, "origin", "site", "material", "year")
    model.serves = pyo.Var(model.sources, within=pyo.Binary)
    model.served_t = pyo.Var(model.sources, within=pyo.NonNegativeReals)
    sources_chosen = total(model.serves, by=("site", "material", "year"))
    served_t = total(model.served_t, by=("site", "material", "year"))

    @constraints(model, list(customers))
    def one_source(site: SiteId, material: MaterialId, year: int) -> Relation:
        """The places that serve a customer ≤ 1."""
        return sources_chosen[site, material, year] <= 1

    @constraints(model, list(customers))
    def sales_served(site: SiteId, material: MaterialId, year: int) -> Relation:
        """Sold = served from all places."""
        return model.sold_t[site, material, year] == served_t[site, material, year]

    @constraints(model, model.sources)
    def served_if_chosen(origin: SiteId, site: SiteId, material: MaterialId, year: int) -> Relation:
        """Served from a place ≤ the demand, if that place is chosen, and otherwise nothing."""
        source = origin, site, material, year
        return model.served_t[source] <= network.demand[site, material, year].tonnes * model.serves[source]

    @constraints(model, model.sources)
    def served_if_received(origin: SiteId, site: SiteId, material: MaterialId, year: int) -> Relation:
        """Served from a place ≤ received from it."""
        source = origin, site, material, year
        return model.served_t[source] <= received_t[source]
