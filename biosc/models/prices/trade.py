"""What the suppliers have for sale, and each buyer's costs in a plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import InputError, Problem
from biosc.i18n import N_, _
from biosc.models.common.base import Distances
from biosc.models.common.results import Tables, plan_rows
from biosc.models.common.trade import Account, Lot, Sale, Supplied, Trade, yearly_lots
from biosc.models.prices.market import read_market
from biosc.models.prices.outputs import Flow, Operation, Stock
from biosc.models.prices.tables import MarketTerms, Offer, Supply
from biosc.study.rows import SiteId, path_of, table_of
from biosc.study.study import Study


def _lots(study: Study) -> list[Lot]:
    return yearly_lots(study, (_at_its_floor(study, one) for one in study.keyed(Supply).values() if one.tonnes))


def _at_its_floor(study: Study, supply: Supply) -> Supplied:
    terms = study.keyed(MarketTerms).get((supply.material, supply.month))
    if terms is None:
        text = _("needs a row for {material}.").format(material=supply.material)
        raise InputError([Problem(text, table=table_of(MarketTerms).name)])
    return Supplied(supply.site, supply.material, supply.tonnes, supply.floor_in(terms), terms.haul_usd_per_t_km)


def _sales(study: Study, tables: Tables) -> Iterator[Sale]:
    for flow in plan_rows(tables, Flow):
        yield Sale(flow.origin, flow.material, flow.tonnes, flow.tonnes * flow.price)


def _accounts(study: Study, tables: Tables) -> dict[SiteId, Account]:
    # With no distances there are no lots to work out, and only the buyers are wanted.
    market = read_market(study, Distances({}))
    accounts: dict[SiteId, Account] = defaultdict(Account)
    for flow in plan_rows(tables, Flow):
        account = accounts[flow.destination]
        account.bought_t += flow.tonnes
        account.biomass_usd += flow.tonnes * flow.price + flow.cost
        if market.materials[flow.material].type == "logs":
            offer = study.keyed(Offer)[flow.destination, flow.material, flow.period]
            account.other_usd += flow.tonnes * offer.chipping_usd_per_t
    for stock in plan_rows(tables, Stock):
        account, yard = accounts[stock.site], market.yards[stock.site, stock.material, stock.period]
        account.other_usd += stock.stock_t * yard.holding_usd_per_t
        account.output += stock.used_t * market.needs[stock.site, stock.period].output_per_t[stock.material]
    for month in plan_rows(tables, Operation):
        account = accounts[month.site]
        account.other_usd += month.heat_mwh * market.needs[month.site, month.period].heat_usd_per_mwh
        account.unit = "MWh" if month.site in market.power_plants else "t"
    return accounts


TRADE = Trade(
    lots=_lots,
    sales=_sales,
    accounts=_accounts,
    inputs=tuple(map(path_of, (Supply.tonnes, MarketTerms.floor_usd_per_t, MarketTerms.haul_usd_per_t_km))),
    about_lots=N_("Each lot is at its floor price. Where buyers compete for it, it costs more."),
    about_accounts=N_(
        "Other costs are chipping, holding and drying. They leave out penalties, and the plant's own capital, labour "
        "and upkeep. A factory's output is the biomass that it uses, after drying."
    ),
)
