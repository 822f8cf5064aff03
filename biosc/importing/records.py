"""The rows of a sheet of sites, each read as one site and the figures that the row gives for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from biosc.errors import Problem
from biosc.files.cells import Cell, cell_text, is_unknown
from biosc.files.numbers import decimal_marks, grouped_thousands, read_as_decimal, readings, settle_marks
from biosc.files.periods import CalendarPeriod, is_day_first
from biosc.files.units import Unit, parse_unit, split_figure, split_unit
from biosc.i18n import _, fold
from biosc.importing.choices import Choices, Point
from biosc.importing.materials import family_of
from biosc.importing.meanings import Meaning
from biosc.importing.positions import has_positions, read_shapes
from biosc.importing.sites import one_shape_a_site
from biosc.importing.source import Source
from biosc.importing.vocabulary import DRY_BASIS, MOISTURE, TOTALS, mentions, without_fillers, without_phrase
from biosc.places.points import anchors, area_ha
from biosc.study.headings import choice_named
from biosc.study.period_columns import parse_any_period
from biosc.study.reading import parse_cell
from biosc.study.schema import FRACTION, Column

_ANY_NUMBER = Column("figure", "")
_PER_CENT = parse_unit("%")
_WETTEST = 0.85

# A month or year of the calendar, or the number of one of the plan's periods.
Period = CalendarPeriod | int


@dataclass(frozen=True, slots=True)
class Figure:
    """One cell's value, still in the file's unit. None is a cell left blank."""

    meaning: Meaning
    value: float | str | None
    unit: Unit | None
    material: str
    moisture: float | None
    period: Period | None


@dataclass(slots=True)
class Record:
    row: int
    id: str = ""
    name: str = ""
    kind: str = ""
    town: str = ""
    province: str = ""
    country: str = ""
    point: Point | None = None
    outline: shapely.Geometry | None = None
    area_ha: float | None = None
    figures: list[Figure] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.name or self.id or self.town or self.province


class BadCellError(ValueError):
    def __init__(self, heading: str, why: str) -> None:
        super().__init__(why)
        self.heading = heading


def read_records(source: Source, meanings: list[Meaning], choices: Choices) -> tuple[list[Record], list[Problem]]:
    """The sound rows, with an error for each bad one and warnings. Raises `InputError` for a fault of the whole."""
    roles = {meaning.role: meaning.heading for meaning in meanings if meaning.role}
    places, problems = _places(source, roles, choices)
    misplaced = {problem.row for problem in problems if problem.severity == "error"}
    reader = _RowReader(source, meanings, choices)
    records = []
    for row, cells in zip(source.cells.index, source.cells.to_dict("records"), strict=True):
        if row in misplaced:
            continue
        try:
            found = reader.read(row, cells, places.get(row, []))
        except BadCellError as error:
            problems.append(Problem(str(error), row=row, column=error.heading))
        else:
            records += found
    return records, problems + reader.notes


def _places(source: Source, roles: dict[str, str], choices: Choices) -> tuple[dict[int, list[Record]], list[Problem]]:
    """For each row that has a position, a record with only that. A row of several points has several."""
    if not has_positions(source, roles):
        return {}, []
    shapes, problems = read_shapes(source, roles, choices.crs, choices.swap)
    shapes, positions = one_shape_a_site(shapes)
    places: dict[int, list[Record]] = {}
    if not len(shapes):
        return places, problems
    is_outline = shapely.get_dimensions(shapes) == 2
    for shape, row, point, outlined in zip(
        shapes, source.cells.index[positions], anchors(shapes).round(7).tolist(), is_outline, strict=True
    ):
        record = Record(row, point=(point[0], point[1]))
        if outlined:
            record.outline, record.area_ha = shape, round(area_ha(shape), 2)
        places.setdefault(row, []).append(record)
    return places, problems


class _RowReader:
    """Holds what each column as a whole tells of its cells: their decimal mark, and whether they are per cents."""

    def __init__(self, source: Source, meanings: list[Meaning], choices: Choices) -> None:
        self.source, self.constants = source, choices.constants
        self.roles = {meaning.role: meaning.heading for meaning in meanings if meaning.role}
        self.quantities = [meaning for meaning in meanings if meaning.targets]
        self.moistures = [meaning for meaning in meanings if meaning.role == "moisture"]
        self.periods = [meaning.heading for meaning in meanings if meaning.role == "period"]
        self.notes: list[Problem] = []
        self.dried = {meaning.heading: _material_dried(meaning.heading) for meaning in self.moistures}
        self.dry_basis = {meaning.heading for meaning in self.moistures if mentions(meaning.heading, DRY_BASIS)}
        self.day_first = all(is_day_first(source.cells[heading]) for heading in self.periods)
        numeric = [one for one in self.quantities if one.targets[0].column.numeric] + self.moistures
        figures = [meaning.heading for meaning in numeric]
        coordinates = [self.roles[role] for role in ("lat", "lon") if role in self.roles]
        # The coordinates may be pasted from elsewhere, so they have a say only where the figures prove nothing.
        sheet_marks = self._proven_marks(figures) or self._proven_marks(coordinates)
        self.marks = {meaning.heading: self._marks_of(meaning, sheet_marks) for meaning in numeric}
        shares = self.moistures + [one for one in self.quantities if one.targets[0].column.unit == FRACTION]
        self.share_units = {meaning.heading: self._share_unit(meaning) for meaning in shares}

    def _proven_marks(self, headings: list[str]) -> set[str]:
        return decimal_marks(_bare(cell) for heading in headings for cell in self.source.cells[heading])

    def _marks_of(self, meaning: Meaning, sheet_marks: set[str]) -> set[str]:
        """The decimal marks by which to read a column. What stays in doubt gets a warning."""
        cells = [_bare(cell) for cell in self.source.cells[meaning.heading] if not is_unknown(cell)]
        if not sheet_marks and not any("," in cell_text(cell) for cell in cells):
            sheet_marks = self.source.usual_marks
        are_large = bool(meaning.targets) and meaning.targets[0].is_amount and not _is_in_thousands(meaning)
        marks, doubtful = settle_marks(cells, sheet_marks, are_large)
        if doubtful:
            self.notes.append(Problem(read_as_decimal(doubtful), "warning", column=meaning.heading))
        if not marks and are_large and (grouped := grouped_thousands(cells)):
            mark, value = max(readings(grouped).items(), key=lambda reading: reading[1])
            text = _("“{text}” was read as {value:g}, and others like it as thousands too.")
            self.notes.append(Problem(text.format(text=grouped, value=value), "warning", column=meaning.heading))
            return {mark}
        return marks

    def read(self, row: int, cells: dict[str, Cell], places: list[Record]) -> list[Record]:
        records = places or [Record(row)]
        for role in ("id", "name", "kind", "town", "province", "country"):
            text = self._text(cells, role)
            for record in records:
                setattr(record, role, text)
        first = records[0]
        if not places and not first.title:
            raise BadCellError("", _("has neither a name nor a position."))
        if not places and mentions(first.title.partition(" ")[0], TOTALS) and fold(first.title) != "media":
            raise BadCellError("", _("is a total, not a site."))
        first.figures = list(self._figures(row, cells))
        return records

    def _text(self, cells: dict[str, Cell], role: str) -> str:
        cell = cells[self.roles[role]] if role in self.roles else ""
        return " ".join(cell_text(cell).split()) if not is_unknown(cell) else self.constants.get(role, "")

    def _figures(self, row: int, cells: dict[str, Cell]) -> Iterator[Figure]:
        material = self._text(cells, "material")
        period = self._period(cells)
        moistures = {self.dried[one.heading]: self._moisture(one.heading, cells) for one in self.moistures}
        row_unit = self._parsed(cells, self.roles["unit"], _unit_in) if "unit" in self.roles else None
        for meaning in self.quantities:
            cell, column = cells[meaning.heading], meaning.targets[0].column
            unit = self.share_units.get(meaning.heading, meaning.unit)
            if row_unit and meaning.targets[0].takes_unit(row_unit):
                unit = row_unit
            value: float | str | None = None
            if column.choices:
                value = self._parsed(cells, meaning.heading, partial(_choice_in, column))
            elif not is_unknown(cell):
                value, in_cell = self._number(meaning.heading, cell)
                unit = _completed(in_cell, unit)
            elif cell != "":
                text = _("“{text}” is no figure, so the cell counts as blank.").format(text=cell)
                self.notes.append(Problem(text, "warning", row=row, column=meaning.heading))
            name = meaning.material or material
            moisture = moistures.get(family_of(name), moistures.get(""))
            yield Figure(meaning, value, unit, name, moisture, _within(meaning.period, period))

    def _parsed(self, cells: dict[str, Cell], heading: str, parse: Callable[[str], Any]) -> Any:
        if is_unknown(cells[heading]):
            return None
        try:
            return parse(cell_text(cells[heading]))
        except ValueError as error:
            raise BadCellError(heading, str(error)) from error

    def _number(self, heading: str, cell: Cell) -> tuple[float, Unit | None]:
        """A cell's number, and any unit written with it: `1.200 t`, `U$S 24` or `45%`."""
        if not isinstance(cell, str):
            return cell, None
        unit = _PER_CENT if cell.endswith("%") else split_figure(cell)[1]
        try:
            return parse_cell(_ANY_NUMBER, _bare(cell) or cell, self.marks[heading], set()), unit
        except ValueError as error:
            raise BadCellError(heading, str(error)) from error

    def _share_unit(self, meaning: Meaning) -> Unit | None:
        """45 is a per cent under any heading. Excel keeps a cell shown as 45% as 0.45, even under `(%)`."""
        numbers = []
        for cell in self.source.cells[meaning.heading]:
            try:
                value, unit = self._number(meaning.heading, cell)
            except BadCellError:
                continue
            numbers += [value] if value and not unit else []
        return _PER_CENT if numbers and np.median(numbers) > 1 else None

    def _moisture(self, heading: str, cells: dict[str, Cell]) -> float | None:
        if is_unknown(cells[heading]):
            return None
        value, unit = self._number(heading, cells[heading])
        share = value / 100 if unit or self.share_units[heading] else value
        if heading in self.dry_basis and share >= 0:
            share = share / (1 + share)
        is_mixed = not unit and self.share_units[heading] and 0 < value < 1
        if not 0 <= share <= _WETTEST or is_mixed:
            raise BadCellError(heading, _("{value:g} is not a moisture that biomass has.").format(value=value))
        return share

    def _period(self, cells: dict[str, Cell]) -> Period | None:
        """The row's period, which may be spread over a column of years and one of months."""
        found: Period | None = None
        for heading in self.periods:
            found = _within(found, self._parsed(cells, heading, lambda text: _period_in(text, self.day_first)))
        return found


