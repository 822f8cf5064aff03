"""What each column of a sheet means: a role, such as the name or the town, or a quantity with its unit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import pandas as pd

from biosc.errors import InputError
from biosc.files.cells import Cell, cell_text, is_unknown, mostly
from biosc.files.periods import CalendarPeriod, is_day_first, parse_period, split_period
from biosc.files.units import Unit, parse_unit, split_figure, split_unit, stated_time
from biosc.i18n import _, fold
from biosc.importing.choices import UNUSED, Choices
from biosc.importing.kinds import kind_named
from biosc.importing.materials import family_of, known_families
from biosc.importing.source import Source, guess_columns
from biosc.importing.targets import Target, targets_of
from biosc.importing.vocabulary import (
    AMOUNTS,
    MOISTURE,
    ROLE_HEADINGS,
    ROLES,
    TOTALS,
    mentions,
    split_moisture,
    stems_in,
    without_fillers,
    without_phrase,
)
from biosc.study.headings import choice_named
from biosc.study.study import Study

_POSITION_ROLES = ("lat", "lon", "position", "crs", "zone")


@dataclass(frozen=True)
class Meaning:
    """A column with neither a role nor targets is not used. Of several targets, a row's kind of site picks one."""

    heading: str
    role: str = ""
    targets: tuple[Target, ...] = ()
    material: str = ""
    period: CalendarPeriod | None = None
    unit: Unit | None = None
    # Why it is not used, where that is not plain.
    why_not: str = ""

    @property
    def is_used(self) -> bool:
        return bool(self.role or self.targets)


def split_unit_row(source: Source) -> tuple[Source, dict[str, Unit]]:
    """The sheet without a first row that holds only units, and those units by heading."""
    if source.cells.empty or source.has_shapes:
        return source, {}
    first = {heading: cell_text(cell) for heading, cell in source.cells.iloc[0].items() if not is_unknown(cell)}
    # `1000 t` is a figure, though `000 t` is a unit.
    units = {heading: unit for heading, text in first.items() if text[:1] != "1" and (unit := parse_unit(text))}
    has_figures = any(text.lstrip("-")[:1].isdigit() for heading, text in first.items() if heading not in units)
    if not units or has_figures or len(first) > 2 * len(units) + 1:
        return source, {}
    return replace(source, cells=source.cells.iloc[1:]), units


def guess_meanings(study: Study, source: Source, units: dict[str, Unit], choices: Choices) -> list[Meaning]:
    """A meaning for each column, in the sheet's order."""
    roles = _roles(study, source, choices)
    reader = _QuantityReader(study, source, units, choices)
    meanings = []
    for heading in source.cells:
        if heading in roles:
            unit = units.get(heading) or split_unit(heading)[1]
            meanings.append(Meaning(heading, roles[heading], unit=unit))
        elif choices.meanings.get(heading) == UNUSED:
            meanings.append(Meaning(heading))
        else:
            meanings.append(reader.meaning_of(heading))
    return _without_repeats(_without_totals(_with_known_materials(study, meanings, choices), choices))


def _mostly(cells: pd.Series, test: Callable[[Cell], object]) -> bool:
    return mostly((cell for cell in cells if not is_unknown(cell)), test)


def _is_figure(cell: Cell) -> bool:
    """A number, perhaps with its unit."""
    if not isinstance(cell, str):
        return True
    rest = split_figure(cell)[0]
    return any(c.isdigit() for c in rest) and not any(c.isalpha() for c in rest.replace("e+", "").replace("E+", ""))


def _is_words(cell: Cell) -> bool:
    return not _is_figure(cell)


def _roles(study: Study, source: Source, choices: Choices) -> dict[str, str]:
    """Roles by heading: those that the user chose, and then those that headings and cells suggest."""
    roles = {heading: role for heading, role in choices.meanings.items() if role in ROLES}
    if {"lat", "lon"} & set(roles.values()):
        refused = {"position"}
    else:
        refused = {"lat", "lon"} if "position" in roles.values() else set()
    for role, heading in _suggested_roles(study, source):
        is_free = heading not in roles and heading not in choices.meanings and heading not in choices.materials
        if is_free and role not in refused and (role not in roles.values() or role in ("moisture", "period")):
            roles[heading] = role
    return roles


