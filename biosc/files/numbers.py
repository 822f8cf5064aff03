"""Numbers as people write them: decimal points or commas, and grouped thousands."""

import math
import re
from collections.abc import Iterable

from biosc.i18n import _

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}(?P<group>[ '{_OTHER[mark]}])\d{{3}}((?P=group)\d{{3}})*|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark in _OTHER
}


def readings(text: str) -> dict[str, float]:
    """The value of a text under each decimal mark that fits it."""
    text = text.translate(_SPELLINGS).strip()
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            digits = text.replace(_OTHER[mark], "").replace(" ", "").replace("'", "")
            value = float(digits.replace(mark, "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            found = readings(cell)
            if len(found) == 1:
                marks.update(found)
    return marks


def parse_number(text: str, marks: set[str], limit: float = math.inf) -> float:
    """The value of a text. `marks` and `limit`, the largest size that makes sense, settle `1.234`."""
    found = readings(text)
    if not found:
        raise ValueError(_("“{text}” is not a number.").format(text=text[:60]))
    values = set(found.values())
    if len(values) == 1:
        return values.pop()
    if len(possible := [value for value in values if abs(value) <= limit]) == 1:
        return possible[0]
    if len(marks) == 1:
        return found[next(iter(marks))]
    message = _("“{text}” could be {small:g} or {large:g}. Write it as {text}0 or as {large:g}.")
    small, large = sorted(values, key=abs)
    raise ValueError(message.format(text=text, small=small, large=large))
