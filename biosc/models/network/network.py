"""The study as the formulation sees it: what can stand where, and what can move where."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from biosc.models.common.base import Distances
from biosc.models.common.carbon import carbon_limit
from biosc.models.common.finance import discount_factors
from biosc.models.network.inputs import (
    Costs,
    Option,
    Place,
    Recipe,
    Terms,
    Trade,
    demand_of,
    recipes_of,
    settings_of,
    supply_of,
    terms_of,
)
from biosc.models.network.lanes import Lane, Rates, lanes_on
from biosc.models.network.limits import most_made_t
from biosc.models.network.routes import Ends, Node, ends_by_material, open_routes, viable_plants
from biosc.models.network.tables.haulage import LaneTerms, Truck, TruckId
from biosc.models.network.tables.materials import Material
from biosc.models.network.tables.plants import Storage, Technology, TechnologyId
from biosc.models.network.tables.settings import NetworkSettings
from biosc.study.legs import ROAD, Leg, Mode, Terminal, terms_for_leg
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

# A row of the table of lanes. An empty material stands for all of them.
LaneKey = tuple[SiteId, SiteId, MaterialId]


@dataclass(frozen=True)
class Network:
    """All that the formulation needs."""

    settings: NetworkSettings
    years: range
    discount: dict[int, float]
    costs: Costs
    materials: dict[MaterialId, Material]
    ends: dict[MaterialId, Ends]
    demand: dict[Place, Trade]
    supply: dict[Place, Trade]
    technologies: dict[TechnologyId, Technology]
    options: dict[Option, Terms]
    # For each plant and depot, what a tonne of its work adds to each node, or below zero takes from it.
    recipes: dict[Option, dict[Node, float]]
    # The most that each plant could make in a year from its own site's crops.
    most_made_t: dict[Option, float]
    # The warehouses that can hold each material.
    stores: dict[MaterialId, list[TechnologyId]]
    nodes: list[Node]
    lanes: dict[Lane, Rates]
    # The rows of the table of lanes that have a limit or a fixed cost.
    limited_lanes: dict[LaneKey, LaneTerms]
    trucks: dict[TruckId, Truck]
    # The most that a leg may carry, and that a terminal may handle in a mode, where there is a limit.
    most_on_leg_t: dict[Leg, float]
    most_at_terminal_t: dict[tuple[SiteId, str], float]
    has_carbon_limit: bool

    @cached_property
    def fleets(self) -> dict[TruckId, Truck]:
        """The trucks that are owned, and not hired."""
        return {id: truck for id, truck in self.trucks.items() if truck.hours_per_year}

    def source(self, site: SiteId, material: MaterialId) -> Node:
        """The node at which a site's own supply and output arise."""
        return site, material, self.ends[material].source_gate(site)

    def warehouses(self, node: Node) -> list[TechnologyId]:
        """Those that can hold stock at a node. A depot or a terminal holds none."""
        site, material, gate = node
        if gate not in ("site", "source"):
            return []
        return [id for id in self.stores.get(material, ()) if (site, id) in self.options]

    def disposal_usd_per_t(self, node: Node) -> float | None:
        """None where nothing can be dumped."""
        site, material, gate = node
        return self.costs.disposal_usd_per_t(site, material) if gate in ("site", "source") else None

    def limits_on(self, lane: Lane) -> list[LaneKey]:
        """The limited rows that count a lane's load."""
        keys = (lane.origin, lane.destination, lane.material), (lane.origin, lane.destination, "")
        return [key for key in keys if key in self.limited_lanes and not lane.is_leg]

    def mode(self, lane: Lane) -> Mode:
        return self.trucks[lane.truck].mode if lane.is_leg else ROAD

    def sunk_count(self, option: Option) -> int:
        """How many stand without being paid for."""
        return self.options[option].existing_count if self.settings.existing == "sunk" else 0

    def sunk_capacity(self, option: Option) -> float:
        return self.options[option].existing_capacity if self.settings.existing == "sunk" else 0

    def inventory_years(self, material: MaterialId) -> float:
        """(5): the mean inventory, as a share of a year's sales."""
        return self.settings.storage_days / 365 if material in self.stores else 0

    def haul_usd_per_t(self, rates: Rates, year: int) -> float:
        return rates.usd_per_t(self.costs.factor("fuel", year), self.costs.factor("wages", year))

    def production_usd_per_t(self, option: Option, year: int) -> float:
        terms = self.options[option]
        return terms.usd_per_t * self.costs.factor("production", year, terms.technology.id)

    def capital_cash(self, year: int) -> list[tuple[int, str, float]]:
        """(23)–(26), (34): what one USD invested in a year does to the cash of each year, item by item."""
        last, salvage = self.years[-1], self.settings.salvage_share
        if self.settings.investment == "spread":
            written_off = self.years
            paid = [(when, "investment", -1 / last) for when in self.years]
        else:
            written_off = range(year, last + 1)
            paid = [(year, "investment", -1.0)]
        tax_saved = self.settings.tax_rate * (1 - salvage) / len(written_off)
        return [*paid, *((when, "tax", tax_saved) for when in written_off), (last, "salvage", salvage)]

    def running_weight(self, year: int) -> float:
        """The present cost, after tax, of one USD spent on running the network in a year."""
        return self.discount[year] * (1 - self.settings.tax_rate)

    def capital_weight(self, year: int) -> float:
        """The present cost of one USD invested in a year, after depreciation and salvage."""
        return -sum(self.discount[when] * share for when, _item, share in self.capital_cash(year))


