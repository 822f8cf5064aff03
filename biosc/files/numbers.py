"""Numbers as people write them: decimal points or commas, and grouped thousands."""

import math
import re
from collections.abc import Iterable, Sequence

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


def plain_numbers(cells: Sequence[object]) -> tuple[list[float], str] | None:
    """A column of bare digits, as a program writes it, read at once: its values, NaN for a blank, and its decimal mark.

    None unless the column proves its mark and has no cell like 1.200. Then `settle_marks` would have no doubt either.
    """
    try:
        text = "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return None
    mark = "," if "," in text else "."
    is_plain = re.fullmatch(rf"(?:(?:-?\d{{1,15}}(?:[{mark}]\d+)?)?\n){{{len(cells)}}}+", text + "\n", re.ASCII)
    proves_mark = re.search(rf"[{mark}](?!\d{{3}}$)", text, re.MULTILINE)
    is_padded = re.search(rf"[{mark}]\d\d0$", text, re.MULTILINE)
    if not is_plain or not proves_mark or is_padded:
        return None
    return [float(cell or "nan") for cell in text.replace(mark, ".").split("\n")], mark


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


def settle_marks(
    cells: Iterable[object], file_marks: set[str], are_large: bool, limit: float = math.inf
) -> tuple[set[str], str]:
    """The decimal marks by which to read a column, and any cell whose reading remains doubtful and deserves a warning.

    A column that proves no mark goes by `file_marks`. But whoever types 1.200 beside 850 means thousands, whatever
    the rest of the file says: then no mark is given, and `parse_number` refuses the cell. `are_large` says that
    the column's values are seldom as small as 1.2, as tonnes are, and `limit` is the largest that makes sense.
    """
    texts = {cell for cell in cells if isinstance(cell, str) and cell}
    proven = decimal_marks(texts)
    marks = proven or file_marks
    if len(marks) != 1:
        return marks, ""
    (mark,) = marks
    doubtful = sorted(text for text in texts if text[-4:-3] == mark and _could_be_thousands(text, limit))
    others = texts.difference(doubtful)
    # 0.250 or 1200.000 shows a program that writes three decimals.
    if not doubtful or any(text[-4:-3] == mark and text.endswith("0") for text in others):
        return marks, ""
    beside_hundreds = any(len(text) >= 3 and text.isdecimal() for text in others)
    # Nobody pads 1.2 to 1.200 and leaves its neighbours short.
    if any(text.endswith("0") for text in doubtful) and (are_large or beside_hundreds):
        all_have_three_decimals = all(text[-4:-3] == mark for text in others)
        if not (proven and all_have_three_decimals):
            return set(), ""
    if not proven and (are_large or beside_hundreds):
        return marks, doubtful[0]
    return marks, ""


def grouped_thousands(cells: Iterable[object]) -> str:
    """A cell such as 1.200 in a column of whole numbers, where nothing shows that its mark is a decimal one."""
    texts = sorted({cell for cell in cells if isinstance(cell, str)})
    grouped = [text for text in texts if _could_be_thousands(text, math.inf)]
    if decimal_marks(texts) or len({text[-4] for text in grouped}) != 1:
        return ""
    return next((text for text in grouped if text.endswith("0")), "")


def _could_be_thousands(text: str, limit: float) -> bool:
    values = set(readings(text).values())
    return len(values) > 1 and max(map(abs, values)) <= limit


def read_as_decimal(text: str) -> str:
    """The warning for a cell that `settle_marks` found doubtful."""
    small, large = sorted(readings(text).values(), key=abs)
    message = _("“{text}” could be {large:g}, but was read as {small:g}, like others of its kind. Check it.")
    return message.format(text=text, small=small, large=large)
