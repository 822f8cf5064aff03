"""Distances from the user's spreadsheet: a matrix, or a list of pairs."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pyproj import Geod

from biosc.errors import InputError, Problem, raise_errors
from biosc.files.cells import Cell, cell_text
from biosc.files.grid import Grid, read_grid
from biosc.files.numbers import decimal_marks
from biosc.i18n import _, fold
from biosc.study.reading import parse_cell, suggestion
from biosc.study.roads import DISTANCES
from biosc.study.study import Study
from biosc.study.validation import fault_in

_KM = DISTANCES.by_name["km"]
_NO_VALUE = ("", "-", "–", "—")
_MOST_FAULTS = 50
# No road is this many times the straight line, but a distance in metres is.
_METRES_RATIO = 300
_SAMPLE = 1000

# A distance as the file gives it: its row and column, and the cells of origin, destination and km.
_Entry = tuple[int, str, Cell, Cell, Cell]


def read_distances(study: Study, name: str, content: bytes) -> tuple[pd.DataFrame, list[Problem]]:
    """`from`, `to` and `km`. Sites go by id or by name; blank cells and the diagonal are passed over."""
    site_of = _site_finder(study)
    grid = read_grid(name, content, lambda heading: fold(heading) in DISTANCES.by_spelling or bool(site_of(heading)))
    entries = _entries(grid)
    marks = decimal_marks(entry[4] for entry in entries)
    pairs: dict[tuple[str, str], float] = {}
    faults: dict[str, Problem] = {}
    for row, column, start, end, km in entries:
        if km in _NO_VALUE:
            continue
        try:
            ends = _known(study, site_of, start), _known(study, site_of, end)
            value = parse_cell(_KM, km, marks, grid.usual_marks)
            if fault := fault_in(_KM, value):
                raise ValueError(fault)
            if ends[0] != ends[1] and pairs.setdefault(ends, value) != value:
                text = _("{start} to {end} is given twice, as {first:g} and {second:g} km.")
                raise ValueError(text.format(start=ends[0], end=ends[1], first=pairs[ends], second=value))
        except ValueError as error:
            faults.setdefault(str(error), Problem(str(error), table=name, row=row, column=column))
            if len(faults) == _MOST_FAULTS:
                break
    raise_errors(faults.values())
    found = pd.DataFrame([(*ends, km) for ends, km in pairs.items()], columns=["from", "to", "km"])
    if found.empty:
        text = _(
            "{name} has no distances. Give columns named from, to and km, "
            "or origins down the first column and destinations across the header."
        )
        raise InputError(text.format(name=name))
    if _look_like_metres(study, found.head(_SAMPLE)):
        raise InputError(_("The distances in {name} seem to be in metres. Give them in km.").format(name=name))
    return found, grid.notes


def _look_like_metres(study: Study, found: pd.DataFrame) -> bool:
    """QGIS writes its distance matrices so."""
    places = study.tables["sites"].drop_duplicates("id").set_index("id")[["lon", "lat"]]
    ends = np.hstack([places.loc[found[end]] for end in ("from", "to")])
    straight_km = np.array(Geod(ellps="WGS84").inv(*ends.T.tolist())[2]) / 1000
    # Sites that are not placed yet may share a spot, and prove nothing.
    apart = straight_km > 1
    return bool(apart.any() and (found["km"][apart] > _METRES_RATIO * straight_km[apart]).mean() > 0.5)


def _entries(grid: Grid) -> list[_Entry]:
    at = {
        column.name: i for i, heading in enumerate(grid.header) if (column := DISTANCES.by_spelling.get(fold(heading)))
    }
    if at.keys() >= {"from", "to", "km"}:
        return [
            (n, grid.header[at["km"]], row[at["from"]], row[at["to"]], row[at["km"]]) for n, row in grid.rows.items()
        ]
    # A sheet's table need not start in column A.
    first = next((i for i in range(len(grid.header)) if any(cell != "" for cell in grid.column(i))), 0)
    return [
        (n, to, row[first], to, km)
        for n, row in grid.rows.items()
        for to, km in zip(grid.header[first + 1 :], row[first + 1 :], strict=True)
    ]


def _site_finder(study: Study) -> Callable[[str], list[str]]:
    sites = study.all_rows("sites")
    ids = {site["id"] for site in sites}
    spelled: dict[str, list[str]] = {}
    for site in sites:
        for spelling in {fold(site["id"] or ""), fold(site["name"] or "")} - {""}:
            spelled.setdefault(spelling, []).append(site["id"])
    return lambda text: [text] if text in ids else spelled.get(fold(text), [])


def _known(study: Study, site_of: Callable[[str], list[str]], cell: Cell) -> str:
    text = cell_text(cell)
    match site_of(text):
        case [site]:
            return site
        case []:
            sites = study.tables["sites"]
            raise ValueError(
                _("“{text}” is no site's id or name.").format(text=text[:60])
                + suggestion(text, [*sites["id"], *sites["name"]])
            )
    raise ValueError(_("“{text}” names more than one site. Use the id.").format(text=text[:60]))
