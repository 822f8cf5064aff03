"""The calendar of a study: which month or year each of its numbered periods is."""

from collections.abc import Iterable

from babel.dates import get_month_names

from biosc.files.periods import CalendarPeriod
from biosc.i18n import _, current_language
from biosc.study.study import Study


def is_monthly(study: Study) -> bool:
    """Whether the study's periods are months, and not years or one season."""
    return study.schema.periods == "months"


def first_period(study: Study) -> CalendarPeriod | None:
    """None where the periods are only numbered."""
    year, month = (study.settings.get(name) or None for name in ("first_year", "first_month"))
    if not isinstance(year, int | float | None) or not isinstance(month, int | float | None) or not (year or month):
        return None
    return CalendarPeriod(int(year) if year else None, int(month or 1) if is_monthly(study) else None)


def with_calendar(study: Study, periods: Iterable[CalendarPeriod]) -> Study:
    """The study with a calendar that starts with these periods, unless it has one.

    Months with no year start with the first one given, since a harvest may run from November to April.
    """
    periods = list(periods)
    if not periods or not study.schema.periods:
        return study
    dated = [period for period in periods if period.year]
    start = min(dated, key=lambda period: (period.year, period.month or 1)) if dated else periods[0]
    present = first_period(study)
    if present and (present.year or not start.year):
        return study
    if not is_monthly(study):
        return study.with_settings(first_year=start.year)
    month = start.month or 1
    if present and present.month and start.year:
        # The months keep their numbers, and gain a year.
        return study.with_settings(first_year=start.year - (month < present.month))
    if not dated and len({period.month for period in periods}) == 12 and _out_of_order(periods):
        month = 1
    return study.with_settings(first_year=start.year, first_month=month)


def _out_of_order(periods: list[CalendarPeriod]) -> bool:
    months = list(dict.fromkeys(period.month or 1 for period in periods))
    return any((month - months[0]) % 12 != position for position, month in enumerate(months))


def period_number(study: Study, period: CalendarPeriod) -> int:
    """The number of a month or year in a study that has a calendar. Raises `ValueError` if it has none there."""
    start = first_period(study)
    if is_monthly(study) and not period.month:
        raise ValueError(_("{period} is a year, but this study goes by months.").format(period=calendar_text(period)))
    if not start or not (is_monthly(study) or (period.year and start.year)):
        raise ValueError(_("{period} is a month, but this study goes by years.").format(period=calendar_text(period)))
    years = period.year - start.year if period.year and start.year else None
    months = (period.month or 1) - (start.month or 1)
    if not is_monthly(study):
        number = 1 + (years or 0)
    elif years is None:
        number = 1 + months % 12
    else:
        number = 1 + 12 * years + months
    if number < 1:
        text = _("{period} is before the study's first period, {first}.")
        raise ValueError(text.format(period=calendar_text(period), first=calendar_text(start)))
    return number


def period_label(study: Study, number: int) -> str:
    """`2028`, `Mar 2027` or `Mar`; the number itself where the study has no calendar."""
    if not (start := first_period(study)):
        return str(number)
    if not start.month:
        return str((start.year or 1) + number - 1)
    years, month = divmod(start.month - 1 + number - 1, 12)
    label = calendar_text(CalendarPeriod(start.year + years if start.year else None, month + 1))
    # With no year, a second January must not pass for the first.
    return label if start.year or number <= 12 else f"{label} ({(number - 1) // 12 + 1})"


def calendar_text(period: CalendarPeriod) -> str:
    """As in “Mar 2027”, in the reader's language."""
    name = get_month_names("abbreviated", locale=current_language())[period.month] if period.month else ""
    return f"{name} {period.year or ''}".strip()
