"""The bagasse that the tributaries can spare, and what each plant pays to fetch it."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.bagasse.outputs import Energy, Flow
from biosc.models.bagasse.province import surplus_per_t_cane
from biosc.models.bagasse.tables import BAGASSE, BIO_POWER, TRIBUTARY, Mill
from biosc.models.common.haulage.tables import Band
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.results import Tables, plan_rows
from biosc.models.common.trade import Account, Lot, Sale, Trade
from biosc.study.rows import SiteId, path_of
from biosc.study.study import Study


def _lots(study: Study) -> Iterator[Lot]:
    tariffs, tributaries = Tariffs(study), set(study.site_ids(TRIBUTARY))
    for mill in study.keyed(Mill).values():
        surplus_t = mill.cane_t * surplus_per_t_cane(study)
        if mill.site in tributaries and surplus_t > 0:
            yield Lot(mill.site, BAGASSE, surplus_t, 0, tariffs.rates(), tariffs.agreed_from(mill.site))


def _sales(study: Study, tables: Tables) -> Iterator[Sale]:
    return (Sale(flow.origin, BAGASSE, flow.tonnes, 0) for flow in plan_rows(tables, Flow))


def _accounts(study: Study, tables: Tables) -> dict[SiteId, Account]:
    accounts: dict[SiteId, Account] = defaultdict(Account)
    plants = set(study.site_ids(BIO_POWER))
    for energy in plan_rows(tables, Energy):
        if energy.site in plants:
            accounts[energy.site] = Account(output=energy.offseason_mwh, unit="MWh")
    for flow in plan_rows(tables, Flow):
        accounts[flow.destination].bought_t += flow.tonnes
        accounts[flow.destination].biomass_usd += flow.cost
    return accounts


TRADE = Trade(
    lots=_lots,
    sales=_sales,
    accounts=_accounts,
    inputs=tuple(map(path_of, (Mill.cane_t, Band.fixed_usd_per_t, Band.usd_per_t_km))),
    about_lots=N_("The lots are the tributaries' surplus bagasse, which costs only its haulage."),
    about_accounts=N_(
        "Bagasse has no price, so the only cost is haulage. A plant's output is what it sends to the grid out of "
        "season, from its own surplus too."
    ),
)
