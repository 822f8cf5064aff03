"""Periods in a study's tables as people write them: by name or date, down a column or across the header."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from biosc.errors import Problem
from biosc.files.cells import Cell, cell_text
from biosc.files.grid import Grid
from biosc.files.periods import CalendarPeriod, is_day_first, parse_period, split_period
from biosc.files.units import split_unit
from biosc.i18n import _, fold
from biosc.study.headings import column_headed
from biosc.study.periods import first_period, is_monthly, period_label, with_calendar
from biosc.study.schema import Column, Table
from biosc.study.study import Study

_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_NUMBERED = re.compile(r"(?:mes|month|m|año|ano|year|per[ií]odo|period)?[ _]?(\d{1,3})", re.IGNORECASE)


@dataclass(frozen=True)
class Records:
    """A table with one record a row. `numbers` are their rows in the file, which repeat where one gave several."""

    header: list[str]
    numbers: list[int]
    rows: list[list[Cell]]

    def column(self, position: int) -> list[Cell]:
        """The cells under one heading."""
        return [row[position] for row in self.rows]


def period_column(table: Table) -> Column | None:
    """The column that says which period a row is for."""
    return next((column for column in table.columns if column.is_period or column.name == "year"), None)


def parse_any_period(cell: Cell, day_first: bool) -> CalendarPeriod | int | None:
    """A period of the calendar, or else one that goes by its number, as `3` and `Mes 3` do."""
    if numbered := _NUMBERED.fullmatch(cell_text(cell)):
        return int(numbered[1])
    if cell_text(cell).isdecimal() and len(cell_text(cell)) == 5:
        # A date that lost its format shows as Excel's count of days.
        date = _EXCEL_EPOCH + datetime.timedelta(int(cell))
        return parse_period(date.isoformat())
    return parse_period(cell, day_first)


def records_of(table: Table, grid: Grid) -> tuple[Records, list[Problem]]:
    """A grid as records. With periods across its header, each filled cell under one becomes a record."""
    as_given = Records(grid.header, list(grid.rows), list(grid.rows.values()))
    period = period_column(table)
    across = _period_headings(table, grid) if period else {}
    if not period or not across:
        return as_given, []

    others = {at: column_headed(table, heading) for at, heading in enumerate(grid.header) if at not in across}
    declared = {at: found[0] for at, found in others.items() if found}
    filled = {column.name: at for at, column in declared.items() if any(cell != "" for cell in grid.column(at))}
    unfilled = _unfilled_quantity(table, set(filled))
    quantities = {_quantity_heading(table, rest, unfilled) for rest, _period in across.values()}
    quantity = quantities.pop() if len(quantities) == 1 else None
    found = column_headed(table, quantity) if quantity else None
    if not quantity or not found or period.name in filled:
        return as_given, []
    # Beside a table that is whole, as one that biosc saved, such columns are the user's own notes.
    if found[0].name in filled and (period in declared.values() or len(across) == 1):
        return as_given, []

    notes = []
    if (total := filled.get(found[0].name)) is not None:
        text = _("is not used, as each month or year has a column of its own.")
        notes.append(Problem(text, "warning", table.name, column=grid.header[total]))
    carried = [at for at in others if declared.get(at) not in (period, found[0])]
    records = Records([*(grid.header[at] for at in carried), period.name, quantity], [], [])
    for number, row in grid.rows.items():
        for at, (_rest, period_text) in across.items():
            if row[at] != "":
                records.numbers.append(number)
                records.rows.append([*(row[position] for position in carried), period_text, row[at]])
    return records, notes


def _period_headings(table: Table, grid: Grid) -> dict[int, tuple[str, str]]:
    """For each heading that names a period, the rest of it and that period's text."""
    found = {}
    day_first = is_day_first(grid.header)
    for at, heading in enumerate(grid.header):
        if table.recognises(heading):
            continue
        bare, unit = split_unit(heading)
        unit_text = f" ({unit.text})" if unit else ""
        if _NUMBERED.fullmatch(bare):
            found[at] = unit_text, bare
            continue
        rest, period = split_period(bare, day_first)
        if period:
            found[at] = rest + unit_text, _period_text(period)
    return found


def _period_text(period: CalendarPeriod) -> str:
    """As `parse_period` reads it back."""
    months = ("", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
    return f"{months[period.month or 0]} {period.year or ''}".strip()


def _unfilled_quantity(table: Table, filled: set[str]) -> str:
    """The quantity that a bare `Ene` stands for: the one that the table needs, or else the one that it lacks."""
    required = [column.name for column in table.columns if column.numeric and column.required and not column.is_period]
    required = [name for name in required if name not in table.key]
    lacking = required if len(required) == 1 else [name for name in required if name not in filled]
    return lacking[0] if len(lacking) == 1 else ""


def _quantity_heading(table: Table, rest: str, unfilled: str) -> str | None:
    """The heading of the quantity under a period, from what the period's own heading says besides."""
    if not fold(split_unit(rest)[0]):
        return unfilled + rest if unfilled else None
    return rest if column_headed(table, rest) else None


def calendar_periods(table: Table, records: Records) -> list[CalendarPeriod]:
    """The months and years that a table names, in order, each once."""
    period = period_column(table)
    for at, heading in enumerate(records.header):
        if period and (found := column_headed(table, heading)) and found[0] is period:
            cells = list(dict.fromkeys(records.column(at)))
            # Dates that could be either way round are reported when the column is read.
            with suppress(ValueError):
                day_first = is_day_first(cells)
                named = (parse_any_period(cell, day_first) for cell in cells)
                return list(dict.fromkeys(one for one in named if isinstance(one, CalendarPeriod)))
    return []


def with_calendar_for(study: Study, named: Sequence[list[CalendarPeriod]]) -> tuple[Study, list[Problem]]:
    """The study with a calendar for the periods that its tables name, and a warning if that had to be chosen."""
    periods = [period for listed in sorted(named, key=len, reverse=True) for period in listed]
    # A year in a study of months, or the reverse, is a fault of its cell, and starts no calendar.
    periods = [period for period in periods if (period.month if is_monthly(study) else period.year)]
    if not periods:
        return study, []
    if not any(period.year for period in periods):
        months = list(dict.fromkeys(period.month or 1 for period in periods))
        periods = [CalendarPeriod(None, _first_month(months, study.settings.get(study.schema.periods)))]
    dated = with_calendar(study, periods)
    if first_period(study) or first_period(dated) == CalendarPeriod(None, 1):
        return dated, []
    text = _("the plan is taken to start in {period}. If it does not, set {setting}.")
    setting = "first_month" if is_monthly(study) else "first_year"
    return dated, [Problem(text.format(period=period_label(dated, 1), setting=setting), "warning", "settings")]


def _first_month(months: list[int], horizon: object) -> int:
    """The month in which a plan starts, from the months that its tables name, in their order."""
    since_first = [(month - months[0]) % 12 for month in months]
    runs_over_new_year = since_first == sorted(since_first) and months != sorted(months)
    if runs_over_new_year:
        return months[0]
    if not isinstance(horizon, int | float) or max(months) <= horizon:
        return 1
    # A season starts after the longest stretch of months that are not named.
    in_order = sorted(months)
    gaps = pairwise([in_order[-1] - 12, *in_order])
    return max(gaps, key=lambda gap: gap[1] - gap[0])[1]
