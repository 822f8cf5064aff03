"""Who earns what? A plan's money, supplier by supplier and buyer by buyer. It needs no further solve."""

import math
from collections import defaultdict
from collections.abc import Mapping

from biosc.analysis.lots import made_up_warning, sold_tonnes, trade_of
from biosc.analysis.result import Analysis, refuse_no_plan
from biosc.errors import InputError
from biosc.i18n import N_, _, listed, ngettext, number
from biosc.models.common.results import plan_tables, ratio
from biosc.models.common.trade import Account, plan_years
from biosc.planning.guidance import entries
from biosc.planning.plan import Plan
from biosc.study.names import names_of
from biosc.study.periods import is_monthly
from biosc.study.rows import Row, SiteId, column

QUESTION = N_("Who earns what?")
_MOST_IN_THE_ANSWER = 3

BySite = Mapping[SiteId, float]


class Buyer(Row, table="buyers", label=N_("Buyers"), help=N_("Over the whole plan.")):
    site: SiteId = column(N_("Buyer"), refers="sites")
    bought_t: float = column(N_("Bought"), unit="t")
    delivered_usd_per_t: float | None = column(N_("Delivered cost"), unit="USD/t")
    biomass_usd: float = column(N_("Biomass"), unit="USD")
    other_usd: float = column(N_("Other costs"), unit="USD")
    output: float = column(N_("Production"))
    unit: str = column(N_("Unit"))
    cost_per_unit: float | None = column(N_("Cost"), unit=N_("USD/unit"))
    price_per_unit: float | None = column(N_("Sells at"), unit=N_("USD/unit"))
    margin_per_unit: float | None = column(N_("Margin"), unit=N_("USD/unit"))
    margin_usd: float | None = column(N_("Margin"), unit="USD")


class Supplier(Row, table="suppliers", label=N_("Suppliers"), help=N_("Over the whole plan, the best paid first.")):
    site: SiteId = column(N_("Supplier"), refers="sites")
    sold_t: float = column(N_("Sold"), unit="t")
    usd_per_t: float | None = column(N_("Mean price"), unit="USD/t")
    income_usd: float = column(N_("Income"), unit="USD")
    unsold_t: float = column(N_("Unsold"), unit="t")


def accounts_of(plan: Plan) -> Mapping[SiteId, Account]:
    """Each buyer's sums. Raises `BioscError` where no plan was found."""
    refuse_no_plan(plan)
    return trade_of(plan.study).accounts(plan.study, plan.tables)


def earnings(plan: Plan, prices: BySite | None = None, costs: BySite | None = None) -> Analysis:
    """`prices` are what buyers sell a unit of their output for, and `costs` what else a unit costs them."""
    accounts = accounts_of(plan)
    prices, costs = (_by_buyer(plan, accounts, given or {}) for given in (prices, costs))
    buyers = [_buyer(site, account, prices.get(site), costs.get(site, 0)) for site, account in accounts.items()]
    buyers.sort(key=lambda buyer: -buyer.biomass_usd)
    suppliers = sorted(_suppliers(plan), key=lambda one: (-one.income_usd, -one.sold_t))
    figures = {
        "biomass_usd": math.fsum(buyer.biomass_usd for buyer in buyers),
        "income_usd": math.fsum(one.income_usd for one in suppliers),
        "unsold_t": math.fsum(one.unsold_t for one in suppliers),
    }
    # A buyer whose price was typed is the one that was asked about.
    with_margin = [one for one in buyers if one.margin_per_unit is not None and (one.site in prices or not prices)]
    # A model that knows a buyer's income knows all its costs too.
    complete = {site for site, account in accounts.items() if account.income_usd is not None or site in costs}
    answer = [
        _totals_text(plan, figures),
        *(_margin_text(plan, one, one.site in complete) for one in with_margin[:_MOST_IN_THE_ANSWER]),
        *made_up_warning(entries(plan.study)),
    ]
    notes = [_(trade_of(plan.study).about_accounts)]
    if plan.status != "optimal":
        notes.append(_("The plan is not proven optimal."))
    declared = Buyer, Supplier
    tables = plan_tables(declared, [*buyers, *suppliers])
    return Analysis(plan.study, tables, figures, notes, [plan], QUESTION, " ".join(answer), declared)


