"""One edit for many sites at once, in time that grows with the study's size alone."""

from collections.abc import Collection

from biosc.errors import InputError, Problem
from biosc.i18n import _
from biosc.study.editing import StartingRows, with_starting_values, without_sites_in
from biosc.study.marks import Address, mark_row, marks_of, row_key, with_marks
from biosc.study.placeholders import is_placeholder, placeholder_mark
from biosc.study.schema import Column, Table
from biosc.study.study import Study
from biosc.study.validation import fault_in

# Enough for any input, and few enough that 1,300 × 1.1 is 1,430.
_DIGITS = 12


def with_sites_set(study: Study, ids: Collection[str], **values: object) -> Study:
    """Give several sites the same values. It is the very same study if nothing changes."""
    sites = study.table("sites")
    chosen = sites["id"].isin(ids)
    for name, value in values.items():
        sites.loc[chosen, name] = study.schema.table("sites").by_name[name].typed([value])[0]
    return study if sites.equals(study.tables["sites"]) else study.with_table("sites", sites)


def with_kind(study: Study, ids: Collection[str], kind: str, starting_rows: StartingRows) -> Study:
    """Turn sites into another kind. They keep the rows that it may have, and start with the others that it needs."""
    sites = study.tables["sites"]
    turned = set(sites.loc[sites["id"].isin(ids) & (sites["kind"] != kind), "id"])
    if not turned:
        return study
    edited = with_sites_set(study, turned, kind=kind)
    at_home = {kind, *study.schema.kind(kind).becomes}
    for table in study.schema.tables:
        foreign = [column.name for column in table.columns if column.kinds and at_home.isdisjoint(column.kinds)]
        edited = without_sites_in(edited, table, foreign, turned)
    # A site takes after those that were of the kind already, and not after those that turn with it.
    return with_starting_values(edited, turned, lambda _study, site: starting_rows(study, site))


def quantities(study: Study, ids: Collection[str]) -> list[tuple[Table, Column]]:
    """The columns in which these sites have something to scale."""
    found = []
    for table in (*study.schema.tables[1:], study.schema.table("sites")):
        if not (owner := _owner(table)):
            continue
        frame = study.tables[table.name]
        rows = frame[frame[owner].isin(ids)]
        for column in table.columns:
            is_quantity = column.type == "number" and column.name not in (*table.key, "lat", "lon")
            if is_quantity and rows[column.name].fillna(column.default or 0).any():
                found.append((table, column))
    return found


def scaled(study: Study, ids: Collection[str], table: Table, column: Column, factor: float) -> Study:
    """Multiply a column in these sites' rows. A blank counts as its default, and a placeholder stays one."""
    frame = study.table(table.name)
    present = frame.loc[frame[_owner(table)].isin(ids), column.name]
    present = (present.fillna(column.default) if column.default else present).dropna()
    values = {row: float(f"{value * factor:.{_DIGITS}g}") for row, value in present.items()}
    for row, value in values.items():
        if fault := fault_in(column, value):
            text = _("{why} Nothing was changed.").format(why=fault)
            raise InputError([Problem(text, table=table.name, row=row, column=column.name)])
    if factor == 1 or not values:
        return study
    frame.loc[list(values), column.name] = list(values.values())
    marks = marks_of(study, table.name)
    guessed = frame.loc[[row for row in values if is_placeholder(marks.get((row, column.name)))]]
    still_guessed = [
        mark_row(Address(table.name, row_key(table, row), column.name), row[column.name], placeholder_mark())
        for row in guessed.to_dict("records")
    ]
    return with_marks(study.with_table(table.name, frame), still_guessed)


def _owner(table: Table) -> str:
    """The column that names the site whose row it is, if there is one."""
    if table.name == "sites":
        return "id"
    return "site" if "site" in table.by_name else ""
