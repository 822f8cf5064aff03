"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from biosc.i18n import _
from biosc.models.common.base import Candidate, Uncertainty
from biosc.models.common.results import Tables, plan_rows
from biosc.models.prices.market import pairs
from biosc.models.prices.outputs import Flow
from biosc.models.prices.tables import Contract, Demand, MarketTerms, Offer, PowerPlant, Supply, Yard
from biosc.study.rows import SiteId, cells_of, name_of, path_of
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=(path_of(Supply.tonnes),),
    prices=(path_of(Offer.offer_usd_per_t), path_of(MarketTerms.haul_usd_per_t_km)),
    demand=(path_of(Demand.tonnes), path_of(PowerPlant.capacity_mw)),
    others=tuple(map(path_of, (MarketTerms.floor_usd_per_t, Supply.own_floor_usd_per_t, Yard.holding_usd_per_t))),
    shortfalls=("unmet_t", "unmet_mwh"),
)
_FORCED_SHARE = 0.25


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    """Each supplier and buyer that could trade, and in this plan do not."""
    trading = {(flow.origin, flow.destination) for flow in plan_rows(tables, Flow)}
    for supplier, buyer in pairs(study):
        if (supplier, buyer) not in trading and _wanted_supply(study, supplier, buyer):
            label = _("{buyer} buys a quarter of what {supplier} has for it").format(buyer=buyer, supplier=supplier)
            yield Candidate(f"{supplier}/{buyer}", label, (supplier, buyer), partial(_contracted, supplier, buyer))


def _wanted_supply(study: Study, supplier: SiteId, buyer: SiteId) -> list[Supply]:
    """What a supplier has that a buyer offers for."""
    own = [supply for supply in study.keyed(Supply).values() if supply.site == supplier and supply.tonnes]
    return [supply for supply in own if (buyer, supply.material, supply.month) in study.keyed(Offer)]


def _contracted(supplier: SiteId, buyer: SiteId, study: Study) -> Study:
    """The study with new contracts between the two, in place of any that they have."""
    contracts = study.table("contracts")
    from_supplier = contracts[name_of(Contract.origin)] == supplier
    to_buyer = contracts[name_of(Contract.destination)] == buyer
    others = contracts[~(from_supplier & to_buyer)].to_dict("records")
    forced = [
        Contract(
            origin=supplier,
            destination=buyer,
            material=supply.material,
            month=supply.month,
            tonnes=_FORCED_SHARE * supply.tonnes,
        )
        for supply in _wanted_supply(study, supplier, buyer)
    ]
    return study.with_table("contracts", [*others, *map(cells_of, forced)])


def bids(study: Study) -> pd.DataFrame:
    """Each delivered offer with its material's haulage and floor price, for the netback surface."""
    rows = []
    for offer in study.keyed(Offer).values():
        terms = study.keyed(MarketTerms)[offer.material, offer.month]
        where = offer.site, offer.material, offer.month
        rows.append((*where, offer.offer_usd_per_t, terms.haul_usd_per_t_km, terms.floor_usd_per_t))
    return pd.DataFrame(rows, columns=["site", "material", "period", "offer", "haul_usd_per_t_km", "floor"])
