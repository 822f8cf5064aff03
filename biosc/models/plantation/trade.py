"""The sawmills' by-products for sale, and each plant site's income and costs in a plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.common.auditing import sums
from biosc.models.common.base import Distances
from biosc.models.common.results import Build, Flow, Tables, plan_rows
from biosc.models.common.trade import Account, Lot, Sale, Supplied, Trade, yearly_lots
from biosc.models.plantation.outputs import BOUGHT, SOLD, USES, Feed, Planted
from biosc.models.plantation.region import Region, read_region
from biosc.models.plantation.tables import Material, Supply
from biosc.study.rows import SiteId, path_of
from biosc.study.study import Study


def _lots(study: Study) -> list[Lot]:
    materials = study.keyed(Material)
    supplied = (
        Supplied(one.site, one.material, one.tonnes, one.usd_per_t, materials[one.material].haul_usd_per_t_km)
        for one in study.keyed(Supply).values()
    )
    return yearly_lots(study, supplied)


def _deliveries(region: Region, tables: Tables) -> Iterator[tuple[Flow, float]]:
    """Each flow of biomass, and its price. A stand belongs to the investor, so its wood goes at what it cost."""
    flows = [flow for flow in plan_rows(tables, Flow) if flow.material != region.pellets]
    shipped_t = sums((flow.origin, flow.tonnes) for flow in flows)
    planted = {(one.site, one.regime, one.period) for one in plan_rows(tables, Planted)}
    growing_usd = {
        one.stand: sum(usd for _year, _item, usd in one.costs())
        for one in region.plantings
        if (one.stand, one.regime.id, one.year) in planted
    }
    for flow in flows:
        if flow.origin in growing_usd:
            yield flow, growing_usd[flow.origin] / shipped_t[flow.origin]
        else:
            yield flow, region.price_usd_per_t((flow.origin, flow.material, flow.period))


def _sales(study: Study, tables: Tables) -> Iterator[Sale]:
    for flow, usd_per_t in _deliveries(read_region(study, Distances({})), tables):
        yield Sale(flow.origin, flow.material, flow.tonnes, flow.tonnes * usd_per_t)


def _accounts(study: Study, tables: Tables) -> dict[SiteId, Account]:
    region = read_region(study, Distances({}))
    accounts: dict[SiteId, Account] = defaultdict(Account)
    for flow, usd_per_t in _deliveries(region, tables):
        accounts[flow.destination].bought_t += flow.tonnes
        accounts[flow.destination].biomass_usd += flow.tonnes * usd_per_t + flow.cost
    for site, usd in _plant_costs(region, tables):
        accounts[site].other_usd += usd
    for site, account in accounts.items():
        _add_income(region, tables, site, account)
    return accounts


def _plant_costs(region: Region, tables: Tables) -> Iterator[tuple[SiteId, float]]:
    for build in plan_rows(tables, Build):
        years_standing = region.years[-1] - build.period + 1
        yield build.site, build.investment_usd + years_standing * region.technologies[build.technology].fixed_usd
    process_of = {plant.id: process for process in region.processes for plant in process.technologies}
    for feed in plan_rows(tables, Feed):
        process = process_of[feed.technology]
        yield feed.site, process.variable_usd * process.makes[process.product][feed.material] * feed.tonnes


def _add_income(region: Region, tables: Tables, site: SiteId, account: Account) -> None:
    """Its sales, with the energy that it buys and the haulage of its pellets."""
    income_usd = sold_mwh = pellets_t = 0.0
    for energy, declared in USES.items():
        for use in plan_rows(tables, declared):
            if (use.site, use.use) == (site, SOLD):
                sold_mwh += use.mwh
                income_usd += use.mwh * region.energy[site, use.period].sold_at(energy)
            elif (use.site, use.use) == (site, BOUGHT):
                account.other_usd += use.mwh * region.energy[site, use.period].bought_at(energy)
    for flow in plan_rows(tables, Flow):
        if flow.origin == site:
            pellets_t += flow.tonnes
            income_usd += flow.tonnes * region.markets[flow.destination, flow.period].usd_per_t
            account.other_usd += flow.cost
    account.income_usd = income_usd
    if sold_mwh and pellets_t:
        account.output, account.unit = account.bought_t, N_("t of biomass")
    else:
        account.output, account.unit = (pellets_t, "t") if pellets_t else (sold_mwh, "MWh")


TRADE = Trade(
    lots=_lots,
    sales=_sales,
    accounts=_accounts,
    inputs=tuple(map(path_of, (Supply.tonnes, Supply.usd_per_t, Material.haul_usd_per_t_km))),
    about_lots=N_("The lots are the sawmills' by-products in a mean year. Stands are left out: none is planted yet."),
    about_accounts=N_(
        "Other costs are investment, operation, energy bought and the haulage of pellets. A stand's wood is charged "
        "at what it cost to grow. Nothing is discounted, so a margin above zero is not yet an NPV above zero."
    ),
)
