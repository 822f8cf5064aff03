"""Naming an input, and varying it: `discount_rate`, `mills.cane_t`, `supply.tonnes[site=W1|W2]`."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from biosc.analysis.batch import refuse_many_runs
from biosc.errors import InputError
from biosc.files.numbers import parse_number
from biosc.i18n import _, decimal_mark
from biosc.study.common import GAP, RUN_TIME_LIMIT, TIME_LIMIT
from biosc.study.reading import suggestion
from biosc.study.scenarios import matching_rows
from biosc.study.schema import Column
from biosc.study.study import Study

_NAME = re.compile(r"(?:(?P<table>\w+)\.)?(?P<column>\w+)(?:\[(?P<where>.*)\])?", re.DOTALL)
_SETTINGS = "settings"
# Whole numbers and commas that may be fractions: only two, as in 1,5, or with a zero before or after a comma.
_DECIMAL_COMMAS = re.compile(r"-?\d+,\d+%?|(-?\d+,)*(-?0,\d+|\d+,0\d+)(,-?\d+)*")
_OF_THE_SOLVER = (GAP.name, TIME_LIMIT.name, RUN_TIME_LIMIT.name)


@dataclass(frozen=True)
class Input:
    table: str
    column: str
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()

    def __str__(self) -> str:
        rows = ",".join(f"{name}={'|'.join(values)}" for name, values in self.where)
        return self.column if self.table == _SETTINGS else f"{self.table}.{self.column}" + (rows and f"[{rows}]")

    def declared(self, study: Study) -> Column:
        columns = study.schema.settings if self.table == _SETTINGS else study.schema.table(self.table).columns
        return next(column for column in columns if column.name == self.column)

    def label(self, study: Study) -> str:
        table = "" if self.table == _SETTINGS else _(study.schema.table(self.table).label)
        rows = ", ".join(value for _name, values in self.where for value in values)
        words = dict.fromkeys(filter(None, [table, _(self.declared(study).label)]))
        return ": ".join(words) + (rows and f" ({rows})")

    def values(self, study: Study) -> list[float]:
        """Those that it has now, blanks apart."""
        cells = (
            [study.settings[self.column]]
            if self.table == _SETTINGS
            else study.tables[self.table][self.column][self._rows(study)]
        )
        return [value for value in map(self.declared(study).value, cells) if value is not None]

    def set_to(self, study: Study, value: float) -> Study:
        return self._changed(study, lambda _old, _site: value)

    def scaled(self, study: Study, factor: float | Callable[[str], float]) -> Study:
        """By one factor, or by one for each site."""
        factor_at = factor if callable(factor) else lambda _site: factor
        return self._changed(study, lambda old, site: None if old is None else old * factor_at(site))

    def _rows(self, study: Study) -> list[bool]:
        return matching_rows(study, self.table, {name: list(values) for name, values in self.where})

    def _changed(self, study: Study, change: Callable[[float | None, str], float | None]) -> Study:
        column = self.declared(study)

        def new(cell: float, site: str) -> float | None:
            value = change(column.value(cell), site)
            return round(value) if value is not None and column.type == "integer" else value

        if self.table == _SETTINGS:
            return study.with_settings(**{self.column: new(study.settings[self.column], "")})
        rows = zip(study.tables[self.table].to_dict("records"), self._rows(study), strict=True)
        return study.with_table(
            self.table,
            [row | {self.column: new(row[self.column], row.get("site", ""))} if hit else row for row, hit in rows],
        )


def all_inputs(study: Study) -> list[Input]:
    """Every number that can be varied: the settings, and the columns of tables that have rows."""
    columns = [
        Input(table.name, column.name)
        for table in study.schema.tables
        if len(study.tables[table.name])
        for column in table.columns
        if column.numeric and column.name not in table.key and (table.name != "distances" or column.name == "km")
    ]
    settings = [one for one in study.schema.settings if one.numeric and one.name not in _OF_THE_SOLVER]
    return columns + [Input(_SETTINGS, setting.name) for setting in settings]


def find_input(study: Study, name: str | Input) -> Input:
    if isinstance(name, Input):
        return name
    known, parts = {str(one): one for one in all_inputs(study)}, _NAME.fullmatch(name.strip())
    bare = name.strip().partition("[")[0].lower().removeprefix(f"{_SETTINGS}.")
    if not parts or bare not in known:
        text = _("“{name}” is not an input of this study. `biosc inputs STUDY` lists them.").format(name=name[:80])
        raise InputError(text + suggestion(bare, known))
    conditions = [part.partition("=") for part in (parts["where"] or "").split(",") if part]
    if any(not sign for _name, sign, _values in conditions) or (conditions and known[bare].table == _SETTINGS):
        raise InputError(_("Name the rows of a table as in supply.tonnes[site=W1,material=chips]."))
    where = tuple((key.strip(), tuple(map(str.strip, values.split("|")))) for key, _sign, values in conditions)
    found = Input(known[bare].table, known[bare].column, where)
    try:
        found.values(study)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    return found


def usual_inputs(study: Study, names: Iterable[str]) -> list[Input]:
    """Those of a model's usual inputs that a factor would change in this study."""
    known = {str(one): one for one in all_inputs(study)}
    return [known[name] for name in names if name in known and any(known[name].values(study))]


def parse_values(text: str) -> list[float]:
    """`FROM:TO:COUNT`, or a list. With decimal commas, a list needs semicolons or spaces."""
    text = text.strip()
    if ":" in text:
        low, high, *count = map(_number, text.split(":"))
        if len(count) > 1 or (count and count[0] % 1):
            raise InputError(_("Write a range as FROM:TO:COUNT, such as 0.5:1.5:11."))
        refuse_many_runs(steps := count[0] if count else 5)
        return spaced(low, high, int(steps))
    parts = re.split(r"\s*;\s*|,?\s+" if re.search(r"[;\s]", text) else ",", text)
    if len(set(parts)) < len(parts) or _DECIMAL_COMMAS.fullmatch(text):
        raise InputError(
            _(
                "“{text}” repeats a value, or may have decimal commas. "
                "Write decimals with a point, or separate values with ;"
            ).format(text=text[:60])
        )
    return list(map(_number, parts))


def spaced(low: float, high: float, count: int) -> list[float]:
    return list(dict.fromkeys(tidy(value) for value in np.linspace(low, high, count)))


def tidy(value: float) -> float:
    """Without the noise of binary fractions: 0.6, not 0.6000000000000001."""
    return float(f"{value:.12g}")


def _number(text: str) -> float:
    # 1.125 is a decimal in English, but nobody writes 250.000 for 250.
    is_plain = "," not in text and decimal_mark() == "." and not text.strip().endswith("0")
    try:
        value = parse_number(text.strip().removesuffix("%"), {"."} if is_plain else set())
    except ValueError as error:
        raise InputError(str(error)) from error
    return value / 100 if text.strip().endswith("%") else value
