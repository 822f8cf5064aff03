"""A row's figures as values of the study: each with its target, in the target's unit and periods."""

from dataclasses import dataclass, replace

from biosc.errors import Problem
from biosc.files.units import FactorNeededError, Unit, parse_unit
from biosc.i18n import _, listed
from biosc.importing.kinds import takes
from biosc.importing.matching import Listed
from biosc.importing.materials import family_of
from biosc.importing.records import BadCellError, Figure, Period, Record
from biosc.importing.report import Question, Report
from biosc.importing.sheets import Sheet
from biosc.importing.targets import Target
from biosc.importing.timeline import Span, Timeline
from biosc.importing.vocabulary import split_moisture
from biosc.models.registry import MODELS
from biosc.study.headings import declared_unit, factor_to
from biosc.study.validation import fault_in

_TONNES = parse_unit("t")
# Enough to hide the noise of a conversion, as in 163.2 × 1000.
_DIGITS = 12


@dataclass(frozen=True, slots=True)
class Value:
    """`amount` is None where the file left the cell blank, which clears what an earlier import put there."""

    target: Target
    material: str
    moisture: float | None
    periods: tuple[int | None, ...]
    amount: float | str | None


class Converter:
    def __init__(self, timeline: Timeline, report: Report) -> None:
        self._timeline, self._report = timeline, report
        self._study = timeline.study
        self._factors: dict[object, float | None] = {}
        self._untaken: dict[tuple[str, str, str], list[str]] = {}

    def values_of(self, site: Listed) -> list[Value] | None:
        """None if every row about the site is bad. Bad rows are listed in the report."""
        values: list[Value] = []
        seen: dict[object, tuple[Sheet, Record]] = {}
        sound = 0
        for sheet, record in site.rows:
            try:
                found = self._row_values(site, sheet, record)
                _refuse_repeats(found, seen, sheet, record)
            except BadCellError as error:
                self._report.left_out.append(Problem(str(error), "error", sheet.title, record.row, error.heading))
                continue
            sound += 1
            values += [value for _figure, value in found]
        return values if sound else None

    def finish(self) -> None:
        """Say which figures no site of their kind can take."""
        for (sheet, heading, kind), names in self._untaken.items():
            text = _("is not used for {sites}: a site of the kind “{kind}” takes no such figure.")
            text = text.format(sites=listed(list(dict.fromkeys(names)), 4), kind=_(self._study.schema.kind(kind).label))
            if wanted := self._main_figures(kind):
                text += " " + _("It takes: {figures}.").format(figures=", ".join(wanted))
            self._report.warn(text, sheet, heading)

    def _main_figures(self, kind: str) -> list[str]:
        """The headings of what a planner brings for a site of some kind."""
        main = MODELS[self._study.model].importing.main
        tables = (
            one for one in self._study.schema.tables if "site" in one.by_name and kind in one.by_name["site"].kinds
        )
        return [column.heading for table in tables for column in table.columns if f"{table.name}.{column.name}" in main]

    def _row_values(self, site: Listed, sheet: Sheet, record: Record) -> list[tuple[Figure, Value]]:
        found = []
        tables: set[str] = set()
        # Amounts come first, since a price belongs in the table that has its tonnes.
        for figure in sorted(record.figures, key=lambda one: not one.meaning.targets[0].is_amount):
            target = self._target(figure, site.kind, tables)
            if target is None:
                if figure.value:
                    self._untaken.setdefault((sheet.title, figure.meaning.heading, site.kind), []).append(site.title)
                continue
            if figure.value is not None and target.is_amount:
                tables.add(target.table.name)
            try:
                found.append((figure, self._value(sheet, figure, target)))
            except ValueError as error:
                raise BadCellError(figure.meaning.heading, str(error)) from error
        return found

    def _target(self, figure: Figure, kind: str, tables: set[str]) -> Target | None:
        model = self._study.model
        possible = [target for target in figure.meaning.targets if takes(model, target, kind)]
        usual = MODELS[model].importing.usual_kinds

        def unlikeness(target: Target) -> tuple[bool, bool, bool]:
            has_its_tonnes = not target.is_amount and target.table.name in tables
            return not has_its_tonnes, not target.takes_kind(kind), usual.get(target.table.name) != kind

        return min(possible, key=unlikeness, default=None)

    def _value(self, sheet: Sheet, figure: Figure, target: Target) -> Value:
        span = self._timeline.span(figure.period)
        if not target.period_column and any(span.numbers):
            raise ValueError(_("{what} cannot change from one period to the next.").format(what=target.label))
        amount = figure.value
        if isinstance(amount, int | float):
            factor = self._factor(sheet, figure, target, span)
            amount = None if factor is None else float(f"{amount * factor:.{_DIGITS}g}")
            if amount is not None and (fault := fault_in(target.column, amount)):
                raise ValueError(fault)
        return Value(target, figure.material, figure.moisture, span.numbers, amount)

    def _factor(self, sheet: Sheet, figure: Figure, target: Target, span: Span) -> float | None:
        """None until the user has answered a question."""
        factors = dict(sheet.choices.factors)
        if figure.moisture is not None:
            factors.setdefault("wet", 1 / (1 - figure.moisture))
        key = sheet, figure.meaning.heading, figure.unit, target, span.time, span.is_part, factors.get("wet")
        if key in self._factors:
            return self._factors[key]
        unit, share = _for_span(figure.unit, target, span)
        self._note_assumptions(sheet, figure.meaning.heading, unit, target, span)
        try:
            self._factors[key] = share * factor_to(target.column, unit, self._study.currency, factors)
        except FactorNeededError as error:
            self._factors[key] = None
            question = Question(sheet.title, error.factor, str(error))
            self._report.questions += [question] * (question not in self._report.questions)
        return self._factors[key]

    def _note_assumptions(self, sheet: Sheet, heading: str, unit: Unit | None, target: Target, span: Span) -> None:
        own = declared_unit(target.column)
        if target.is_amount and own and own.time and not (unit and unit.time) and not span.time:
            text = _("does not say for how long, so it was taken as {unit}.").format(unit=_(target.column.unit))
            self._report.warn(text, sheet.title, heading)
        if unit and unit.measure == "money" and not unit.currency:
            text = _("names no currency, so it was taken as {currency}.")
            self._report.warn(text.format(currency=self._study.currency), sheet.title, heading)