def _suggested_roles(study: Study, source: Source) -> Iterable[tuple[str, str]]:
    """Pairs of role and heading, the surest first."""
    cells, usual = source.cells, guess_columns(source)
    yield from ((role, heading) for role, heading in usual.items() if role in _POSITION_ROLES)
    tests: dict[str, Callable[[Cell], object]] = {
        "period": _is_period,
        "unit": lambda cell: parse_unit(cell_text(cell)),
    }
    for role, spellings in ROLE_HEADINGS.items():
        for spelling in spellings:
            for heading in cells:
                alike = stems_in(spelling) in (stems_in(heading), stems_in(without_fillers(heading)))
                alike = alike or (role == "material" and without_phrase(heading, f"tipo de {spelling}") == "")
                if alike and _mostly(cells[heading], tests.get(role, _is_words)):
                    yield role, heading
    if "materials" in study.tables and "moisture_wet" in study.tables["materials"]:
        for heading in cells:
            is_limit = mentions(heading, ("máxima", "máx", "límite", "limit", "max"))
            if mentions(heading, MOISTURE) and not is_limit and _mostly(cells[heading], _is_figure):
                yield "moisture", heading
    yield from _roles_by_cells(study, source, usual)
    yield from ((role, usual[role]) for role in ("id", "name", "kind") if role in usual)


def _roles_by_cells(study: Study, source: Source, usual: dict[str, str]) -> Iterable[tuple[str, str]]:
    """Under `Tipo` or `Función` there may be kinds of site or materials."""
    families = known_families(study)
    for heading, cells in source.cells.items():
        texts = cells.map(cell_text)
        is_few = texts.nunique() <= max(8, len(texts) / 2)
        if heading in (usual.get("name"), usual.get("id")) or not is_few or _choice_targets(study, cells):
            continue
        if _mostly(texts, lambda text: len(str(text)) < 40 and kind_named(study.model, text)):
            yield "kind", heading
        elif "materials" in study.tables and _mostly(texts, lambda text: family_of(text) in families):
            yield "material", heading


def _is_period(cell: Cell) -> bool:
    return parse_period(cell) is not None or cell_text(cell).isdecimal()


def _choice_targets(study: Study, cells: pd.Series) -> tuple[Target, ...]:
    """The targets whose choices these cells name, such as a mill's role."""

    def is_named(target: Target) -> bool:
        return _mostly(cells, lambda cell: choice_named(target.column, cell_text(cell)))

    return tuple(target for target in targets_of(study.model).values() if target.column.choices and is_named(target))


