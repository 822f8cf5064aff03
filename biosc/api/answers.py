"""What biomass costs at a place, who earns what, and at what value it pays. Each result has a plain `answer`."""

from collections.abc import Mapping, Sequence

from biosc.analysis import break_even as breaking_even
from biosc.analysis import carrying, supply_region
from biosc.analysis import earnings as earning
from biosc.analysis import new_buyer as bidding
from biosc.analysis import supply as curves
from biosc.analysis.inputs import find_input
from biosc.analysis.result import Analysis
from biosc.api.analyses import Workforce, batch_of, study_to_analyse
from biosc.api.studies import FilePath, solve
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.study.study import Study


def supply(
    study: Plan | Study | FilePath,
    place: str | tuple[float, float] | None = None,
    need: float | None = None,
    *,
    materials: Sequence[str] = (),
    unused: bool = False,
    scenario: str | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """The supply curve of a place or, with no place, the cost of one need all over the region.

    `place` is a site, a town or (lat, lon). `need` is in tonnes a year, by default a quarter of all there is.
    `unused` leaves out what the plan takes; only that needs a solve, unless a plan is given.

        found = biosc.supply("entre-rios-prices", (-31.4, -58.1), 30_000)
        found.figures["mean_usd_per_t"], found.tables["curve"]
    """
    monitor, plan = monitor or Monitor(), None
    if unused or isinstance(study, Plan):
        plan = _plan_of(study, scenario, monitor)
        chosen = plan.study
    else:
        chosen = study_to_analyse(study, scenario, monitor)
    materials, used_by = [materials] if isinstance(materials, str) else materials, plan if unused else None
    if place is None:
        found = supply_region.gather(supply_region.survey(chosen, monitor, materials, used_by), need)
    else:
        where = curves.place_named(chosen, place if isinstance(place, str) else "{:.7f}, {:.7f}".format(*place))
        found = curves.meet_need(curves.supply_curve(chosen, where, monitor, materials, used_by), need)
    found.plans.extend([plan] if plan else [])
    return found


def _plan_of(source: Plan | Study | FilePath, scenario: str | None, monitor: Monitor | None) -> Plan:
    if isinstance(source, Plan):
        return source
    return solve(study_to_analyse(source, scenario, monitor), monitor=monitor)


def earnings(
    source: Plan | Study | FilePath,
    prices: Mapping[str, float] | None = None,
    costs: Mapping[str, float] | None = None,
    *,
    scenario: str | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Each buyer's costs and margin, and each supplier's income and unsold tonnes. A study is solved first.

    `prices` are what buyers sell a tonne or a MWh for, and `costs` what else one costs them, by site.

        biosc.earnings("entre-rios-prices", {"BP1": 130}).answer
    """
    return earning.earnings(_plan_of(source, scenario, monitor), prices, costs)


def break_even(
    study: Study | FilePath,
    input: str,
    plant: str | None = None,
    *,
    between: Sequence[float] | None = None,
    redesign: bool = False,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """The value of an input at which a `plant`, as `SITE/TECHNOLOGY`, is worth building, or else the NPV is zero.

    The NPV is that of the present design, unless the plan may `redesign`. `figures` has the `value`, and the
    interval from `low` to `high`; all are None where there is none `between` the ends of the search.

        biosc.break_even("entre-rios-plantations", "energy.heat_usd_per_mwh").figures["value"]
    """
    chosen = study_to_analyse(study, scenario, monitor)
    axis = breaking_even.search_axis(chosen, find_input(chosen, input), between)
    with batch_of(chosen, on, monitor) as batch:
        return breaking_even.break_even(batch, axis, plant, redesign)


def new_buyer(
    study: Study | FilePath,
    market: Study | FilePath,
    site: str | None = None,
    *,
    offer: float | None = None,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Carry a plantation study's plant into the price study `market`, and find the prices and its NPV at them.

    `site` is by default the plan's largest buyer of by-products, and `offer` what it bids for a delivered tonne.

        biosc.new_buyer("entre-rios-plantations", "entre-rios-prices").figures["npv_at_those_prices"]
    """
    other, chosen = study_to_analyse(market, None, monitor), study_to_analyse(study, scenario, monitor)
    carrying.refuse_unlike(chosen, other)
    with batch_of(chosen, on, monitor) as batch:
        return bidding.new_buyer(batch, other, site, offer)
