"""A sheet as the importer reads it: what it holds, what its columns mean, and its rows."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd
import shapely

from biosc.errors import InputError, Problem, errors_in
from biosc.files.units import split_unit
from biosc.i18n import _, fold, in_every_language
from biosc.importing.choices import SITES, UNUSED, Choices
from biosc.importing.kinds import kind_named
from biosc.importing.matrix import distance_headings, looks_like_distances
from biosc.importing.meanings import Meaning, guess_meanings, split_unit_row
from biosc.importing.records import Record, read_records
from biosc.importing.sites import Found
from biosc.importing.source import Source, read_sources
from biosc.importing.targets import Target, is_about_sites, targets_of
from biosc.importing.vocabulary import ROLE_HEADINGS
from biosc.progress import Monitor
from biosc.study.headings import column_headed
from biosc.study.schema import Table
from biosc.study.study import Study

DISTANCES = "distances"
# A sheet with none of these says nothing of where its figures belong.
_NAMING_ROLES = {"id", "name", "town", "province", "lat", "position"}


@dataclass(frozen=True, eq=False)
class Sheet:
    """`table` is `SITES` for sites with their quantities, `UNUSED`, or a table that is taken whole."""

    source: Source
    choices: Choices
    table: str
    meanings: list[Meaning] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    # An error with a row leaves that row out. One with no row leaves out the sheet.
    problems: list[Problem] = field(default_factory=list)

    @property
    def title(self) -> str:
        return title_of(self.source)

    @property
    def hints(self) -> list[str]:
        """The texts that may tell what kind of site it lists."""
        names = [meaning.heading for meaning in self.meanings if meaning.role == "name"]
        return [*names, self.source.sheet, self.source.title, self.source.name.rpartition(".")[0]]

    def target_of(self, meaning: Meaning) -> Target | None:
        """A column's likeliest target: one that the chosen kind takes, in the table that the sheet's tonnes go to."""
        amounts = (one.targets[0] for one in self.meanings if one.targets and one.targets[0].is_amount)
        tables = {target.table.name for target in amounts}

        def unlikeness(target: Target) -> tuple[bool, bool]:
            is_refused = bool(self.choices.kind) and not target.takes_kind(self.choices.kind)
            return is_refused, not target.is_amount and target.table.name not in tables

        return min(meaning.targets, key=unlikeness, default=None)

    @cached_property
    def found(self) -> Found:
        """The rows that have a position, to pick among. Its index is that of `records`."""
        placed = {at: record for at, record in enumerate(self.records) if record.point}
        rows = [
            (one.id, one.title, *(one.point or ()), _area_of(one), one.outline or shapely.Point())
            for one in placed.values()
        ]
        sites = pd.DataFrame(rows, list(placed), ["id", "name", "lat", "lon", "area_ha", "shape"])
        cells = self.source.cells.loc[[record.row for record in placed.values()]].set_axis(sites.index)
        return Found(sites.astype({"area_ha": float}), cells, [])

    def only(self, picked: list[int]) -> "Sheet":
        return replace(self, records=[self.records[at] for at in picked])


def _area_of(record: Record) -> float | None:
    for figure in record.figures:
        if figure.meaning.targets[0].name == "sites.area_ha" and isinstance(figure.value, int | float):
            return record.area_ha or figure.value * (figure.unit.size if figure.unit else 1)
    return record.area_ha


def title_of(source: Source) -> str:
    return source.sheet or source.name


def sources_for(study: Study, name: str, content: bytes, monitor: Monitor | None = None) -> list[Source]:
    """The sheets of a file, with their headers found by the headings that mean something to this study."""
    spellings = [one for target in targets_of(study.model).values() for one in target.spellings]
    known = set(map(fold, [*spellings, *(one for role in ROLE_HEADINGS.values() for one in role)]))
    known |= {spelling for table in study.schema.tables for spelling in table.by_spelling}
    is_of_distances = distance_headings(study)

    def recognise(heading: str) -> bool:
        return fold(split_unit(heading)[0]) in known - {""} or is_of_distances(heading)

    if sources := read_sources(name, content, recognise):
        return sources
    raise InputError(_("{name} has no rows to import.").format(name=name))


def importable_tables(study: Study) -> list[Table]:
    return [table for table in study.schema.tables if table.name not in ("sites", "marks")]


def read_sheet(study: Study, source: Source, choices: Choices) -> Sheet:
    """Faults of the sheet are among its `problems`, and do not raise."""
    notes = [replace(note, table=title_of(source)) if note.table else note for note in source.notes]
    if choices.table == UNUSED or source.cells.empty:
        return Sheet(source, choices, UNUSED, problems=[] if choices.table == UNUSED else notes)
    table = choices.table or _table_held(study, source)
    if table != SITES and not is_about_sites(study.schema.table(table)):
        return Sheet(source, choices, table, problems=notes)
    source, units = split_unit_row(source)
    meanings: list[Meaning] = []
    try:
        meanings = guess_meanings(study, source, units, replace(choices, table=table))
        if not source.has_shapes and not _NAMING_ROLES & {meaning.role for meaning in meanings}:
            text = _("has no column of names, towns or coordinates, so it is not used.")
            problem = Problem(text, "error" if choices.table else "warning", title_of(source))
            return Sheet(source, choices, SITES, meanings, problems=[*notes, problem])
        records, problems = read_records(source, meanings, choices)
    except InputError as error:
        records, problems = [], [replace(problem, row=None) for problem in errors_in(error.problems)]
    except ValueError as error:
        records, problems = [], [Problem(str(error))]
    problems = [replace(problem, table=title_of(source)) for problem in problems]
    return Sheet(source, choices, SITES, meanings, records, notes + problems)


def _table_held(study: Study, source: Source) -> str:
    """The table that a sheet is named after and has the columns of; or else distances; or else sites."""
    if source.has_shapes:
        return SITES
    names = {fold(source.sheet), fold(source.name.rpartition(".")[0])}
    for table in importable_tables(study):
        is_named = names & set(map(fold, (table.name, *in_every_language(table.label))))
        present = {found[0].name for heading in source.cells if (found := column_headed(table, heading))}
        is_whole = all(column.name in present for column in table.columns if column.required)
        if is_named and is_whole and present and not kind_named(study.model, source.sheet):
            return table.name
    return DISTANCES if looks_like_distances(source, study) else SITES