class _QuantityReader:
    """Reads headings such as `Aserrín (t/mes)`, `Precio en planta` or `2027` in the light of their sheet."""

    def __init__(self, study: Study, source: Source, units: dict[str, Unit], choices: Choices) -> None:
        self.study, self.source, self.units, self.choices = study, source, units, choices
        self.families = known_families(study)
        self.targets = [target for target in targets_of(study.model).values() if target.column.numeric]
        if choices.table in study.tables and choices.table != "sites":
            self.targets = [target for target in self.targets if target.table.name in (choices.table, "sites")]
        self.title_unit = _unit_in_title(source.title)
        try:
            self.day_first = is_day_first(source.cells.columns)
        except ValueError as error:
            raise InputError(str(error)) from error

    def meaning_of(self, heading: str) -> Meaning:
        words, period, unit = self._parts(heading)
        cells = self.source.cells[heading]
        chosen = self._chosen_targets(heading)
        if not chosen and heading not in self.choices.materials and not _mostly(cells, _is_figure):
            return Meaning(heading, targets=_choice_targets(self.study, cells))
        material = self.choices.materials.get(heading)
        targets, rest = self._named_targets(words, unit, chosen or self.targets)
        if not targets and not chosen:
            targets = self._unnamed_targets(heading, words, period, unit)
        targets = chosen or targets
        if not targets:
            return Meaning(heading)
        if material is None:
            material = self._material_in(words, rest)
        if not unit and self.title_unit and targets[0].takes_unit(self.title_unit):
            unit = self.title_unit
        return Meaning(heading, "", tuple(targets), material, period, self._with_time(unit, heading, targets[0]))

    def _parts(self, heading: str) -> tuple[str, CalendarPeriod | None, Unit | None]:
        words, period = split_period(heading, self.day_first)
        words, unit = split_unit(words)
        if not period:
            words, period = split_period(words, self.day_first)
        typed = self.choices.units.get(heading) or self.choices.constants.get("unit", "")
        if typed and not parse_unit(typed):
            raise InputError(_("“{text}” is not a unit that biosc knows, such as t/month or kg.").format(text=typed))
        if heading in self.choices.units:
            return words, period, parse_unit(typed)
        return words, period, self.units.get(heading) or unit or parse_unit(typed)

    def _chosen_targets(self, heading: str) -> list[Target]:
        chosen = self.choices.meanings.get(heading, "")
        everything = targets_of(self.study.model)
        if chosen in everything:
            return [everything[chosen]]
        return [target for target in self.targets if target.column.name == chosen]

    def _named_targets(self, words: str, unit: Unit | None, among: list[Target]) -> tuple[list[Target], str]:
        """The targets whose longest spelling is in the heading, and the words that are left."""
        best: list[Target] = []
        rest, longest = words, 0.0
        for target in among:
            for spelling in target.spellings if target.takes_unit(unit) else ():
                left = without_phrase(words, spelling)
                # A lesser column needs its whole name: `Costo de producción` is not the production.
                if left is None or (
                    not target.is_main and family_of(without_fillers(left)) not in {"", *self.families}
                ):
                    continue
                length = len(stems_in(spelling)) + (0.5 if target.is_main else 0)
                if length > longest:
                    best, rest, longest = [target], left, length
                elif length == longest and target not in best:
                    best.append(target)
        is_only_a_word = not unit and family_of(without_fillers(rest)) not in {"", *self.families}
        # `Año de compra` and `Área de influencia` hold a target's word, but nothing says that they are that.
        if best and is_only_a_word and len(among) > 1 and not self._is_supply_of_something(best[0], words, rest):
            return [], words
        return best, rest

    def _is_supply_of_something(self, target: Target, words: str, rest: str) -> bool:
        """As `Producción de cáscara` is."""
        return target.is_amount and target.by_material and words.endswith(rest) and fold(rest).startswith(("de", "of"))

    def _unnamed_targets(
        self, heading: str, words: str, period: CalendarPeriod | None, unit: Unit | None
    ) -> list[Target]:
        """Those of a heading that has only a unit, a period or a material. The sheet's title may tell more."""
        material = without_fillers(words)
        is_material = family_of(material) in self.families or heading in self.choices.materials
        is_amount = is_material or (not material and (period is not None or mentions(words, AMOUNTS)))
        if not unit and not is_amount:
            return []
        unit = unit or (None if mentions(words, AMOUNTS) else self.title_unit)
        main = [target for target in self.targets if target.is_main and target.takes_unit(unit)]
        main = [target for target in main if unit or target.is_amount]
        if material:
            # Tonnes of some material may be a demand, but they are not the cane that a mill grinds.
            main = [t for t in main if t.by_material or (is_material and "demand" in t.spellings)]
            main = [t for t in main if t.is_amount or is_material]
        for context in (self.source.sheet, self.source.title, self.source.name):
            if told := [target for target in main if mentions(context, target.spellings)]:
                return told + [target for target in main if target not in told]
        return main

    def _material_in(self, words: str, rest: str) -> str:
        if "materials" not in self.study.tables:
            return ""
        whole = without_fillers(words)
        return whole if family_of(whole) in self.families else without_fillers(rest)

    def _with_time(self, unit: Unit | None, heading: str, target: Target) -> Unit | None:
        """`Producción anual`, or `t` under a title that says `mensual`, is an amount for that time."""
        if not target.is_amount or (unit and unit.time):
            return unit
        title_time = self.title_unit.time if self.title_unit else ""
        time = stated_time(heading) or title_time or stated_time(self.source.title)
        if not time:
            return unit
        return parse_unit(f"{unit.text if unit else 't'}/{time}") or unit


def _unit_in_title(title: str) -> Unit | None:
    unit = split_unit(title)[1]
    return unit if unit and (unit.is_amount or unit.measure == "money") else None


def _with_known_materials(study: Study, meanings: list[Meaning], choices: Choices) -> list[Meaning]:
    """Only an amount brings a new material: in `Precio FOB` the last word names none."""
    brought = {family_of(one.material) for one in meanings if one.targets and one.targets[0].is_amount}
    known = known_families(study) | brought
    return [
        one if family_of(one.material) in known or one.heading in choices.materials else replace(one, material="")
        for one in meanings
    ]


def _without_totals(meanings: list[Meaning], choices: Choices) -> list[Meaning]:
    """A total beside the columns that it sums would count them twice."""

    def is_total(one: Meaning) -> bool:
        if not one.targets or one.heading in choices.meanings:
            return False
        parts = [other for other in meanings if other is not one and other.targets[:1] == one.targets[:1]]
        over_materials = not one.material and any(other.material for other in parts)
        over_periods = not one.period and any(other.period and one.material in ("", other.material) for other in parts)
        says_so = mentions(one.heading, TOTALS)
        return (over_periods or over_materials) and (one.targets[0].is_amount or says_so)

    why = _("a total of other columns")
    return [Meaning(one.heading, why_not=why) if is_total(one) else one for one in meanings]


def _without_repeats(meanings: list[Meaning]) -> list[Meaning]:
    first: dict[object, str] = {}
    kept = []
    for one in meanings:
        same = (one.targets[:1], family_of(one.material), split_moisture(one.material)[1], one.period)
        if one.targets and first.setdefault(same, one.heading) != one.heading:
            why = _("means the same as “{heading}”").format(heading=first[same])
            kept.append(Meaning(one.heading, why_not=why))
        else:
            kept.append(one)
    return kept
