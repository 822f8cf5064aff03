"""The fields' cane and straw, and each mill's costs in a plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.cogeneration.outputs import Operation
from biosc.models.cogeneration.tables import Crop
from biosc.models.common.haulage.outputs import SeasonFlow
from biosc.models.common.haulage.tables import Band
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.results import Tables, plan_rows
from biosc.models.common.trade import Account, Lot, Sale, Trade
from biosc.study.rows import SiteId, path_of
from biosc.study.study import Study


def _lots(study: Study) -> Iterator[Lot]:
    tariffs = Tariffs(study)
    for crop in study.keyed(Crop).values():
        if crop.tonnes:
            haulage = tariffs.rates(crop.material), tariffs.agreed_from(crop.site, crop.material)
            yield Lot(crop.site, crop.material, crop.tonnes, crop.usd_per_t, *haulage)


def _gathering_usd(study: Study, flow: SeasonFlow) -> float:
    """Nothing for what one mill sends to another."""
    crop = study.keyed(Crop).get((flow.origin, flow.material))
    return flow.tonnes * crop.usd_per_t if crop else 0


def _sales(study: Study, tables: Tables) -> Iterator[Sale]:
    for flow in plan_rows(tables, SeasonFlow):
        if (flow.origin, flow.material) in study.keyed(Crop):
            yield Sale(flow.origin, flow.material, flow.tonnes, _gathering_usd(study, flow))


def _accounts(study: Study, tables: Tables) -> dict[SiteId, Account]:
    accounts: dict[SiteId, Account] = defaultdict(Account)
    for mill in plan_rows(tables, Operation):
        accounts[mill.site] = Account(output=max(mill.grid_mwh, 0), unit="MWh")
    for flow in plan_rows(tables, SeasonFlow):
        accounts[flow.destination].bought_t += flow.tonnes
        accounts[flow.destination].biomass_usd += _gathering_usd(study, flow) + flow.cost
    return accounts


TRADE = Trade(
    lots=_lots,
    sales=_sales,
    accounts=_accounts,
    inputs=tuple(map(path_of, (Crop.tonnes, Crop.usd_per_t, Band.fixed_usd_per_t, Band.usd_per_t_km))),
    about_lots=N_("The lots are the fields' cane and straw, at their cost of gathering. Bagasse is left out."),
    about_accounts=N_(
        "The costs are gathering and haulage, that of the cane too. They leave out plants, depots and trucks, "
        "and nothing is earned from sugar. A mill's output is what it sends to the grid."
    ),
)
