"""One input over a range, several over a grid, or each alone in a tornado."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import pandas as pd

from biosc.analysis.batch import Batch, refuse_many_runs
from biosc.analysis.inputs import Input, tidy, usual_inputs
from biosc.analysis.result import Analysis
from biosc.analysis.runs import FAILED, Outcome
from biosc.errors import InputError
from biosc.i18n import _, listed
from biosc.models.registry import MODELS
from biosc.study.study import Study
from biosc.study.validation import fault_in

# Each round halves the ranges in which the plan changes.
ROUNDS = 7
_MOST_RANGES = 6
_OUTCOME = ["status", "objective", "bound", "gap"]


@dataclass(frozen=True)
class Axis:
    input: Input
    values: tuple[float, ...]
    # Whether the values are factors on what the study has, or stand in its place.
    scales: bool

    def at(self, study: Study, value: float) -> Study:
        return self.input.scaled(study, value) if self.scales else self.input.set_to(study, value)

    def heading(self, study: Study) -> str:
        unit = "×" if self.scales else _(self.input.declared(study).unit)
        return self.input.label(study) + (unit and f" ({unit})")

    def refuse_bad_values(self, study: Study) -> None:
        column, present = self.input.declared(study), self.input.values(study)
        if not self.values or (self.scales and not any(present)):
            raise InputError(_("{input} has no values to vary.").format(input=self.input))
        ends = {min(present), max(present)} if self.scales else {1}
        for value in (end * value for value in self.values for end in ends):
            whole = self.scales and column.type == "integer" and math.isfinite(value)
            if fault := fault_in(column, round(value) if whole else value):
                raise InputError(f"{self.input}: {fault}")


def _varied(study: Study, axes: Sequence[Axis], values: Sequence[float]) -> Study:
    for axis, value in zip(axes, values, strict=True):
        study = axis.at(study, value)
    return study


def _key(axes: Sequence[Axis], values: Sequence[float]) -> tuple[tuple[str, bool, float], ...]:
    return tuple((str(axis.input), axis.scales, value) for axis, value in zip(axes, values, strict=True))


def _shape(study: Study, outcome: Outcome) -> frozenset[str] | None:
    """What makes one plan another: what it builds or, in a model that builds nothing, who supplies whom."""
    if outcome.objective is None:
        return frozenset([_("no plan is possible")]) if outcome.status == "infeasible" else None
    if MODELS[study.model].builds:
        text = _("{plant} at {site}")
        return frozenset(
            (f"{n:g} × " if n > 1 else "") + text.format(plant=name, site=site) for site, name, n in outcome.builds
        )
    return frozenset(f"{start} → {end}" for start, end, _tonnes in outcome.links)


def refuse_bad_sweep(study: Study, axes: Sequence[Axis]) -> None:
    if not axes or len({axis.input for axis in axes}) < len(axes):
        raise InputError(_("Name each input to vary once, with its values."))
    refuse_many_runs(math.prod(len(axis.values) for axis in axes))
    for axis in axes:
        axis.refuse_bad_values(study)


def sweep(batch: Batch, axes: Sequence[Axis], rounds: int = ROUNDS) -> Analysis:
    study = batch.study
    refuse_bad_sweep(study, axes)

    def table(outcomes: dict[tuple[tuple[str, bool, float], ...], Outcome]) -> Analysis:
        numbers: dict[frozenset[str], int] = {}
        rows = []
        for key, outcome in outcomes.items():
            shape = _shape(study, outcome) if outcome.objective is not None else None
            plan = None if shape is None else numbers.setdefault(shape, len(numbers) + 1)
            inputs = {name: value for name, _scales, value in key}
            rows.append(inputs | outcome.row | {"plan": plan} | outcome.kpis | {"reason": outcome.reason})
        frame = pd.DataFrame(rows).astype({"plan": "Int64"} | dict.fromkeys(_OUTCOME[1:], float))
        figures = {"inputs": {str(axis.input): axis.heading(study) for axis in axes}}
        return Analysis(study, {"runs": frame[[*frame.columns.drop("reason"), "reason"]]}, figures, batch.notes())

    grid = {_key(axes, values): partial(_varied, study, axes, values) for values in product(*(a.values for a in axes))}
    outcomes = batch.run(grid, _("Solving"), partial=table)
    swept = table(outcomes)
    if len(axes) > 1:
        return swept
    changes = _changes(batch, axes[0], {key[0][2]: outcome for key, outcome in outcomes.items()}, rounds, swept)
    text = _("The plan changes between {low:.6g} and {high:.6g}. In: {gained}. Out: {lost}.")
    notes = [
        text.format(**row | {end: row[end] or "–" for end in ("gained", "lost")}) for row in changes.to_dict("records")
    ]
    if notes and any(outcome.gap for outcome in outcomes.values()):
        notes.append(_("Plans within the gap of each other can swap places by chance. A smaller gap settles that."))
    if not notes:
        has_plan = any(outcome.objective is not None for outcome in outcomes.values())
        notes = [_("The plan is the same at every value that has one.") if has_plan else _("No value has a plan.")]
    return Analysis(study, swept.tables | {"changes": changes}, swept.figures, notes + batch.notes())


def _changes(batch: Batch, axis: Axis, outcomes: dict[float, Outcome], rounds: int, so_far: Analysis) -> pd.DataFrame:
    study = batch.study
    whole = not axis.scales and axis.input.declared(study).type == "integer"

    def ranges() -> list[tuple[float, float, frozenset[str], frozenset[str]]]:
        known = [(value, shape) for value in sorted(outcomes) if (shape := _shape(study, outcomes[value])) is not None]
        return [(low, high, before, after) for (low, before), (high, after) in pairwise(known) if before != after]

    for _round in range(rounds):
        middles = [(low + high) // 2 if whole else tidy((low + high) / 2) for low, high, *_shapes in ranges()]
        middles = [middle for middle in middles if middle not in outcomes]
        # Where the plan changes all along the range, no single value is worth finding.
        if not middles or len(middles) > _MOST_RANGES:
            break
        variants = {_key([axis], [middle]): partial(axis.at, study, middle) for middle in middles}
        found = batch.run(variants, _("Finding where the plan changes"), partial=lambda _found: so_far)
        outcomes = outcomes | {key[0][2]: outcome for key, outcome in found.items()}
    rows = [
        (low, high, listed(sorted(after - before)), listed(sorted(before - after)))
        for low, high, before, after in ranges()
    ]
    return pd.DataFrame(rows, columns=["low", "high", "gained", "lost"])


def tornado_axes(study: Study, inputs: Sequence[Input] | None, spread: float) -> list[Axis]:
    """Each input a share up and down, as far as its column allows."""
    if not 0 < spread <= 1:
        raise InputError(_("The spread is a fraction above 0 and at most 1: 0.2 is 20%."))
    usual, axes = MODELS[study.model].uncertainty, []
    for one in inputs or usual_inputs(study, usual.all):
        column, present = one.declared(study), [value for value in one.values(study) if value > 0] or [1]
        low, high = max(1 - spread, column.minimum / min(present)), min(1 + spread, column.maximum / max(present))
        axes.append(Axis(one, (math.ceil(tidy(low * 1e6)) / 1e6, math.floor(tidy(high * 1e6)) / 1e6), True))
    return axes


def tornado(batch: Batch, axes: Sequence[Axis]) -> Analysis:
    """Each input alone at its least and its greatest value, the widest swing of the objective first."""
    study, base = batch.study, batch.planned().objective
    refuse_many_runs(2 * len(axes))
    for axis in axes:
        axis.refuse_bad_values(study)

    def table(outcomes: dict[tuple[tuple[str, bool, float], ...], Outcome]) -> Analysis:
        rows, notes = [], []
        for axis in axes:
            ends = {"low": min(axis.values), "high": max(axis.values)}
            row = {"input": str(axis.input), "label": axis.heading(study), **ends}
            for end, value in ends.items():
                outcome = outcomes.get(_key([axis], [value]))
                row[f"objective_{end}"] = outcome and outcome.objective
                if outcome and outcome.objective is None and outcome.status != FAILED:
                    text = _("{input} at {value:g} has no plan. {why}")
                    notes.append(text.format(input=row["label"], value=value, why=outcome.reason).strip())
            rows.append(row)
        frame = pd.DataFrame(rows).astype({"objective_low": float, "objective_high": float})
        reached = frame[["objective_low", "objective_high"]].assign(base=base)
        frame["swing"] = reached.max(axis=1) - reached.min(axis=1)
        frame = frame.sort_values("swing", ascending=False, kind="stable", ignore_index=True)
        return Analysis(study, {"inputs": frame}, {"objective": base}, notes + batch.notes())

    variants = {
        _key([axis], [value]): partial(axis.at, study, value)
        for axis in axes
        for value in (min(axis.values), max(axis.values))
    }
    return table(batch.run(variants, _("Solving"), partial=table))