def read_network(
    study: Study, distances: Distances, allowed: set[TechnologyId], kept: Collection[Option] = ()
) -> Network:
    """With the plants that are `allowed`. What is `kept` has its place even where it is of no use."""
    settings = settings_of(study)
    recipes, supply = recipes_of(study, settings.harvest), supply_of(study, settings.harvest)
    plants = viable_plants(study, recipes, allowed, kept)
    ends = ends_by_material(study, recipes, plants)
    lanes = lanes_on(study, distances, open_routes(study, ends))
    at_nodes = {option: _recipe_at_nodes(option, terms, recipes, ends) for option, terms in plants.items()}
    delivered = dict.fromkeys(lane.end for lane in lanes)
    nodes = dict.fromkeys(
        [
            *(node for recipe in at_nodes.values() for node in recipe),
            *((site, id, own.source_gate(site)) for id, own in ends.items() for site in own.sources),
            *(_site_node(site, id) for id, own in ends.items() for site in own.users),
            *dict.fromkeys(lane.start for lane in lanes),
            *delivered,
        ]
    )
    stores = defaultdict(list)
    for storage in study.keyed(Storage).values():
        stores[storage.material].append(storage.technology)
    holding = {(site, id) for site, material, _gate in nodes for id in stores.get(material, ())}
    warehouses = {
        option: terms
        for option, terms in terms_of(study).items()
        if terms.technology.type == "warehouse"
        and (option in holding or option in kept or terms.existing or terms.technology.least_built)
    }
    return Network(
        settings=settings,
        years=study.periods,
        discount=discount_factors(study),
        costs=Costs(study),
        materials=study.keyed(Material),
        ends=ends,
        demand=demand_of(study),
        supply=supply,
        technologies=study.keyed(Technology),
        options=plants | warehouses,
        recipes=at_nodes,
        most_made_t=most_made_t(plants, recipes, supply, {node[:2] for node in delivered}, set(stores)),
        stores=dict(stores),
        nodes=list(nodes),
        lanes=lanes,
        limited_lanes={
            (row.origin, row.destination, row.material or ""): row
            for row in study.keyed(LaneTerms).values()
            if (row.most_t is not None or row.fixed_usd) and row.origin != row.destination
        },
        trucks=study.keyed(Truck),
        most_on_leg_t={
            leg: row.most_t for leg in distances.legs if (row := terms_for_leg(study, leg)) and row.most_t is not None
        },
        most_at_terminal_t={key: row.most_t for key, row in study.keyed(Terminal).items() if row.most_t is not None},
        has_carbon_limit=carbon_limit(study) is not None,
    )


def _site_node(site: SiteId, material: MaterialId) -> Node:
    return site, material, "site"


def _recipe_at_nodes(
    option: Option, terms: Terms, recipes: dict[TechnologyId, Recipe], ends: dict[MaterialId, Ends]
) -> dict[Node, float]:
    site, technology = option
    if terms.technology.type == "depot" and (passed := terms.technology.product):
        return {(site, passed, "intake"): -1, (site, passed, "dispatch"): 1 - terms.technology.loss}
    return {
        (site, material, ends[material].source_gate(site) if per_t > 0 else "site"): per_t
        for material, per_t in recipes[technology].items()
    }
