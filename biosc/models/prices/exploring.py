"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.base import Candidate, Tables, Uncertainty
from biosc.models.prices.market import pairs
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=("supply.tonnes",),
    prices=("offers.offer_usd_per_t", "market.haul_usd_per_t_km"),
    demand=("demand.tonnes", "power.capacity_mw"),
    others=("market.floor_usd_per_t", "stock.holding_usd_per_t"),
    shortfalls=("unmet_t", "unmet_mwh"),
)
_SHARE = 0.25


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    used = set(zip(tables["flows"]["from"], tables["flows"]["to"], strict=True))
    for supplier, buyer in pairs(study):
        if (supplier, buyer) not in used and _wanted_lots(study, supplier, buyer):
            label = _("{buyer} buys a quarter of what {supplier} has for it").format(buyer=buyer, supplier=supplier)
            yield Candidate(f"{supplier}/{buyer}", label, (supplier, buyer), partial(_contracted, supplier, buyer))


def _wanted_lots(study: Study, supplier: str, buyer: str) -> dict[tuple[str, int], float]:
    lots = {key[1:]: row["tonnes"] for key, row in study.keyed("supply").items() if key[0] == supplier}
    return {lot: tonnes for lot, tonnes in lots.items() if tonnes and (buyer, *lot) in study.keyed("offers")}


def _contracted(supplier: str, buyer: str, study: Study) -> Study:
    contracts = study.tables["contracts"]
    others = contracts[(contracts["from"] != supplier) | (contracts["to"] != buyer)].to_dict("records")
    rows = [
        {"from": supplier, "to": buyer, "material": material, "month": month, "tonnes": _SHARE * tonnes}
        for (material, month), tonnes in _wanted_lots(study, supplier, buyer).items()
    ]
    return study.with_table("contracts", others + rows)
