"""Units as people write them in headings, and conversion to the unit of a declared column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from biosc.i18n import _, fold

# For each measure, the spellings of each of its units and that unit's size.
_MEASURES: dict[str, dict[str, float]] = {
    "t": {
        "t tn tns tm ton tons tonne tonnes tonelada toneladas": 1,
        "kg kgs kilo kilos kilogramo kilogramos kilogram kilograms": 0.001,
        "kt kton": 1000,
        "qq quintal quintales": 0.1,
        "arroba arrobas": 0.011502,
    },
    "m³": {"m3 estereo estereos": 1},
    "km": {"km kms kilometro kilometros kilometre kilometres kilometer kilometers": 1},
    "ha": {
        "ha has hectarea hectareas hectare hectares": 1,
        "m2": 1e-4,
        "km2": 100,
        "acre acres": 0.40468564224,
        "caballeria caballerias": 13.4202,
    },
    "MW": {"mw mwe": 1, "kw kwe": 0.001},
    "MWh": {"mwh": 1, "kwh": 0.001, "gwh": 1000, "gj": 1 / 3.6, "mj": 1 / 3600, "kcal": 1.163e-6},
    "fraction": {"fraction fraccion": 1, "% porcentaje percent pct": 0.01},
    # A season is a year's harvest.
    "year": {"year yr y ano anio a season zafra campana temporada": 1},
    "month": {"month mo mes": 1},
    "day": {"day dia d": 1, "week semana": 7},
    "h": {"h hr hour hora": 1},
}
_MEASURES["km"]["m mts metro metros metre metres meter meters"] = 0.001
_SPELLINGS = {
    word: (measure, size)
    for measure, units in _MEASURES.items()
    for words, size in units.items()
    for word in words.split()
}
_TIMES = ("year", "month", "day", "h")
_TIME_ADJECTIVES = {
    **dict.fromkeys(("anual", "anuales", "annual", "yearly"), "year"),
    **dict.fromkeys(("mensual", "mensuales", "monthly"), "month"),
    **dict.fromkeys(("diario", "diaria", "diarios", "diarias", "daily"), "day"),
}
# An empty code is whatever the study's currency is.
_CURRENCIES = {
    **dict.fromkeys(("usd", "u$s", "us$", "u$d", "u$", "dolar", "dolares", "dollar", "dollars"), "USD"),
    **dict.fromkeys(("€", "eur", "euro", "euros"), "EUR"),
    **dict.fromkeys(("r$", "brl", "reales"), "BRL"),
    **dict.fromkeys(("$", "peso", "pesos"), ""),
    **{code.lower(): code for code in ("ARS", "CUP", "UYU", "CLP", "COP", "MXN", "PYG", "BOB", "PEN", "GBP")},
}
_MULTIPLES = {
    **dict.fromkeys(("mil", "miles", "thousand", "thousands", "000", "1000"), 1e3),
    **dict.fromkeys(("millon", "millones", "million", "millions"), 1e6),
}
_PER = ("/", "por", "per", "al", "a", "x", "·", "*")
_DRY = ("dry", "seca", "secas", "seco", "secos", "ms")
_TOKEN = re.compile(r"(?:[^\W_]|\$)+|[%/·*€(\[]")
_FIGURE = re.compile(r"(?<![^\W_])\d(?:[\d.,'\s]*\d)?")
_ABOUT = re.compile(r"^[~≈]|\(?\b(aprox(imadamente)?|approx(imately)?)\b\.?\)?", re.IGNORECASE)
_LONGEST = 200


@dataclass(frozen=True)
class Unit:
    """`size` times one `measure` for each of `per`: kg/month is 0.001 of `t` per `month`."""

    measure: str
    size: float = 1
    per: tuple[str, ...] = ()
    currency: str = ""
    text: str = field(default="", compare=False)
    # What the units of `per` divide the size by: 7 in t/week.
    divisor: float = field(default=1, compare=False)

    @property
    def time(self) -> str:
        return next((measure for measure in self.per if measure in _TIMES), "")

    @property
    def is_amount(self) -> bool:
        """Whether figures in it add up, as tonnes do and prices do not."""
        return self.measure in ("t", "dry t", "m³", "MWh") and set(self.per) <= set(_TIMES)


class FactorNeededError(ValueError):
    """A conversion that rests on a figure which only the user knows. `factor` names it."""

    def __init__(self, factor: str, question: str) -> None:
        super().__init__(question)
        self.factor = factor


def parse_unit(text: str) -> Unit | None:
    """The unit that a text is, with nothing else in it."""
    rest, unit = split_unit(text)
    return unit if fold(rest) in ("", "en", "in") else None


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, Unit | None]:
    """A heading without its unit, and the unit: `Caña (miles de t)`, `chips_tn_mes`, `Producción anual en kg`."""
    tokens = list(_TOKEN.finditer(heading[:_LONGEST]))
    words = [_folded(token[0]) for token in tokens]
    found = [(start, *read) for start in range(len(words)) if (read := _read_unit(words, start))]
    if not found:
        return heading, None
    # The longest, and then the last: in `Chips 40% (t)` the first is part of the name.
    start, end, unit = max(found, key=lambda one: (one[1] - one[0], one[0]))
    first, last = tokens[start].start(), tokens[end - 1].end()
    if words[start:end].count("(") and heading[last : last + 1] == ")":
        last += 1
    unit = replace(unit, text=heading[first:last])
    if unit.is_amount and not unit.time and (time := stated_time(heading)):
        unit = replace(unit, per=(time,), text=f"{unit.text}/{_time_name(time)}")
    rest = re.sub(r"[(\[]\s*(en|in)?\s*\.?\s*[)\]]", " ", f"{heading[:first]} {heading[last:]}")
    return " ".join(rest.split()).strip(" _,-.:"), unit


def split_figure(cell: str) -> tuple[str, Unit | None]:
    """A cell without its unit or an `aprox.`, and the unit. Its number is no multiple: `1000 t` is not `kt`."""
    cell = _ABOUT.sub("", cell)
    unit = split_unit(_FIGURE.sub(" 1 ", cell, count=1))[1]
    return (cell.replace(unit.text, "") if unit else cell).strip(), unit


def stated_time(text: str) -> str:
    """The time that a word such as `anual` gives, or nothing."""
    words = (fold(word) for word in _TOKEN.findall(text[:_LONGEST]))
    return next((_TIME_ADJECTIVES[word] for word in words if word in _TIME_ADJECTIVES), "")


def _time_name(time: str) -> str:
    return {"year": _("year"), "month": _("month"), "day": _("day")}[time]


def _folded(token: str) -> str:
    return token.lower() if "$" in token or not fold(token) else fold(token)


def _read_unit(words: list[str], start: int) -> tuple[int, Unit] | None:
    """The unit that starts at a word, and the position after its last word."""

    def word(position: int) -> str:
        return words[position] if position < len(words) else ""

    at, size = start, 1.0
    if word(at) in _MULTIPLES:
        size = _MULTIPLES[word(at)]
        at += 2 if word(at + 1) in ("de", "of") else 1
    if word(at) in _CURRENCIES:
        at, unit = at + 1, Unit("money", size, currency=_CURRENCIES[word(at)])
    elif (top := _read_measure(words, at)) and top[1] not in _TIMES:
        at, unit = top[0], Unit(top[1], size * top[2])
    else:
        return None
    if unit.measure == "fraction":
        # `Chips 40%` is a name.
        is_name = start > 0 and words[start - 1].isdecimal()
        return None if is_name else (at, unit)
    while under := _read_divisor(words, at):
        at = under[0]
        per = tuple(sorted((*unit.per, under[1])))
        unit = replace(unit, size=unit.size / under[2], per=per, divisor=unit.divisor * under[2])
    return at, unit


def _read_divisor(words: list[str], at: int) -> tuple[int, str, float] | None:
    """What a unit is for each of. In `Toneladas (kg)` the bracket gives the unit itself, but not in `t (por mes)`."""
    in_brackets = words[at : at + 1] in (["("], ["["])
    at += in_brackets
    says_per = at < len(words) and words[at] in _PER
    under = _read_measure(words, at + says_per)
    return None if under and in_brackets and not says_per and under[1] not in _TIMES else under


def _read_measure(words: list[str], at: int) -> tuple[int, str, float] | None:
    first, second = [*words[at : at + 2], "", ""][:2]
    if first == "dry" and second == "t":
        return at + 2, "dry t", 1
    # These are common words too, so they count only after a slash.
    if first not in _SPELLINGS or (first in ("a", "y", "d") and words[at - 1 : at] != ["/"]):
        return None
    measure, size = _SPELLINGS[first]
    if measure == "t" and second in _DRY:
        return at + 2, "dry t", size
    if measure == "km" and second in ("cubicos", "cubico"):
        return at + 2, "m³", 1
    return at + 1, measure, size


def conversion(source: Unit, target: Unit, currency: str = "USD", factors: Mapping[str, float] | None = None) -> float:
    """What to multiply by to go from one unit to another. Money in `target` is in the study's `currency`.

    Tonnes with no time are taken for the target's period. Raises `FactorNeededError` where one of `factors` is
    lacking (`density`, `wet`, `days`, `hours` or `rate`), and `ValueError` where the units measure different things.
    """
    source_per = [measure for measure in source.per if measure != source.time]
    target_per = [measure for measure in target.per if measure != target.time]
    if source.measure == "money" and not source.per:
        source_per = target_per
    masses = {"m³": "t", "dry t": "t"}
    measures = [
        [masses.get(measure, measure) for measure in one]
        for one in ((source.measure, *source_per), (target.measure, *target_per))
    ]
    if measures[0][0] != measures[1][0] or sorted(measures[0]) != sorted(measures[1]):
        text = _("{source} cannot be converted to {target}.")
        raise ValueError(text.format(source=source.text, target=_(target.text)))

    def factor(name: str, question: str) -> float:
        if not factors or name not in factors:
            raise FactorNeededError(name, question)
        return factors[name]

    def wet_tonnes(measure: str) -> float:
        if measure == "m³":
            return factor("density", _("How many tonnes does one m³ weigh?"))
        if measure == "dry t":
            return factor("wet", _("How many tonnes, as hauled, hold one dry tonne?"))
        return 1

    def in_a_year(time: str) -> float:
        if time in ("year", ""):
            return 1
        if time == "month" and target.time:
            return 12
        if time == "h":
            return factor("hours", _("How many hours a year does it work?"))
        days = factor("days", _("How many days a year does it work?"))
        return days if time == "day" else days * 12 / 365

    result = source.size / target.size
    if source.measure != target.measure:
        result *= wet_tonnes(source.measure) / wet_tonnes(target.measure)
    for measure in set(source_per) - set(target_per):
        result /= wet_tonnes(measure)
    for measure in set(target_per) - set(source_per):
        result *= wet_tonnes(measure)
    if source.time and source.time != target.time:
        result *= in_a_year(source.time) / in_a_year(target.time)
    if source.currency not in ("", currency):
        question = _("How many {ours} is one {theirs}?").format(ours=currency, theirs=source.currency)
        result *= factor("rate", question)
    return result


def is_convertible(source: Unit, target: Unit) -> bool:
    """Whether the two measure the same thing, even if a factor would have to be asked for."""
    try:
        conversion(source, target)
    except ValueError as error:
        return isinstance(error, FactorNeededError)
    return True
