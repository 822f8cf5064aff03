"""How the present investments fare when supply, prices and demand are drawn from ranges."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from biosc.analysis.batch import Batch, refuse_many_runs
from biosc.analysis.inputs import Input, find_input, usual_inputs
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome
from biosc.analysis.sweeps import Axis
from biosc.errors import InputError
from biosc.i18n import _, number
from biosc.models.base import Tables
from biosc.models.registry import MODELS
from biosc.study.scenarios import with_changes
from biosc.study.study import Study

DRAWS = 100
USUAL_RANGES = {"supply": (0.8, 1.2), "prices": (0.9, 1.1), "demand": (0.9, 1.1)}
# Less than this, in tonnes or MWh, is the solver's rounding.
_SHORT = 0.01

Ranges = dict[Input, tuple[float, float]]
# The ranges, the seed, whether each site has factors of its own, the draw's number, and whether rules are eased.
Draw = tuple[tuple[tuple[str, float, float], ...], int, bool, int, bool]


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
    random, sites = np.random.default_rng([seed, draw]), ["", *(study.tables["sites"]["id"] if each_site else ())]
    return {
        one: dict(zip(sites, random.uniform(*ends, len(sites)).tolist(), strict=True)) for one, ends in ranges.items()
    }


def _varied(study: Study, ranges: Ranges, seed: int, each_site: bool, draw: int, eased: bool) -> Study:
    for one, factors in _drawn(study, ranges, seed, each_site, draw).items():
        study = one.scaled(study, factors.__getitem__ if each_site else factors[""])
    if eased and (easing := MODELS[study.model].uncertainty.eased):
        study = study.with_settings(**easing.settings)
        for change in easing.changes:
            # An empty table has no rule to lift.
            with suppress(InputError):
                study = with_changes(study, "", replace(easing, changes=(change,)))
    return study.with_settings(carbon_limit_t=None) if eased else study


def risk(batch: Batch, ranges: Ranges, draws: int = DRAWS, seed: int = 1, each_site: bool = False) -> Analysis:
    refuse_many_runs(draws)
    if seed < 0:
        raise InputError(_("The seed is a whole number from 0."))
    present, study = batch.planned(), batch.study
    model, named = MODELS[study.model], tuple((str(one), *ends) for one, ends in ranges.items())
    kept: Tables = {
        name: present.tables[name] for name in ("builds", "plantings", "purchases") if name in present.tables
    }

    def run(numbers: list[int], eased: bool, earlier: dict[Draw, Outcome]) -> dict[Draw, Outcome]:
        variants = {
            (named, seed, each_site, n, eased): partial(_varied, study, ranges, seed, each_site, n, eased)
            for n in numbers
        }
        stage = _("Solving the draws that fall short") if eased else _("Solving")
        return earlier | batch.run(
            variants, stage, kept=kept if model.builds else None, partial=lambda found: summary(earlier | found)
        )

    def summary(outcomes: dict[Draw, Outcome]) -> Analysis:
        first = {key[3]: outcome for key, outcome in outcomes.items() if not key[4]}
        final = {key[3]: outcome for key, outcome in outcomes.items()}
        rows = []
        for draw, outcome in final.items():
            factors = (
                {} if each_site else {str(one): by[""] for one, by in _drawn(study, ranges, seed, False, draw).items()}
            )
            short = any((outcome.kpis.get(name) or 0) > _SHORT for name in model.uncertainty.shortfalls)
            known = short if first[draw].objective is not None else first[draw].status == "infeasible" or None
            rows.append({"draw": draw, **factors, **outcome.row, "shortfall": known, **outcome.kpis})
        frame = pd.DataFrame(rows).astype({"objective": float, "bound": float, "gap": float, "shortfall": "boolean"})
        figures = {"objective": present.objective, "seed": seed, "ranges": {name: ends for name, *ends in named}}
        tables = {"draws": frame, "links": _links(list(final.values()))}
        return Analysis(study, tables, figures | _spread(frame), _notes(frame, first) + batch.notes())

    outcomes = run(list(range(1, draws + 1)), False, {})
    impossible = [key[3] for key, outcome in outcomes.items() if outcome.status == "infeasible"]
    return summary(run(impossible, True, outcomes) if impossible and model.uncertainty.eased else outcomes)


def _spread(draws: pd.DataFrame) -> dict[str, float | None]:
    objective, short = draws["objective"].dropna(), draws["shortfall"].dropna()
    figures = {"mean": objective.mean(), **{f"p{n}": objective.quantile(n / 100) for n in (5, 50, 95)}}
    chance = [math.nan] * 3
    if len(short):
        chance = [short.mean(), *binomtest(int(short.sum()), len(short)).proportion_ci(method="wilson")]
    figures |= dict(zip(("shortfall_chance", "shortfall_chance_low", "shortfall_chance_high"), chance, strict=True))
    return {name: None if math.isnan(value) else float(value) for name, value in figures.items()}


def _links(outcomes: list[Outcome]) -> pd.DataFrame:
    """How often each link is used, among the draws that have a plan, and its mean tonnes over all of those."""
    plans, carried = [outcome for outcome in outcomes if outcome.objective is not None], defaultdict(list)
    for start, end, tonnes in (link for outcome in plans for link in outcome.links):
        carried[start, end].append(tonnes)
    rows = [(*pair, len(loads) / len(plans), sum(loads) / len(plans)) for pair, loads in sorted(carried.items())]
    frame = pd.DataFrame(rows, columns=["from", "to", "share", "mean_tonnes"])
    return frame.sort_values("share", ascending=False, kind="stable", ignore_index=True)


def _notes(draws: pd.DataFrame, first: dict[int, Outcome]) -> list[str]:
    impossible = [outcome for outcome in first.values() if outcome.status == "infeasible"]
    notes = []
    if impossible:
        text = _("Draws in which no plan meets every rule, each counted as a shortfall: {count}. For example: {why}")
        notes.append(text.format(count=number(len(impossible)), why=impossible[0].reason))
    without = int(draws["objective"].isna().sum())
    if without < len(impossible):
        notes.append(_("Their objective is that of a plan with no least use, least sales or target to meet."))
    if without:
        notes.append(_("Draws with no objective, left out of its spread: {count}.").format(count=number(without)))
    return notes
