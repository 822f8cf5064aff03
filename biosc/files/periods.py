"""Months and years as people write them, in a cell or within a heading."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from babel.dates import get_month_names

from biosc.files.cells import Cell, cell_text
from biosc.i18n import LANGUAGES, _, fold

_YEAR = r"(?:19|20|21)\d\d"
_TIME_OF_DAY = r"(?:[ T]\d\d?:\d\d(?::\d\d)?)?"
_YEAR_FIRST = re.compile(rf"({_YEAR})(?:[-/._ ]m?(\d\d?)(?:[-/.]\d\d?{_TIME_OF_DAY})?|m?(\d\d)(?:\d\d)?)", re.I)
_MONTH_FIRST = re.compile(rf"(\d\d?)[-/._ ]({_YEAR})")
_DATE = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.]({_YEAR}|\d\d){_TIME_OF_DAY}")
_NAMED_MONTH = re.compile(rf"(?:\d\d?[-/ ](?:de )?)?([^\W\d_]+)\.?(?:[-/_' ]*(?:del? )?({_YEAR}|\d\d))?", re.I)
_YEAR_AND_NAME = re.compile(rf"({_YEAR})[-/_ ]*([^\W\d_]+)\.?")
# A harvest that spans two years goes by the first.
_SEASON = re.compile(rf"(?:(?:año|ano|year|zafra|campaña|season)[ _]?)?({_YEAR})(?: ?[-/] ?(\d\d|{_YEAR}))?", re.I)
_LONGEST = 40


class CalendarPeriod(NamedTuple):
    """A month of some year, a month of no year in particular, or a whole year."""

    year: int | None
    month: int | None


@cache
def _month_numbers() -> dict[str, int]:
    numbers = {"sep": 9, "sept": 9, "set": 9, "setiembre": 9}
    for language in LANGUAGES:
        for month, name in get_month_names("wide", locale=language).items():
            numbers[fold(name)] = numbers[fold(name)[:3]] = month
    return numbers


def parse_period(cell: Cell, day_first: bool = True) -> CalendarPeriod | None:
    """`Ene`, `enero de 2027`, `ene-27`, `2027-01`, `202701`, a date, `2027` or `2027/28`. None for anything else."""
    text = " ".join(cell_text(cell).split())
    if len(text) > _LONGEST:
        return None
    if found := _DATE.fullmatch(text):
        return _month(found[3], int(found[2 if day_first else 1]))
    if found := _MONTH_FIRST.fullmatch(text):
        return _month(found[2], int(found[1]))
    if (found := _YEAR_FIRST.fullmatch(text)) and (month := _month(found[1], int(found[2] or found[3]))):
        return month
    if found := _SEASON.fullmatch(text):
        follows = not found[2] or int(found[2]) % 100 == (int(found[1]) + 1) % 100
        return CalendarPeriod(int(found[1]), None) if follows else None
    if found := _YEAR_AND_NAME.fullmatch(text):
        return _month(found[1], _month_numbers().get(fold(found[2]), 0))
    if found := _NAMED_MONTH.fullmatch(text):
        return _month(found[2], _month_numbers().get(fold(found[1]), 0))
    return None


def _month(year: str | None, month: int) -> CalendarPeriod | None:
    if not 1 <= month <= 12:
        return None
    if not year:
        return CalendarPeriod(None, month)
    return CalendarPeriod(int(year) + (2000 if len(year) == 2 else 0), month)


def is_day_first(cells: Iterable[Cell]) -> bool:
    """Whether these dates are written as 31/01/2027. Raises `ValueError` where either order would do."""
    dates = [found for cell in cells if (found := _DATE.search(cell_text(cell)))]
    firsts = {int(date[1]) for date in dates}
    seconds = {int(date[2]) for date in dates}
    if all(int(date[1]) == int(date[2]) for date in dates) or max(firsts) > 12:
        return True
    if max(seconds) > 12:
        return False
    # Monthly figures are dated on the same day of each month.
    if (len(firsts) == 1) != (len(seconds) == 1):
        return len(firsts) == 1
    doubtful = next(date[0] for date in dates if int(date[1]) != int(date[2]))
    text = _("In “{text}” the day and the month could be either way round. Write it as 2027-01.")
    raise ValueError(text.format(text=doubtful))


def split_period(heading: str, day_first: bool = True) -> tuple[str, CalendarPeriod | None]:
    """A heading without the period at its end or start, and that period: `Chips ene-27` gives `Chips`."""
    if whole := parse_period(heading, day_first):
        return "", whole
    gaps = list(re.finditer(r"[\s_:,]+|(?<=[^\W\d])(?=\d{4})", heading[: 5 * _LONGEST]))
    for gap in gaps:
        if period := parse_period(heading[gap.end() :].strip("()[]"), day_first):
            return heading[: gap.start()], period
    for gap in reversed(gaps):
        if period := parse_period(heading[: gap.start()], day_first):
            return heading[gap.end() :], period
    return heading, None
