"""What the models' checks share."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

from biosc.errors import Problem
from biosc.i18n import _
from biosc.study.marks import SETTINGS
from biosc.study.names import listed_sites
from biosc.study.rows import Row, SiteId, field_of, table_of
from biosc.study.study import Study


def problem_at(
    column: object,
    row: Row | None,
    text: str,
    severity: Literal["error", "impossible", "warning"] = "error",
    sites: Iterable[SiteId] = (),
) -> Problem:
    """A problem that points at a cell, as in `problem_at(Supply.tonnes, supply, text)`, or at a column or a setting."""
    field = field_of(column)
    return Problem(text, severity, field.table or SETTINGS, row.row if row else None, field.column.name, tuple(sites))


def sites_missing_from(study: Study, kinds_by_table: Mapping[type[Row], tuple[str, ...]]) -> Iterator[Problem]:
    """Warnings for sites that lack a row in a table which their kind needs."""
    for declared, kinds in kinds_by_table.items():
        table = table_of(declared).name
        present = set(study.tables[table]["site"])
        if idle := [site for site in study.site_ids(*kinds) if site not in present]:
            text = _("has no row for {sites}, which therefore count as nothing here.").format(
                sites=listed_sites(study, idle)
            )
            yield Problem(text, "warning", table, sites=tuple(idle))
