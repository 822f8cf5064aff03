"""What people write under a table: its totals, its source and notes."""

import math
import re
from collections.abc import Mapping, Sequence

from biosc.files.numbers import readings
from biosc.i18n import fold

_Row = Sequence[str | float]

_TOTALS = ("total", "totales", "totals", "totalgeneral", "grandtotal", "suma", "sum")
_NOTE = re.compile(r"\(?\*|(fuente|source|nota|note|obs|observaciones|elaboraci[oó]n)s?\.? ?:", re.IGNORECASE)
_MOST_ROWS = 30
# A spreadsheet saves rounded numbers, which need not add up to their rounded total.
_ROUNDING = 0.005


def footer_rows(rows: Mapping[int, _Row]) -> list[int]:
    """The numbers of the last rows that are not data. A gap in the numbers is an empty row."""
    numbers = list(rows)
    start = len(numbers)
    for at in reversed(range(max(len(numbers) - _MOST_ROWS, 1), len(numbers))):
        filled = [cell for cell in rows[numbers[at]] if cell != ""]
        if _is_note(filled, set_apart=numbers[at] > numbers[at - 1] + 1):
            start = at
        elif _says_total(filled) and _adds_up(rows[numbers[at]], [rows[number] for number in numbers[:at]]):
            return numbers[at:]
        # A sentence alone in its row is a note only if it follows one.
        elif not _is_note(filled, set_apart=True):
            break
    return numbers[start:]


def _is_note(filled: _Row, set_apart: bool) -> bool:
    if not isinstance(text := filled[0], str):
        return False
    if len(filled) > 1:
        # A comma in the note splits it.
        return set_apart and bool(_NOTE.match(text))
    return bool(_NOTE.match(text)) or (set_apart and len(re.findall(r"[^\W\d]{2,}", text[:200])) > 3)


def _says_total(filled: _Row) -> bool:
    return fold(str(filled[0])) in _TOTALS and all(map(_values, filled[1:]))


def _adds_up(row: _Row, above: list[_Row]) -> bool:
    """A site may be called Total, so the word alone proves nothing."""
    return any(
        math.isclose(total, sum(_values(one[at]).get(mark, 0) for one in above if at < len(one)), rel_tol=_ROUNDING)
        for at, cell in enumerate(row)
        for mark, total in _values(cell).items()
        if total
    )


def _values(cell: str | float) -> dict[str, float]:
    return readings(cell.strip("$% ")) if isinstance(cell, str) else dict.fromkeys(".,", cell)
