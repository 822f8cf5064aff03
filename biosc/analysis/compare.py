"""Two plans side by side: their inputs, their headline figures and their flows."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from biosc.analysis.result import Analysis
from biosc.distance.stored import stored
from biosc.errors import InputError
from biosc.files.cells import cell_text
from biosc.i18n import _
from biosc.models.common.investments import COUNT
from biosc.models.registry import MODELS, model_of
from biosc.planning.plan import Plan
from biosc.study.schema import Cells, Table
from biosc.study.study import Study

_LINK = ["from", "to", "material"]
# Tonnes. Less is the solver's rounding.
_SAME_T = 0.01

Difference = tuple[str, str, str, str, str]  # table, row, column, a, b


def compare(a: Plan, b: Plan) -> Analysis:
    """Every `change` is from `a` to `b`."""
    if a.model != b.model:
        raise InputError(_("Only plans of the same model can be compared."))
    if model_of(a.study).maximise != model_of(b.study).maximise:
        raise InputError(_("One plan seeks the least cost and the other the highest NPV, so they cannot be compared."))
    kpis = pd.DataFrame(
        [(name, a.kpis.get(name), b.kpis.get(name)) for name in a.kpis | b.kpis], columns=["kpi", "a", "b"]
    )
    kpis = kpis.astype({"a": float, "b": float})
    tables = {
        "kpis": kpis.assign(change=kpis["b"] - kpis["a"]),
        "inputs": pd.DataFrame(_differences(a.study, b.study), columns=["table", "row", "column", "a", "b"]),
        "flows": _changes(_flows(a), _flows(b), _LINK, "tonnes"),
    }
    if MODELS[a.model].builds:
        tables["builds"] = _changes(_investments(a), _investments(b), ["site", "name"], "amount")
    notes = []
    if a.objective is None or b.objective is None:
        notes.append(_("One of the two has no plan."))
    elif a.objective != b.objective and within_the_gaps(a, b):
        notes.append(_("The difference is within the gaps: the two best plans could be equally good."))
    figures = {
        side: {"status": plan.status, "objective": plan.objective, "gap": plan.gap}
        for side, plan in (("a", a), ("b", b))
    }
    return Analysis(b.study, tables, figures, notes, [a, b])


def within_the_gaps(a: Plan, b: Plan) -> bool:
    """Whether the two best possible plans could be equally good, for all that was proven of them."""
    ranges = [sorted((p.objective, p.bound)) for p in (a, b) if p.objective is not None and p.bound is not None]
    return len(ranges) == 2 and max(low for low, _high in ranges) <= min(high for _low, high in ranges)


def _flows(plan: Plan) -> pd.DataFrame:
    return plan.tables.get("flows", MODELS[plan.model].result("flows").frame())


def _investments(plan: Plan) -> pd.DataFrame:
    """A row for the count of each, and one for its size where the model chooses that."""
    model, rows = model_of(plan.study), []
    for investment in model.investments if plan.tables else ():
        for row in investment.in_plan(plan.study, plan.tables).to_dict("records"):
            name = investment.item_name(plan.study, row[investment.item])
            for amount in investment.variables:
                size = "" if amount == COUNT else f": {_(model.result(investment.table).by_name[amount].label)}"
                rows.append((row.get("site", ""), name + size, row[amount]))
    return pd.DataFrame(rows, columns=["site", "name", "amount"]).astype({"amount": float})


def _changes(a: pd.DataFrame, b: pd.DataFrame, by: list[str], value: str) -> pd.DataFrame:
    """The sums that differ, over all periods, the largest change first."""
    sides = [rows[[*by, value]].rename(columns={value: side}) for side, rows in (("a", a), ("b", b))]
    both = pd.concat(sides).groupby(by, as_index=False)[["a", "b"]].sum()
    both["change"] = both["b"] - both["a"]
    return both[both["change"].abs() > _SAME_T].sort_values("change", key=abs, ascending=False, ignore_index=True)


def _differences(a: Study, b: Study) -> Iterator[Difference]:
    """Computed distances follow from the rest, and marks change no plan, so both are left out."""
    for name in a.settings | b.settings:
        if (old := cell_text(a.settings.get(name))) != (new := cell_text(b.settings.get(name))):
            yield "settings", "", name, old, new
    for name in ("sources", "by", "tracks"):
        if (old := getattr(a.roads, name)) != (new := getattr(b.roads, name)):
            yield "roads", "", name, str(old), str(new)
    for table in a.schema.tables:
        if table.name != "marks":
            yield from _row_differences(table, _rows(a, table), _rows(b, table))


def _rows(study: Study, table: Table) -> dict[tuple[str, ...], Cells]:
    if table.name == "distances":
        typed = stored(study).typed
        return {(start, end): {"km": km} for start, end, km in typed[["from", "to", "km"]].itertuples(index=False)}
    rows, seen = {}, Counter[tuple[str, ...]]()
    for row in study.all_rows(table.name):
        key = tuple(cell_text(row[name]) for name in table.key or [table.columns[0].name])
        seen[key] += 1
        values = {name: value for name, value in row.items() if name not in ("row", *table.key)}
        rows[key if seen[key] == 1 else (*key, str(seen[key]))] = values
    return rows


def _row_differences(
    table: Table, a: dict[tuple[str, ...], Cells], b: dict[tuple[str, ...], Cells]
) -> Iterator[Difference]:
    def whole(row: Cells | None) -> str:
        stated = {name: value for name, value in (row or {}).items() if value not in (None, table.defaults[name])}
        return (
            ""
            if row is None
            else ", ".join(f"{name} = {cell_text(value)[:40]}" for name, value in stated.items()) or "✓"
        )

    for key in a | b:
        name = " / ".join(filter(None, key))
        if key not in a or key not in b:
            yield table.name, name, "", whole(a.get(key)), whole(b.get(key))
            continue
        for column, old in a[key].items():
            if cell_text(old) != cell_text(b[key][column]):
                yield table.name, name, column, cell_text(old), cell_text(b[key][column])
