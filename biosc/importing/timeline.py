"""How a file's months and years fall on the periods of a plan."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from biosc.files.periods import CalendarPeriod
from biosc.i18n import _
from biosc.importing.records import Period
from biosc.importing.report import Report
from biosc.study.periods import calendar_text, is_monthly, period_label, period_number, with_calendar
from biosc.study.study import Study

_MONTHS = 12


@dataclass(frozen=True)
class Span:
    """The plan's periods that a figure holds for; None stands for all of them."""

    numbers: tuple[int | None, ...] = (None,)
    # The time that the figure covers if its unit states none: `month`, `year` or nothing.
    time: str = ""
    # Whether it is one month of a longer period, so that it adds up with the others.
    is_part: bool = False


class Timeline:
    """`study` has a calendar and enough periods for the file."""

    def __init__(self, study: Study, periods: Iterable[Period], report: Report) -> None:
        given = list(dict.fromkeys(periods))
        calendar = [period for period in given if isinstance(period, CalendarPeriod)]
        self._years = sorted({period.year for period in calendar if period.year})
        self._report = report
        self._spans: dict[Period | None, Span] = {None: Span()}
        self.study = study
        if study.schema.periods:
            self.study = with_calendar(study, [period for period in calendar if not self._is_any_year(period)])
            self._lengthen(given, fit=study.tables["sites"].empty)

    def span(self, period: Period | None) -> Span:
        """Raises `ValueError` for a period that the plan cannot hold."""
        if period not in self._spans and period is not None:
            self._spans[period] = self._span(period)
        return self._spans[period]

    def _is_any_year(self, period: CalendarPeriod) -> bool:
        """The figures of a single year, such as last year's, stand for every year."""
        is_own_period = period.month is not None and is_monthly(self.study)
        return not is_own_period and (len(self._years) < 2 or not period.year)

    def _span(self, period: Period) -> Span:
        study = self.study
        if isinstance(period, int):
            return Span(self._within_limit([period]))
        time = "month" if period.month else "year"
        is_part = period.month is not None and not is_monthly(study)
        if self._is_any_year(period):
            if period.year and study.schema.periods:
                self._report.warn(_("The figures of {year} stand for every year.").format(year=period.year))
            return Span(time=time, is_part=is_part)
        if not study.schema.periods:
            text = _("This model plans one season, so only the figures of {year} are used.")
            self._report.warn(text.format(year=self._years[-1]))
            return Span((None,) if period.year == self._years[-1] else (), time, is_part)
        if not is_monthly(study):
            return Span(self._within_limit([period_number(study, CalendarPeriod(period.year, None))]), time, is_part)
        months = [period.month] if period.month else range(1, _MONTHS + 1)
        numbers = [period_number(study, CalendarPeriod(period.year, month)) for month in months]
        if not period.year:
            # `March` is every March of the plan.
            numbers = [*range(numbers[0], max(numbers[0], len(study.periods)) + 1, _MONTHS)]
        return Span(self._within_limit(numbers), time)

    def _within_limit(self, numbers: list[int]) -> tuple[int, ...]:
        schema = self.study.schema
        limit = next((setting.maximum for setting in schema.settings if setting.name == schema.periods), 1)
        if max(numbers) > limit:
            raise ValueError(_("is past the longest plan, of {limit} periods.").format(limit=int(limit)))
        return tuple(numbers)

    def _lengthen(self, periods: list[Period], fit: bool) -> None:
        """An empty study takes the file's length. Any other grows if it must."""
        last = 0
        if fit:
            before, self.study = self.study, self.study.with_settings(**{self.study.schema.periods: 1})
        for period in periods:
            with suppress(ValueError):
                last = max([last, *filter(None, self._span(period).numbers)])
        if fit:
            self.study = before
        if last and (last > len(self.study.periods) or (fit and last < len(self.study.periods))):
            self.study = self.study.with_settings(**{self.study.schema.periods: last})
            ends = {"first": period_label(self.study, 1), "last": period_label(self.study, last)}
            self._report.warn(_("The plan runs from {first} to {last}, as the file does.").format(**ends))


def period_text(period: Period | None) -> str:
    return calendar_text(period) if isinstance(period, CalendarPeriod) else str(period or "")
