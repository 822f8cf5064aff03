"""How the present investments fare when supply, prices and demand are drawn from ranges."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from biosc.analysis.batch import Batch, refuse_many_runs
from biosc.analysis.inputs import Input, find_input, usual_inputs
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome
from biosc.analysis.sweeps import Axis
from biosc.errors import InputError
from biosc.i18n import N_, _, number
from biosc.models.common.shortfall_price import SHORTFALL_USD
from biosc.models.registry import MODELS, model_of
from biosc.planning.keeping import investments_of, unscreened
from biosc.planning.ordering import natural
from biosc.study.study import Study

QUESTION = N_("How would the plan fare in other years?")
DRAWS = 100
USUAL_RANGES = {"supply": (0.8, 1.2), "prices": (0.9, 1.1), "demand": (0.9, 1.1)}
# Less than this, in tonnes or MWh, is the solver's rounding.
_SHORT = 0.01

Ranges = dict[Input, tuple[float, float]]
# The ranges, the seed, whether each site has factors of its own, and the draw's number.
Draw = tuple[tuple[tuple[str, float, float], ...], int, bool, int]


def find_ranges(study: Study, given: Mapping[str, tuple[float, float]] | None) -> Ranges:
    """`supply`, `prices` and `demand` stand for the model's inputs of that kind."""
    ranges: Ranges = {}
    for name, (low, high) in (given or USUAL_RANGES).items():
        if not 0 <= low <= high < math.inf:
            raise InputError(
                _("{name}: a range of factors runs upward from zero or more, as in 0.8:1.2.").format(name=name)
            )
        group = getattr(MODELS[study.model].uncertainty, name) if name in USUAL_RANGES else None
        for one in [find_input(study, name)] if group is None else usual_inputs(study, group):
            Axis(one, (low, high), True).refuse_bad_values(study)
            ranges[one] = float(low), float(high)
    if not ranges:
        raise InputError(_("This study has none of those inputs to draw."))
    return ranges


def _drawn(study: Study, ranges: Ranges, seed: int, each_site: bool, draw: int) -> dict[Input, dict[str, float]]:
    """The factors by input and site. A draw depends on its own number alone, so more draws add to the earlier ones."""
    random = np.random.default_rng([seed, draw])
    sites = ["", *sorted(study.tables["sites"]["id"], key=natural)] if each_site else [""]
    return {
        one: dict(zip(sites, random.uniform(*ends, len(sites)).tolist(), strict=True)) for one, ends in ranges.items()
    }


def drawn_study(study: Study, ranges: Ranges, seed: int, each_site: bool, draw: int) -> Study:
    for one, factors in _drawn(study, ranges, seed, each_site, draw).items():
        study = one.scaled(study, factors.__getitem__ if each_site else factors[""])
    return unscreened(study)


def risk(batch: Batch, ranges: Ranges, draws: int = DRAWS, seed: int = 1, each_site: bool = False) -> Analysis:
    refuse_many_runs(draws)
    if seed < 0:
        raise InputError(_("The seed is a whole number from 0."))
    present, study = batch.planned(), batch.study
    model, named = model_of(study), tuple((str(one), *ends) for one, ends in ranges.items())

    def summary(outcomes: dict[Draw, Outcome]) -> Analysis:
        rows = []
        for (*_batch, draw), outcome in outcomes.items():
            factors = (
                {} if each_site else {str(one): by[""] for one, by in _drawn(study, ranges, seed, False, draw).items()}
            )
            short = any(
                (outcome.kpis.get(name) or 0) > _SHORT for name in (*model.uncertainty.shortfalls, SHORTFALL_USD)
            )
            known = short if outcome.objective is not None else outcome.status == "infeasible" or None
            rows.append({"draw": draw, **factors, **outcome.row, "shortfall": known, **outcome.kpis})
        frame = pd.DataFrame(rows).astype({"objective": float, "bound": float, "gap": float, "shortfall": "boolean"})
        figures = {"objective": present.objective, "seed": seed, "ranges": {name: ends for name, *ends in named}}
        tables = {"draws": frame, "links": _links(list(outcomes.values()))}
        spread, notes = _spread(frame), _notes(list(outcomes.values())) + batch.notes()
        return Analysis(study, tables, figures | spread, notes, question=QUESTION, answer=_answer(study, spread))

    variants = {
        (named, seed, each_site, n): partial(drawn_study, study, ranges, seed, each_site, n)
        for n in range(1, draws + 1)
    }
    return summary(batch.run(variants, _("Solving"), kept=investments_of(present), partial=summary))


def _spread(draws: pd.DataFrame) -> dict[str, float | None]:
    """The draws that fail are often the worst ones. So each counts as a shortfall, and with any there is no spread."""
    short = draws["shortfall"].fillna(True)
    objective = draws["objective"].dropna()
    if draws["shortfall"].isna().any():
        objective = objective.head(0)
    figures = {"mean": objective.mean(), **{f"p{n}": objective.quantile(n / 100) for n in (5, 50, 95)}}
    chance = [math.nan] * 3
    if len(short):
        chance = [short.mean(), *binomtest(int(short.sum()), len(short)).proportion_ci(method="wilson")]
    figures |= dict(zip(("shortfall_chance", "shortfall_chance_low", "shortfall_chance_high"), chance, strict=True))
    return {name: None if math.isnan(value) else float(value) for name, value in figures.items()}


def _answer(study: Study, spread: Mapping[str, Any]) -> str:
    lines = []
    if spread["mean"] is not None:
        text = _("{figure}: a mean of {mean} USD. Nine draws in ten lie between {p5} and {p95} USD.")
        usd = {name: number(spread[name]) for name in ("mean", "p5", "p95")}
        lines.append(text.format(figure=_(model_of(study).kpis[0].label), **usd))
    if spread["shortfall_chance"] is not None:
        text = _("The chance of a shortfall is {0}%; with so many draws, between {1} and {2}% at 95% confidence.")
        lines.append(text.format(*(number(100 * spread[f"shortfall_chance{end}"]) for end in ("", "_low", "_high"))))
    return " ".join(lines)


def _links(outcomes: list[Outcome]) -> pd.DataFrame:
    """How often each link is used, among the draws that have a plan, and its mean tonnes over all of those."""
    plans, carried = [outcome for outcome in outcomes if outcome.objective is not None], defaultdict(list)
    for start, end, tonnes in (link for outcome in plans for link in outcome.links):
        carried[start, end].append(tonnes)
    rows = [(*pair, len(loads) / len(plans), sum(loads) / len(plans)) for pair, loads in sorted(carried.items())]
    frame = pd.DataFrame(rows, columns=["from", "to", "share", "mean_tonnes"])
    return frame.sort_values("share", ascending=False, kind="stable", ignore_index=True)


def _notes(outcomes: list[Outcome]) -> list[str]:
    notes = []
    if impossible := [outcome for outcome in outcomes if outcome.status == "infeasible"]:
        text = _("Draws in which no plan meets every rule, each counted as a shortfall: {count}. For example: {why}")
        notes.append(text.format(count=number(len(impossible)), why=impossible[0].reason))
        text = _("Draws with no plan, and so left out of the spread, which may then look too good: {count}.")
        notes.append(text.format(count=number(len(impossible))))
    if unknown := sum(outcome.objective is None for outcome in outcomes) - len(impossible):
        text = _(
            "Draws that failed or ran out of time, each counted as a shortfall: {count}. "
            "They may be the worst ones, so no mean or range is given."
        )
        notes.append(text.format(count=number(unknown)))
    return notes