def _for_span(unit: Unit | None, target: Target, span: Span) -> tuple[Unit | None, float]:
    """The unit of an amount with the time that its period implies, and its share in the plan's period."""
    if not target.is_amount or not span.time:
        return unit, 1
    unit = unit or declared_unit(replace(target.column, unit=target.column.unit.partition("/")[0])) or _TONNES
    if unit is None:
        return unit, 1
    if span.is_part and unit.time in ("", "month"):
        return replace(unit, per=()), 1
    return replace(unit, per=(unit.time or span.time,)), 1 / 12 if span.is_part else 1


def _refuse_repeats(
    found: list[tuple[Figure, Value]], seen: dict[object, tuple[Sheet, Record]], sheet: Sheet, record: Record
) -> None:
    """Two rows may give one site the same price, but not the same tonnes: that would count them twice, or drop one."""
    keys: list[tuple[Target, str, float | None, Period | None]] = []
    for figure, value in found:
        if value.amount is None or not value.target.is_amount:
            continue
        moisture = figure.moisture or split_moisture(figure.material)[1]
        key = value.target, family_of(figure.material), moisture, figure.period
        if key in seen:
            first_sheet, first = seen[key]
            text = _("gives again what row {row} of {sheet} gives for {site}.")
            why = text.format(row=first.row, sheet=first_sheet.title, site=record.title)
            raise BadCellError(figure.meaning.heading, why)
        keys.append(key)
    seen |= dict.fromkeys(keys, (sheet, record))
