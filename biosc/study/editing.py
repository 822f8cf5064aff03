"""Edits that reach across tables: adding and deleting sites."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count

from biosc.i18n import _
from biosc.study.marks import Mark, mark_rows
from biosc.study.schema import Row
from biosc.study.study import Study

# Given a study and a site that has just joined it, the rows that let the site take part, by table.
StartingRows = Callable[[Study, Row], dict[str, list[Row]]]


def free_ids(study: Study) -> dict[str, Iterator[str]]:
    """For each kind, the ids that new sites can take."""
    taken = set(study.tables["sites"]["id"].str.casefold())

    def numbered(prefix: str) -> Iterator[str]:
        return (f"{prefix}{number}" for number in count(1) if f"{prefix}{number}".casefold() not in taken)

    by_prefix = {kind.prefix: numbered(kind.prefix) for kind in study.schema.kinds}
    return {kind.name: by_prefix[kind.prefix] for kind in study.schema.kinds}


def new_site(study: Study, kind: str, lat: float, lon: float) -> Row:
    id = next(free_ids(study)[kind])
    return {"id": id, "name": f"{_(study.schema.kind(kind).label)} {id}", "kind": kind, "lat": lat, "lon": lon}


def add_sites(study: Study, sites: Iterable[Row], starting_rows: StartingRows) -> Study:
    """Add sites with starting values. A starting row for the sites table fills the blanks of the site's own."""
    whole, assumed = [], []
    for site in sites:
        usual = starting_rows(study, site).get("sites", [{}])[0]
        blanks = {name: value for name, value in usual.items() if name != "site" and site.get(name) is None}
        whole.append(site | blanks)
        assumed += mark_rows(study.schema.table("sites"), [{"id": site["id"], **blanks}], _starting_mark())
    return with_starting_rows(study.with_rows("sites", whole).with_rows("marks", assumed), whole, starting_rows)


def with_starting_rows(study: Study, sites: list[Row], starting_rows: StartingRows) -> Study:
    """Give sites starting values, marked as assumed, in the tables that have no row for them."""
    added: dict[str, list[Row]] = {"marks": []}
    present = {name: set(frame["site"]) for name, frame in study.tables.items() if "site" in frame}
    for site in sites:
        for table, rows in starting_rows(study, site).items():
            if table != "sites" and site["id"] not in present[table]:
                added.setdefault(table, []).extend(rows)
                added["marks"] += mark_rows(study.schema.table(table), rows, _starting_mark())
    for table, rows in added.items():
        study = study.with_rows(table, rows)
    return study


def _starting_mark() -> Mark:
    return Mark("assumed", _("A starting value for a new site."))


def delete_site(study: Study, site: str) -> Study:
    """Delete a site and every row that names it."""
    marks = study.tables["marks"]
    study = study.with_table("marks", marks[~("/" + marks["key"] + "/").str.contains(f"/{site}/", regex=False)])
    for table in study.schema.tables:
        columns = ["id"] if table.name == "sites" else table.site_columns
        frame = study.tables[table.name]
        if (names_it := frame[columns].eq(site).any(axis=1)).any():
            study = study.with_table(table.name, frame[~names_it])
    return study


def replace_rows(study: Study, table: str, site: str, rows: list[Row]) -> Study:
    """Put these rows where a site's rows stand in a table."""
    present = study.tables[table].to_dict("records")
    first = next((position for position, row in enumerate(present) if row["site"] == site), len(present))
    later = [row for row in present[first:] if row["site"] != site]
    return study.with_table(table, [*present[:first], *(row | {"site": site} for row in rows), *later])


def with_values(study: Study, table: str, key: Row, **values: object) -> Study:
    """Set values in the row that has this key, which is added if there is none."""
    rows = study.tables[table].to_dict("records")
    hits = [all(row[name] == value for name, value in key.items()) for row in rows]
    changed = [row | values if hit else row for row, hit in zip(rows, hits, strict=True)]
    return study.with_table(table, changed if any(hits) else [*rows, key | values])
