"""Edits that reach across tables: adding and deleting sites."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count

from biosc.i18n import _
from biosc.study.marks import mark_rows, row_key, with_marks
from biosc.study.placeholders import placeholder_mark
from biosc.study.rows import Row, cells_of, table_of
from biosc.study.schema import Cells, Table
from biosc.study.study import Study

# Given a study and a site that has just joined it, the rows that let the site take part, by table.
# They may depend on the site's kind and area, and on nothing else of it.
StartingRows = Callable[[Study, Cells], dict[str, list[Cells]]]


def free_ids(study: Study) -> dict[str, Iterator[str]]:
    """For each kind, the ids that new sites can take."""
    taken = set(study.tables["sites"]["id"].str.casefold())

    def numbered(prefix: str) -> Iterator[str]:
        return (f"{prefix}{number}" for number in count(1) if f"{prefix}{number}".casefold() not in taken)

    by_prefix = {kind.prefix: numbered(kind.prefix) for kind in study.schema.kinds}
    return {kind.name: by_prefix[kind.prefix] for kind in study.schema.kinds}


def new_site(study: Study, kind: str, lat: float, lon: float) -> Cells:
    """A row for the sites table, with the next free id of its kind."""
    id = next(free_ids(study)[kind])
    return {"id": id, "name": f"{_(study.schema.kind(kind).label)} {id}", "kind": kind, "lat": lat, "lon": lon}


def add_sites(study: Study, sites: Iterable[Cells], starting_rows: StartingRows) -> Study:
    """Add sites with starting values."""
    sites = list(sites)
    return with_starting_values(study.with_rows("sites", sites), {site["id"] for site in sites}, starting_rows)


def with_starting_values(study: Study, ids: Collection[str], starting_rows: StartingRows) -> Study:
    """Give sites their starting rows. One for the sites table fills the blanks of the site's own."""
    usual, declared = _once_for_alike(starting_rows), study.schema.table("sites")
    frame, sites, marks = study.table("sites"), [], []
    filled: dict[str, dict[int, object]] = {}
    for site in study.all_rows("sites"):
        if site["id"] not in ids:
            continue
        (own, *_others) = usual(study, site).get("sites", [{}])
        blanks = {name: value for name, value in own.items() if name != "site" and site[name] is None}
        for name, value in blanks.items():
            filled.setdefault(name, {})[site["row"]] = value
        sites.append(site | blanks)
        marks += mark_rows(declared, [{"id": site["id"], **blanks}], placeholder_mark())
    for name, values in filled.items():
        frame.loc[list(values), name] = list(values.values())
    if filled:
        study = with_marks(study.with_table("sites", frame), marks)
    return with_starting_rows(study, sites, starting_rows)


def with_starting_rows(study: Study, sites: list[Cells], starting_rows: StartingRows) -> Study:
    """Give sites starting values, as placeholders, in the tables that have no row for them."""
    usual = _once_for_alike(starting_rows)
    added: dict[str, list[Cells]] = {}
    present = {name: set(frame["site"].tolist()) for name, frame in study.tables.items() if "site" in frame}
    for site in sites:
        for table, rows in usual(study, site).items():
            if table != "sites" and site["id"] not in present[table]:
                added.setdefault(table, []).extend(rows)
    marks = []
    for table, rows in added.items():
        study = study.with_rows(table, rows)
        marks += mark_rows(study.schema.table(table), rows, placeholder_mark())
    return with_marks(study, marks)


def _once_for_alike(starting_rows: StartingRows) -> StartingRows:
    """Sites of one kind and area start alike, and working that out may take a look at every other site."""
    known: dict[tuple[str, object], dict[str, list[Cells]]] = {}

    def rows_for(study: Study, site: Cells) -> dict[str, list[Cells]]:
        alike = site["kind"], site.get("area_ha")
        if alike not in known:
            known[alike] = starting_rows(study, site)
        return {table: [row | {"site": site["id"]} for row in rows] for table, rows in known[alike].items()}

    return rows_for


def delete_sites(study: Study, ids: Collection[str]) -> Study:
    """Delete sites and every row that names one."""
    for table in study.schema.tables:
        study = without_sites_in(study, table, ["id"] if table.name == "sites" else table.site_columns, set(ids))
    return study


def without_sites_in(study: Study, table: Table, columns: list[str], ids: set[str]) -> Study:
    """Drop the rows of a table that have one of these sites in one of these columns, and their marks."""
    frame = study.tables[table.name]
    names_one = frame[columns].isin(ids).any(axis=1)
    if not names_one.any():
        return study
    study = study.with_table(table.name, frame[~names_one])
    marks = study.tables["marks"]
    of_the_table = marks["table"] == table.name
    if not of_the_table.any():
        return study
    keys = {row_key(table, row) for row in frame[names_one].to_dict("records")}
    return study.with_table("marks", marks[~(of_the_table & marks["key"].isin(keys))])


def replace_rows(study: Study, table: str, site: str, rows: list[Cells]) -> Study:
    """Put these rows where a site's rows stand in a table."""
    present = study.tables[table].to_dict("records")
    first = next((position for position, row in enumerate(present) if row["site"] == site), len(present))
    later = [row for row in present[first:] if row["site"] != site]
    return study.with_table(table, [*present[:first], *(row | {"site": site} for row in rows), *later])


def with_values(study: Study, table: str, key: Cells, **values: object) -> Study:
    """Set values in the row that has this key, which is added if there is none."""
    rows = study.tables[table].to_dict("records")
    hits = [all(row[name] == value for name, value in key.items()) for row in rows]
    changed = [row | values if hit else row for row, hit in zip(rows, hits, strict=True)]
    return study.with_table(table, changed if any(hits) else [*rows, key | values])


def with_row(study: Study, row: Row) -> Study:
    """The same for a typed row: the values that it was given go into the row that has its key."""
    table, cells = table_of(type(row)), cells_of(row)
    key = {name: cells.pop(name) for name in table.key}
    return with_values(study, table.name, key, **cells)
