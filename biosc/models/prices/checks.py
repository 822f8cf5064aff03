"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _, listed, number
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at, sites_missing_from
from biosc.models.common.doubts import free_haulage, unreached_demand, unused_supply
from biosc.models.prices.market import YardKey
from biosc.models.prices.tables import (
    BUYERS,
    FACTORIES,
    POWER_PLANT,
    SUPPLIERS,
    Buyer,
    Contract,
    Demand,
    MarketTerms,
    Material,
    Offer,
    PowerPlant,
    Supply,
    Yard,
)
from biosc.study.marks import marks_of
from biosc.study.names import listed_sites
from biosc.study.placeholders import PLACEHOLDER
from biosc.study.rows import name_of, table_of
from biosc.study.study import Study

_ROUNDING_T = 1e-9


def check(study: Study, distances: Distances) -> list[Problem]:
    """All that can be found without solving."""
    free = [terms.row for terms in study.rows(MarketTerms) if not terms.haul_usd_per_t_km]
    found = (
        *_offers_without_terms(study),
        *_faulty_yards(study),
        *_contracts_without_a_way(study, distances),
        *_contracts_past_the_supply(study),
        *sites_missing_from(study, {Supply: SUPPLIERS, Offer: BUYERS, Demand: FACTORIES, PowerPlant: (POWER_PLANT,)}),
        *_out_of_reach(study, distances),
        *_dried_demand(study),
        *free_haulage(MarketTerms.haul_usd_per_t_km, free),
    )
    # A row that stands for every month would otherwise be reported for each.
    first: dict[object, Problem] = {}
    for problem in found:
        first.setdefault((problem.table, problem.column, problem.row or problem.text), problem)
    return list(first.values())


def _dried_demand(study: Study) -> Iterator[Problem]:
    """A planner who gave a plant's intake as its demand would wonder why a made-up limit has it take in more."""
    marks, column = marks_of(study, table_of(Buyer).name), name_of(Buyer.moisture_limit)
    made_up = {row for (row, name), mark in marks.items() if name == column and mark.name == PLACEHOLDER}
    limits = {buyer.site: buyer.moisture_limit or 0 for buyer in study.rows(Buyer) if buyer.row in made_up}
    factories, materials = {demand.site for demand in study.rows(Demand)}, study.keyed(Material)
    offers = (offer for offer in study.rows(Offer) if offer.site in factories and offer.site in limits)
    if drying := sorted({one.site for one in offers if materials[one.material].moisture_wet > limits[one.site]}):
        text = _(
            "The demand of {sites} counts tonnes after drying to a made-up moisture limit, so more is hauled there. "
            "If your tonnes are as hauled, click the plant and clear that limit."
        )
        yield Problem(text.format(sites=listed_sites(study, drying)), "warning", sites=tuple(drying))


def _offers_without_terms(study: Study) -> Iterator[Problem]:
    for offer in study.keyed(Offer).values():
        if (offer.material, offer.month) not in study.keyed(MarketTerms):
            text = _("{material} has no floor price and haulage for month {month}. Add a row to market.")
            yield problem_at(Offer.material, offer, text.format(material=offer.material, month=offer.month))


def _out_of_reach(study: Study, distances: Distances) -> Iterator[Problem]:
    """Demand and supply that meet in no month."""
    bidders = defaultdict(list)
    for offer in study.keyed(Offer).values():
        bidders[offer.material, offer.month].append(offer.site)
    lots = [supply for supply in study.keyed(Supply).values() if supply.tonnes]
    reached = {yard.site for yard in study.rows(Yard) if yard.opening_t}
    wanted = set()
    for lot in lots:
        if buyers := [buyer for buyer in bidders[lot.material, lot.month] if (lot.site, buyer) in distances]:
            reached.update(buyers)
            wanted.add((lot.site, lot.material))
    factories = [demand.site for demand in study.rows(Demand) if demand.tonnes]
    power_plants = [plant.site for plant in study.rows(PowerPlant) if plant.capacity_mw]
    yield from unreached_demand(study, "demand", [(site, "") for site in factories if site not in reached])
    yield from unreached_demand(study, "power", [(site, "") for site in power_plants if site not in reached])
    on_sale = [(lot.site, lot.material) for lot in lots]
    yield from unused_supply(study, "supply", [holding for holding in on_sale if holding not in wanted])


def _faulty_yards(study: Study) -> Iterator[Problem]:
    for yard in study.rows(Yard):
        if yard.max_t is not None and yard.min_t > yard.max_t:
            text = _("the least stock of {site} is above its most.").format(site=yard.site)
            yield problem_at(Yard.min_t, yard, text, sites=[yard.site])
        if yard.opening_t and yard.month not in (None, 1):
            yield problem_at(Yard.opening_t, yard, _("is used in month 1 only."), "warning")


def _binding_contracts(study: Study) -> list[Contract]:
    return [contract for contract in study.keyed(Contract).values() if contract.tonnes]


def _contracts_without_a_way(study: Study, distances: Distances) -> Iterator[Problem]:
    for contract in _binding_contracts(study):
        supplier, buyer = contract.origin, contract.destination
        if (buyer, contract.material, contract.month) not in study.keyed(Offer):
            text = _("{buyer} has a contract with {supplier} but no offer for {material} in month {month}.")
            text = text.format(buyer=buyer, supplier=supplier, material=contract.material, month=contract.month)
            yield problem_at(Contract.material, contract, text, "impossible", [buyer])
        if (supplier, buyer) not in distances:
            text = _("{supplier} has a contract with {buyer}, but no route leads there.")
            text = text.format(supplier=supplier, buyer=buyer)
            yield problem_at(Contract.destination, contract, text, "impossible", [supplier, buyer])


def _contracts_past_the_supply(study: Study) -> Iterator[Problem]:
    by_lot = defaultdict(list)
    for contract in _binding_contracts(study):
        by_lot[contract.origin, contract.material, contract.month].append(contract)
    for (supplier, material, month), contracts in by_lot.items():
        owed_t = sum(contract.tonnes for contract in contracts)
        supply = study.keyed(Supply).get((supplier, material, month), Supply(tonnes=0))
        if owed_t > supply.tonnes + _ROUNDING_T:
            buyers = [contract.destination for contract in contracts]
            text = _(
                "{supplier} owes {buyers} {owed} t of {material} in month {month}, but has {has} t. "
                "Lower the contracts or raise the supply."
            ).format(
                supplier=supplier,
                buyers=listed(buyers),
                owed=number(owed_t, 1),
                material=material,
                month=month,
                has=number(supply.tonnes, 1),
            )
            yield problem_at(Contract.tonnes, contracts[0], text, "impossible", [supplier, *buyers])


def explain_least_stock(study: Study, short_t: dict[YardKey, float]) -> list[Problem]:
    """With sound contracts, only a least stock can leave a study without a plan."""
    by_row: dict[int | None, Problem] = {}
    for (buyer, material, month), tonnes in short_t.items():
        text = _(
            "{buyer} cannot keep its least stock of {material} in month {month}: the supply within reach, "
            "after other stocks and contracts, falls {tonnes} t short."
        ).format(buyer=buyer, material=material, month=month, tonnes=number(tonnes, 1))
        yard = study.keyed(Yard)[buyer, material, month]
        by_row.setdefault(yard.row, problem_at(Yard.min_t, yard, text, "impossible", [buyer]))
    return list(by_row.values())
