"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _, listed, number
from biosc.models.base import Distances, sites_without_rows
from biosc.models.doubts import free_haulage, unreached_demand, unused_supply
from biosc.models.prices.market import Yard
from biosc.models.prices.tables import BUYERS, FACTORIES, SUPPLIERS
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    needs = {"supply": SUPPLIERS, "offers": BUYERS, "demand": FACTORIES, "power": ("power_plant",)}
    found = [*_market_terms(study), *_yards(study), *_contracts(study, distances), *sites_without_rows(study, needs)]
    found += _idle(study, distances)
    # A row that stands for every month would otherwise be reported for each.
    first: dict[object, Problem] = {}
    for problem in found:
        first.setdefault((problem.table, problem.column, problem.row or problem.text), problem)
    return list(first.values())


def _market_terms(study: Study) -> Iterator[Problem]:
    market = study.keyed("market")
    for (_buyer, material, month), offer in study.keyed("offers").items():
        if (material, month) not in market:
            text = _("{material} has no floor price and haulage for month {month}. Add a row to market.")
            yield Problem(text.format(material=material, month=month), "error", "offers", offer["row"], "material")


def _idle(study: Study, distances: Distances) -> Iterator[Problem]:
    """Demand and supply that meet in no month, and haulage that is free."""
    bidders = defaultdict(list)
    for buyer, material, month in study.keyed("offers"):
        bidders[material, month].append(buyer)
    lots = [lot for lot, row in study.keyed("supply").items() if row["tonnes"]]
    reached, wanted = {row["site"] for row in study.rows("stock") if row["opening_t"]}, set()
    for supplier, material, month in lots:
        if buyers := [buyer for buyer in bidders[material, month] if (supplier, buyer) in distances]:
            reached.update(buyers)
            wanted.add((supplier, material))
    for table, amount in (("demand", "tonnes"), ("power", "capacity_mw")):
        in_need = [row["site"] for row in study.rows(table) if row[amount]]
        yield from unreached_demand(table, [(buyer, "") for buyer in in_need if buyer not in reached])
    yield from unused_supply("supply", [lot[:2] for lot in lots if lot[:2] not in wanted])
    free = [row for row in study.rows("market") if not row["haul_usd_per_t_km"]]
    yield from free_haulage("market", "haul_usd_per_t_km", free)


def _yards(study: Study) -> Iterator[Problem]:
    for row in study.rows("stock"):
        if row["max_t"] is not None and row["min_t"] > row["max_t"]:
            text = _("the least stock of {site} is above its most.").format(site=row["site"])
            yield Problem(text, "error", "stock", row["row"], "min_t", (row["site"],))
        if row["opening_t"] and (row["month"] or 1) > 1:
            yield Problem(_("is used in month 1 only."), "warning", "stock", row["row"], "opening_t")


def _contracts(study: Study, distances: Distances) -> Iterator[Problem]:
    offers, supply = study.keyed("offers"), study.keyed("supply")
    by_lot = defaultdict(list)
    for (supplier, buyer, material, month), contract in study.keyed("contracts").items():
        if not contract["tonnes"]:
            continue
        by_lot[supplier, material, month].append(contract)
        names = {"supplier": supplier, "buyer": buyer, "material": material, "month": month}
        if (buyer, material, month) not in offers:
            text = _("{buyer} has a contract with {supplier} but no offer for {material} in month {month}.")
            yield Problem(text.format(**names), "impossible", "contracts", contract["row"], "material", (buyer,))
        if (supplier, buyer) not in distances:
            text = _("{supplier} has a contract with {buyer}, but no route leads there.")
            yield Problem(text.format(**names), "impossible", "contracts", contract["row"], "to", (supplier, buyer))
    for lot, contracts in by_lot.items():
        owed, has = sum(c["tonnes"] for c in contracts), supply[lot]["tonnes"] if lot in supply else 0
        if owed > has + 1e-9:
            buyers = [contract["to"] for contract in contracts]
            text = _(
                "{supplier} owes {buyers} {owed} t of {material} in month {month}, but has {has} t. "
                "Lower the contracts or raise the supply."
            ).format(
                supplier=lot[0],
                buyers=listed(buyers),
                owed=number(owed, 1),
                material=lot[1],
                month=lot[2],
                has=number(has, 1),
            )
            yield Problem(text, "impossible", "contracts", contracts[0]["row"], "tonnes", (lot[0], *buyers))


def explain_least_stock(study: Study, short_t: dict[Yard, float]) -> list[Problem]:
    """With sound contracts, only a least stock can leave a study without a plan."""
    stock = study.keyed("stock")
    problems: dict[int, Problem] = {}
    for (buyer, material, month), tonnes in short_t.items():
        text = _(
            "{buyer} cannot keep its least stock of {material} in month {month}: the supply within reach, "
            "after other stocks and contracts, falls {tonnes} t short."
        ).format(buyer=buyer, material=material, month=month, tonnes=number(tonnes, 1))
        row = stock[buyer, material, month]["row"]
        problems.setdefault(row, Problem(text, "impossible", "stock", row, "min_t", (buyer,)))
    return list(problems.values())