def _by_buyer(plan: Plan, accounts: Mapping[SiteId, Account], given: BySite) -> dict[SiteId, float]:
    found = {plan.study.active_site(site): usd for site, usd in given.items()}
    for site, usd in found.items():
        if site not in accounts:
            raise InputError(
                _("{site} is not one of the buyers: {buyers}.").format(site=site, buyers=listed([*accounts]))
            )
        if not 0 <= usd < math.inf:
            raise InputError(_("A price or a cost for {site} is a number from zero up.").format(site=site))
    return found


def _buyer(site: SiteId, account: Account, price: float | None, further_cost: float) -> Buyer:
    other_usd = account.other_usd + further_cost * account.output
    cost_usd = account.biomass_usd + other_usd
    income_usd = account.income_usd if price is None else price * account.output
    return Buyer(
        site=site,
        bought_t=account.bought_t,
        delivered_usd_per_t=ratio(account.biomass_usd, account.bought_t),
        biomass_usd=account.biomass_usd,
        other_usd=other_usd,
        output=account.output,
        unit=account.unit,
        cost_per_unit=ratio(cost_usd, account.output),
        price_per_unit=None if income_usd is None else ratio(income_usd, account.output),
        margin_per_unit=None if income_usd is None else ratio(income_usd - cost_usd, account.output),
        margin_usd=None if income_usd is None else income_usd - cost_usd,
    )


def _suppliers(plan: Plan) -> list[Supplier]:
    trade, sold_of_lot = trade_of(plan.study), sold_tonnes(plan)
    sold_t: dict[SiteId, float] = defaultdict(float)
    income_usd, unsold_t = sold_t.copy(), sold_t.copy()
    for sale in trade.sales(plan.study, plan.tables):
        sold_t[sale.site] += sale.tonnes
        income_usd[sale.site] += sale.usd
    for lot in trade.lots(plan.study):
        unsold_t[lot.site] += max(
            round(lot.tonnes * plan_years(plan.study) - sold_of_lot[lot.site, lot.material], 3), 0
        )
    return [
        Supplier(
            site=site,
            sold_t=sold_t[site],
            usd_per_t=ratio(income_usd[site], sold_t[site]),
            income_usd=income_usd[site],
            unsold_t=unsold_t[site],
        )
        for site in unsold_t | sold_t
    ]


def _totals_text(plan: Plan, figures: Mapping[str, float]) -> str:
    count = len(plan.study.periods)
    if is_monthly(plan.study):
        span = ngettext("In {count} month", "In {count} months", count)
    else:
        span = ngettext("In {count} year", "In {count} years", count)
    text = _(
        "{span} the buyers pay {biomass_usd} USD for their biomass, haulage included; "
        "the suppliers get {income_usd} USD of it, and are left with {unsold_t} t."
    )
    return text.format(span=span.format(count=count), **{name: number(value) for name, value in figures.items()})


def _margin_text(plan: Plan, buyer: Buyer, has_all_costs: bool) -> str:
    margin = buyer.margin_per_unit or 0
    if margin >= 0 and not has_all_costs:
        text = _(
            "At {price} USD/{unit}, {site} spends {cost} on biomass, "
            "which leaves {margin} USD/{unit} for its capital, labour and upkeep."
        )
    elif margin >= 0:
        text = _("At {price} USD/{unit}, {site} covers costs of {cost} and keeps {margin} USD/{unit}.")
    else:
        text = _("At {price} USD/{unit}, {site} does not cover costs of {cost}, and loses {margin} USD/{unit}.")
    return text.format(
        site=names_of(plan.study, "sites")[buyer.site],
        unit=_(buyer.unit),
        price=number(buyer.price_per_unit or 0, 2),
        cost=number(buyer.cost_per_unit or 0, 2),
        margin=number(abs(margin), 2),
    )