def _is_in_thousands(meaning: Meaning) -> bool:
    """Under `miles de t`, 1.200 may well be a small figure."""
    return meaning.unit is not None and meaning.unit.size > 1


def _bare(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return split_figure(cell)[0].removesuffix("%").strip()


def _completed(in_cell: Unit | None, in_heading: Unit | None) -> Unit | None:
    """`500 kg` under `Chips (t/mes)` is still an amount for a month."""
    if in_cell and in_heading and not in_cell.per and in_heading.per and in_cell.measure != "fraction":
        text, divisor = f"{in_cell.text}/{'/'.join(in_heading.per)}", in_heading.divisor
        return replace(in_cell, size=in_cell.size / divisor, per=in_heading.per, text=text, divisor=divisor)
    return in_cell or in_heading


def _material_dried(heading: str) -> str:
    """The family of `aserrín` in `Humedad del aserrín (%)`, or nothing where the column holds for the whole row."""
    words = split_unit(heading)[0]
    for phrase in (*MOISTURE, *DRY_BASIS, "base húmeda", "wet basis", "bh", "wb", "contenido", "content"):
        left = without_phrase(words, phrase)
        words = words if left is None else left
    return family_of(without_fillers(words))


def _unit_in(text: str) -> Unit:
    if unit := parse_unit(text):
        return unit
    raise ValueError(_("“{text}” is not a unit that biosc knows, such as t/month or kg.").format(text=text[:60]))


def _choice_in(column: Column, text: str) -> str:
    if choice := choice_named(column, text):
        return choice
    choices = ", ".join(map(_, column.choice_labels.values()))
    raise ValueError(_("“{text}” is not one of: {choices}.").format(text=text[:60], choices=choices))


def _period_in(text: str, day_first: bool) -> Period:
    period = parse_any_period(text, day_first)
    if isinstance(period, CalendarPeriod) or (period and period < 1000):
        return period
    if text.isdecimal() and 0 < int(text) < 1000:
        return int(text)
    raise ValueError(_("“{text}” is neither a month nor a year.").format(text=text[:60]))


def _within(first: Period | None, second: Period | None) -> Period | None:
    """A month, by name or number, and a year are one period."""
    for year, month in ((first, second), (second, first)):
        if isinstance(year, CalendarPeriod) and not year.month and month is not None:
            number = month if isinstance(month, int) else month.month
            if number and number <= 12:
                return CalendarPeriod(year.year, number)
    return first or second
