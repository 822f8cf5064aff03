"""The biomass that a study has for sale, and what it costs at some distance."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from biosc.analysis.result import refuse_no_plan
from biosc.errors import InputError, raise_errors
from biosc.i18n import _, fold, listed
from biosc.models.common.trade import Lot, LotKey, Rate, Trade, haul_usd_per_t, plan_years
from biosc.models.registry import MODELS
from biosc.planning.guidance import Entry, entries
from biosc.planning.plan import Plan
from biosc.study.names import thing_names
from biosc.study.study import Study
from biosc.study.validation import validate

# Less than this is the solver's rounding.
_CRUMB_T = 0.01


def trade_of(study: Study) -> Trade:
    """Raises `InputError` for a model that declares none."""
    if not (trade := MODELS[study.model].trade):
        raise InputError(_("This model says nothing of what is bought and sold."))
    return trade


def lots_on_offer(study: Study, materials: Collection[str] = (), used_by: Plan | None = None) -> list[Lot]:
    """The study's lots of some materials, by id or by name, less what a plan takes of them in a mean year."""
    raise_errors(validate(study))
    lots = list(trade_of(study).lots(study))
    if not lots:
        raise InputError(_("No supplier has any tonnes yet. Import a list of them, or add them on the map."))
    if materials:
        wanted = {_material_named(study, lots, text) for text in materials}
        lots = [lot for lot in lots if lot.material in wanted]
    if used_by is None:
        return lots
    sold_t = sold_tonnes(used_by)
    left = (replace(lot, tonnes=lot.tonnes - sold_t[lot.site, lot.material] / plan_years(study)) for lot in lots)
    return [lot for lot in left if lot.tonnes > _CRUMB_T]


def sold_tonnes(plan: Plan) -> dict[LotKey, float]:
    """What a plan takes of each lot, over all its periods. Zero for any other."""
    refuse_no_plan(plan)
    tonnes: dict[LotKey, float] = defaultdict(float)
    for sale in trade_of(plan.study).sales(plan.study, plan.tables):
        tonnes[sale.site, sale.material] += sale.tonnes
    return tonnes


def _material_named(study: Study, lots: list[Lot], text: str) -> str:
    ids, names = list(dict.fromkeys(lot.material for lot in lots)), thing_names(study)
    if text in ids:
        return text
    for id in ids:
        if fold(text) in (fold(id), fold(names.get(id, id))):
            return id
    raise InputError(_("“{text}” is not one of: {choices}.").format(text=text, choices=listed(ids, 30)))


def delivered_usd_per_t(lots: Sequence[Lot], km: np.ndarray, charged_km: np.ndarray) -> np.ndarray:
    """Price and haulage, for distances whose last axis is the lots. NaN where a lot cannot be hauled."""
    alike: dict[tuple[Rate, ...], list[int]] = defaultdict(list)
    for at, lot in enumerate(lots):
        alike[lot.rates].append(at)
    haulage = np.empty_like(km)
    for rates, some in alike.items():
        haulage[..., some] = haul_usd_per_t(rates, km[..., some], charged_km[..., some])
    return np.asarray(haulage + np.array([lot.usd_per_t for lot in lots], km.dtype))


def made_up_inputs(study: Study) -> list[Entry]:
    """The placeholders among the tonnes, prices and haulage rates."""
    inputs = trade_of(study).inputs
    return [one for one in entries(study) if f"{one.placeholder.table}.{one.placeholder.column}" in inputs]


def made_up_warning(made_up: Sequence[Entry]) -> list[str]:
    """A sentence, if there is anything to warn of."""
    labels = list(dict.fromkeys(_(entry.column.label) for entry in made_up))
    text = _("This rests on figures that biosc made up: {inputs}.")
    return [text.format(inputs=listed(labels, 4))] if labels else []


def notes_on_lots(study: Study, lots: Sequence[Lot], is_unused_only: bool) -> list[str]:
    """What the reader should know of these lots."""
    notes = [_(trade_of(study).about_lots)]
    if is_unused_only:
        notes.append(_("What the present plan already uses is left out."))
    if len({lot.material for lot in lots}) > 1:
        notes.append(_("Tonnes of different materials are added up as they are hauled, with their water."))
    if plan_years(study) < 1:
        text = _("The study's {count} months are scaled up to a year.")
        notes.append(text.format(count=len(study.periods)))
    return notes


def refuse_bad_need(need_t: float) -> None:
    if not 0 < need_t < np.inf:
        raise InputError(_("The need is a number of tonnes a year, above zero."))


def usual_need(available_t: float) -> float:
    """A need to start from: a quarter of what there is, as a round figure."""
    return float(f"{available_t / 4:.2g}") or 1
