"""What does a new buyer do to prices? A planned plant bids against the region's buyers, and is judged at the result."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from biosc.analysis import carrying
from biosc.analysis.batch import Batch
from biosc.analysis.carrying import Carried, Intake
from biosc.analysis.earnings import accounts_of
from biosc.analysis.lots import made_up_warning
from biosc.analysis.result import Analysis
from biosc.errors import BioscError, InputError, raise_errors
from biosc.i18n import N_, _, number
from biosc.models.common.auditing import sums
from biosc.models.common.columns import MATERIAL
from biosc.models.common.results import plan_rows, plan_tables, ratio
from biosc.models.common.trade import LotKey
from biosc.models.plantation.tables import Supply
from biosc.models.prices.outputs import MeanPrice, Operation
from biosc.models.prices.tables import Offer
from biosc.planning.guidance import entries
from biosc.planning.keeping import investments_of
from biosc.planning.plan import Plan
from biosc.study.digests import study_digest
from biosc.study.names import names_of
from biosc.study.rows import MaterialId, Row, SiteId, column
from biosc.study.study import Study
from biosc.study.validation import validate

QUESTION = N_("What does a new buyer do to prices?")
_MEAN_PRICE = "mean_price_usd_per_t"


class Rival(
    Row, table="buyers", label=N_("Buyers"), help=N_("Over the price study's months, without and with the plant.")
):
    site: SiteId = column(N_("Id"))
    name: str = column(N_("Buyer"))
    before_usd_per_t: float | None = column(N_("Delivered, before"), unit="USD/t")
    after_usd_per_t: float | None = column(N_("Delivered, after"), unit="USD/t")
    before_t: float = column(N_("Bought before"), unit="t")
    after_t: float = column(N_("Bought after"), unit="t")
    extra_usd: float | None = column(N_("Pays more"), unit="USD")


class LotPrice(Row, table="prices", label=N_("Prices"), help=N_("At each sawmill. A lot that sells nothing has none.")):
    site: SiteId = column(N_("Supplier"), refers="sites")
    material: MaterialId = column(MATERIAL)
    planned_usd_per_t: float = column(N_("Planned"), unit="USD/t")
    before_usd_per_t: float | None = column(N_("Market, before"), unit="USD/t")
    after_usd_per_t: float | None = column(N_("Market, after"), unit="USD/t")
    plant_usd_per_t: float = column(N_("For the plant"), unit="USD/t")


def new_buyer(
    batch: Batch, market: Study, site: SiteId | None = None, offer_usd_per_t: float | None = None
) -> Analysis:
    """`plans` are the present one, and the price study's without the plant and with it."""
    carrying.refuse_unlike(batch.study, market)
    if offer_usd_per_t is not None and not 0 <= offer_usd_per_t < math.inf:
        raise InputError(_("The offer is a number from zero up."))
    raise_errors(validate(market))
    present, study = batch.planned(), batch.study
    intake = carrying.intake_of(present, site)
    carried = carrying.carry(study, intake, market, offer_usd_per_t)
    before, after = (
        Batch(one, batch.workers, batch.monitor, resume=batch.resume).planned() for one in (market, carried.market)
    )
    if broken := before.violations + after.violations:
        raise BioscError(broken[0])
    gate_prices = carrying.gate_prices(carried, after, batch.monitor)
    key = study_digest(carrying.repriced(study, gate_prices))
    variants = {key: partial(carrying.repriced, study, gate_prices)}
    outcome = batch.run(variants, _("Solving at those prices"), kept=investments_of(present))[key]
    rivals = list(_rivals(before, after, carried.buyer))
    figures = {
        "site": intake.site,
        "price_before": before.kpis[_MEAN_PRICE],
        "price_after": after.kpis[_MEAN_PRICE],
        "others_extra_usd": math.fsum(rival.extra_usd or 0 for rival in rivals),
        "npv_planned": present.objective,
        "npv_at_those_prices": outcome.objective,
    }
    answer = [_answer(study, figures), *_shortfalls(before, after), *made_up_warning(entries(study) + entries(market))]
    notes = [*carried.notes, *_notes(intake, carried, before, after), *batch.notes()]
    declared = Rival, LotPrice
    tables = plan_tables(declared, [*rivals, *_lot_prices(study, intake, carried, gate_prices, before, after)])
    return Analysis(study, tables, figures, notes, [present, before, after], QUESTION, " ".join(answer), declared)


