"""Which declared column a heading means: by its name, or its label in any language, with or without a unit."""

import re
from collections.abc import Mapping
from functools import cache

from biosc.files.units import Unit, conversion, parse_unit, split_unit
from biosc.i18n import fold, in_every_language
from biosc.study.schema import Column, Table


def spellings_of(column: Column) -> list[str]:
    """The words that name a column, without its unit."""
    return [column.name, *in_every_language(column.label), *column.aliases]


def declared_unit(column: Column) -> Unit | None:
    """None for a unit that nothing converts to, such as `days`."""
    return _declared_unit(column.unit)


@cache
def _declared_unit(text: str) -> Unit | None:
    # `t/year or t` converts as its first form, and `kWh/t cane` as kWh/t.
    return parse_unit(re.sub(r" (or .*|cane|steam|bagasse)$", "", text))


def column_headed(table: Table, heading: str) -> tuple[Column, Unit | None] | None:
    """The column that a heading means, and the unit that it states if that is not spelled as the column's own."""
    if column := table.by_spelling.get(fold(heading)):
        # Folding drops the sign of `Humedad (%)`.
        return column, split_unit(heading)[1] if "%" in heading else None
    rest, unit = split_unit(heading)
    if not unit:
        return None
    # `Toneladas por año` and `Kilómetros` are both the column's name and its unit.
    for name in (rest, re.split(r"[\s/(_]", heading.strip())[0], "" if fold(rest) else unit.measure):
        if (column := table.by_spelling.get(fold(name))) and column.numeric:
            return column, unit
    return None


def factor_to(column: Column, unit: Unit | None, currency: str, factors: Mapping[str, float] | None = None) -> float:
    """What to multiply figures in a unit by, for a column. Raises `ValueError` where that cannot be done."""
    if unit is None:
        return 1
    return conversion(unit, declared_unit(column) or Unit(column.unit, text=column.unit or "–"), currency, factors)


def choice_named(column: Column, text: str) -> str | None:
    """The choice that a text means, in any language, singular or plural."""
    wanted = {fold(text), fold(text).removesuffix("s"), fold(text).removesuffix("es")} - {""}
    if text in column.choices:
        return text
    for choice, aliases in column.choices.items():
        if wanted & set(map(fold, (choice, *aliases, *in_every_language(column.choice_labels[choice])))):
            return choice
    return None
