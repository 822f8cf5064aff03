"""Placeholders: values that biosc filled in, and that the user has neither typed nor accepted."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from biosc.i18n import N_, _, in_every_language
from biosc.study.marks import SETTINGS, Address, Mark, mark_row, marks_of, row_key, with_marks
from biosc.study.schema import Cells
from biosc.study.study import Study

PLACEHOLDER = "placeholder"
# Studies of format 1 may hold starting values that are marked `assumed`, with one of these notes.
_STARTING_NOTES = (N_("A starting value for a new site."), N_("A starting value for a new study."))
_found: WeakKeyDictionary[Study, list["Placeholder"]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Placeholder:
    """The placeholders of one column, by row number. A setting has no rows."""

    table: str
    column: str
    rows: tuple[int, ...] = ()

    @property
    def count(self) -> int:
        return len(self.rows) or 1


def placeholder_mark() -> Mark:
    """The mark of a value that biosc fills in."""
    return Mark(PLACEHOLDER, _("Filled in by biosc."))


def is_placeholder(mark: Mark | None) -> bool:
    """Older studies mark such a value as assumed, and say so in its note."""
    if mark and mark.name == "assumed":
        return any(mark.note in in_every_language(note) for note in _STARTING_NOTES)
    return mark is not None and mark.name == PLACEHOLDER


def placeholders(study: Study) -> list[Placeholder]:
    """Those that bear on the plan, and so not those of a site that is off."""
    if study not in _found:
        _found[study] = _find(study)
    return _found[study]


def _find(study: Study) -> list[Placeholder]:
    marks = study.tables["marks"]
    notes = [text for note in _STARTING_NOTES for text in in_every_language(note)]
    tables = set(marks.loc[(marks["mark"] == PLACEHOLDER) | marks["note"].isin(notes), "table"])
    found = []
    for table in study.tables:
        if table not in tables:
            continue
        in_use = {row["row"] for row in (study.sites.values() if table == "sites" else study.rows(table))}
        rows: dict[str, list[int]] = {}
        for (row, column), mark in marks_of(study, table).items():
            if is_placeholder(mark) and row in in_use:
                rows.setdefault(column, []).append(row)
        found += [Placeholder(table, column, tuple(numbers)) for column, numbers in rows.items()]
    settings = marks_of(study, SETTINGS)
    return found + [Placeholder(SETTINGS, name) for (_row, name), mark in settings.items() if is_placeholder(mark)]


def settled(study: Study, entries: Iterable[tuple[Placeholder, float | None]]) -> Study:
    """The study with a value typed in for each placeholder, or with its present values accepted, for None."""
    typed: list[Address] = []
    accepted: list[Cells] = []
    mark = Mark("assumed", _("A starting value that was accepted."))
    changed = study
    for placeholder, value in entries:
        cells = _cells(study, placeholder)
        if value is None:
            accepted += [mark_row(address, present, mark) for address, present in cells]
            continue
        typed += [address for address, _present in cells]
        if placeholder.table == SETTINGS:
            changed = changed.with_settings(**{placeholder.column: value})
        else:
            # By position, since an edited table is numbered anew.
            frame = changed.table(placeholder.table)
            frame.loc[study.tables[placeholder.table].index.isin(placeholder.rows), placeholder.column] = value
            changed = changed.with_table(placeholder.table, frame)
    return with_marks(changed, accepted, typed)


def _cells(study: Study, placeholder: Placeholder) -> list[tuple[Address, object]]:
    if placeholder.table == SETTINGS:
        return [(Address(SETTINGS, "", placeholder.column), study.settings[placeholder.column])]
    table = study.schema.table(placeholder.table)
    rows = study.tables[table.name].loc[list(placeholder.rows)].to_dict("records")
    return [(Address(table.name, row_key(table, row), placeholder.column), row[placeholder.column]) for row in rows]


def still_placeholders(before: Study, after: Study, table: str, columns: Collection[str]) -> Study:
    """`after`, in which these columns were scaled, with their placeholders marked again: half a guess is a guess."""
    guessed = {
        address
        for placeholder in placeholders(before)
        if placeholder.table == table and placeholder.column in columns
        for address, _value in _cells(before, placeholder)
    }
    if not guessed:
        return after
    declared, marks = after.schema.table(table), []
    for row in after.tables[table].to_dict("records"):
        for column in columns:
            if (address := Address(table, row_key(declared, row), column)) in guessed:
                marks.append(mark_row(address, row[column], placeholder_mark()))
    return with_marks(after, marks)


def placeholder_count(study: Study) -> int:
    """The cells and settings that biosc filled in, and nobody has typed or accepted since."""
    return sum(placeholder.count for placeholder in placeholders(study))