def _rivals(before: Plan, after: Plan, newcomer: SiteId) -> Iterator[Rival]:
    """A buyer pays more by the rise in its delivered cost, on what it still buys."""
    earlier, names = accounts_of(before), names_of(after.study, "sites")
    for site, now in accounts_of(after).items():
        then = None if site == newcomer else earlier[site]
        then_usd_per_t = ratio(then.biomass_usd, then.bought_t) if then else None
        yield Rival(
            site=site,
            name=names[site],
            before_usd_per_t=then_usd_per_t,
            after_usd_per_t=ratio(now.biomass_usd, now.bought_t),
            before_t=then.bought_t if then else 0,
            after_t=now.bought_t,
            extra_usd=None if then_usd_per_t is None else now.biomass_usd - then_usd_per_t * now.bought_t,
        )


def _lot_prices(
    study: Study, intake: Intake, carried: Carried, gate_prices: dict[LotKey, float], before: Plan, after: Plan
) -> Iterator[LotPrice]:
    means = [{(one.site, one.material): one for one in plan_rows(plan.tables, MeanPrice)} for plan in (before, after)]

    def market_price(lot: LotKey, sold: dict[LotKey, MeanPrice]) -> float | None:
        counterpart = carried.counterparts[lot]
        keys = [(counterpart.site, material) for material in counterpart.materials]
        parts = [sold[key] for key in keys if key in sold]
        return ratio(sum(part.price * part.tonnes for part in parts), sum(part.tonnes for part in parts))

    for lot, usd_per_t in gate_prices.items():
        if planned := study.keyed(Supply).get((*lot, intake.year)):
            yield LotPrice(
                site=planned.site,
                material=planned.material,
                planned_usd_per_t=planned.usd_per_t,
                before_usd_per_t=market_price(lot, means[0]),
                after_usd_per_t=market_price(lot, means[1]),
                plant_usd_per_t=usd_per_t,
            )


def _answer(study: Study, figures: dict[str, Any]) -> str:
    def shown(name: str, decimals: int = 0) -> str:
        return "–" if figures[name] is None else number(figures[name], decimals)

    text = _(
        "With the plant at {site} bidding, the suppliers' mean price goes from {before} to {after} USD/t, "
        "and at those prices the plan's NPV is {npv} USD instead of {planned}."
    )
    if figures["others_extra_usd"] >= 0:
        others = _("The other buyers pay {usd} USD more.")
    else:
        others = _("The other buyers pay {usd} USD less.")
    first = text.format(
        site=names_of(study, "sites")[figures["site"]],
        before=shown("price_before", 2),
        after=shown("price_after", 2),
        npv=shown("npv_at_those_prices"),
        planned=shown("npv_planned"),
    )
    return f"{first} {others.format(usd=number(abs(figures['others_extra_usd'])))}"


def _shortfalls(before: Plan, after: Plan) -> list[str]:
    """A sentence, if there is not enough for everybody."""
    earlier, later = (
        sums((month.site, month.unmet_t + month.unmet_mwh) for month in plan_rows(plan.tables, Operation))
        for plan in (before, after)
    )
    names = names_of(after.study, "sites")
    short = [names[site] for site, unmet in later.items() if unmet > earlier.get(site, 0) + 1]
    return (
        [_("There is not enough for all, and these go short: {sites}.").format(sites="; ".join(short))] if short else []
    )


def _notes(intake: Intake, carried: Carried, before: Plan, after: Plan) -> list[str]:
    offers = sorted({one.offer_usd_per_t for one in carried.market.rows(Offer) if one.site == carried.buyer})
    text = _(
        "The plant is taken to need what it buys in year {year}, evenly by month, and to offer {offers} USD/t."
        " It is served first."
    )
    range_text = "–".join(dict.fromkeys(number(usd, 2) for usd in (offers[0], offers[-1])))
    notes = [
        text.format(year=intake.year, offers=range_text),
        _("The NPV keeps the plan's plants and plantings, and has those prices in every year, for all that it buys."),
    ]
    if {before.status, after.status} != {"optimal"}:
        notes.append(
            _("The price study ran out of time, so its prices are those of a plan that is not proven optimal.")
        )
    return notes
