"""The distances of a list or matrix as `from`, `to` and `km`, checked against where the sites lie."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from pyproj import Geod

from biosc.errors import InputError, Problem
from biosc.files.grid import Grid
from biosc.files.numbers import decimal_marks, parse_number
from biosc.i18n import _, listed, number
from biosc.study.distance_layouts import METRE, Entry, Layout, layout_of, with_other_half
from biosc.study.references import IdFinder
from biosc.study.roads import DISTANCES
from biosc.study.validation import fault_in

_KM = DISTANCES.by_name["km"]
_MOST_FAULTS = 50
# No road is this many times the straight line, but a distance in metres is.
_METRES_RATIO = 300
# Past twice the straight line they may as well be feet, or there and back, so the unit is not guessed.
_DOUBTFUL_METRES_RATIO = 2000
# Sites closer than this may share a yard, or not be placed yet, and prove nothing.
_APART_KM = 1

Pair = tuple[str, str]


def distances_in(name: str, grid: Grid, sites: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """`from`, `to` and `km`, which is NaN for no route. A bad cell is left out, with an error among the notes.

    Sites go by id or by name. Blank cells and the diagonal are passed over.
    """
    finder = IdFinder(sites)
    layout = layout_of(grid, finder.candidates)
    if not layout.entries:
        text = _(
            "{name} has no distances. Give columns named from, to and km, "
            "or origins down the first column and destinations across the header."
        )
        raise InputError(text.format(name=name))

    pairs, entries, notes = _read_pairs(name, grid, layout, finder)
    if layout.is_matrix:
        pairs = with_other_half(pairs)
    found = pd.DataFrame([(*ends, value) for ends, value in pairs.items()], columns=["from", "to", "km"])
    straight_km = _straight_km(sites, found)
    found["km"] = (found["km"].astype(float) * _unit_km(name, layout, found["km"], straight_km, notes)).round(6)

    too_long = found["km"] > _KM.maximum
    for start, end, km in found[too_long].head(_MOST_FAULTS).itertuples(index=False):
        entry = entries.get((start, end)) or entries[end, start]
        notes.append(Problem(fault_in(_KM, km), table=name, row=entry.row, column=entry.column))
    padding = (found["km"] == 0) & (straight_km > _APART_KM)
    if padding.any():
        text = _("a distance of 0 between sites that lie apart was taken for a blank: {pairs}.")
        notes.append(Problem(text.format(pairs=_listed_pairs(found[padding])), "warning", name))
    if (barred := found["km"].isna()).any():
        text = _("these were read as having no route: {pairs}.")
        notes.append(Problem(text.format(pairs=_listed_pairs(found[barred])), "warning", name))
    return found[~too_long & ~padding].reset_index(drop=True), notes


def _read_pairs(
    name: str, grid: Grid, layout: Layout, finder: IdFinder
) -> tuple[dict[Pair, float], dict[Pair, Entry], list[Problem]]:
    """Each pair's distance in the file's own unit, the entry that gave it, and the faults, each said once."""
    marks = decimal_marks(entry.distance for entry in layout.entries)
    pairs: dict[Pair, float] = {}
    entries: dict[Pair, Entry] = {}
    faults: dict[str, Problem] = {}
    for entry in layout.entries:
        try:
            ends = finder.id_of(entry.start), finder.id_of(entry.end)
            if ends[0] == ends[1]:
                continue
            value = _value(entry, marks, grid.usual_marks)
            first = pairs.setdefault(ends, value)
            entries.setdefault(ends, entry)
            if first != value and not (math.isnan(first) and math.isnan(value)):
                text = _("{start} to {end} is given twice, as {first:g} and {second:g} km.")
                raise ValueError(text.format(start=ends[0], end=ends[1], first=first, second=value))
        except ValueError as error:
            faults.setdefault(str(error), Problem(str(error), table=name, row=entry.row, column=entry.column))
    return pairs, entries, list(faults.values())


def _value(entry: Entry, marks: set[str], usual_marks: set[str]) -> float:
    value = entry.distance
    if value is None:
        return math.nan
    if isinstance(value, str):
        # A file of commas makes 1.234 a decimal, but says nothing of a quoted "1,234".
        value = parse_number(value, marks or (set() if "," in value else usual_marks))
    if value < 0:
        raise ValueError(fault_in(_KM, value))
    return value


def _straight_km(sites: pd.DataFrame, pairs: pd.DataFrame) -> np.ndarray:
    places = sites.drop_duplicates("id").set_index("id")[["lon", "lat"]]
    ends = np.hstack([places.loc[pairs[end]] for end in ("from", "to")])
    return np.array(Geod(ellps="WGS84").inv(*ends.T.tolist())[2]) / 1000


def _unit_km(name: str, layout: Layout, values: pd.Series, straight_km: np.ndarray, notes: list[Problem]) -> float:
    """The kilometres in one of the file's units: as it states, or else as the straight lines show."""
    telling = (straight_km > _APART_KM) & (values > 0)
    if not telling.any():
        return layout.unit_km or 1
    ratio = np.median(values[telling] / straight_km[telling]) * (layout.unit_km or 1)
    if ratio > _METRES_RATIO:
        if layout.unit_km:
            raise InputError(_("The distances in {name} seem to be in metres. Give them in km.").format(name=name))
        if ratio > _DOUBTFUL_METRES_RATIO:
            text = _(
                "The distances in {name} are not km, and as metres they would be {times} times the straight lines. "
                "If they are metres, one way, write (m) in their heading or in the matrix's corner."
            )
            raise InputError(text.format(name=name, times=number(ratio * METRE, 1)))
        notes.append(Problem(_("the distances seem to be in metres, and were read so."), "warning", name))
        return METRE
    if layout.unit_km == METRE and ratio < 1 / _METRES_RATIO:
        notes.append(Problem(_("the distances are too short to be metres, and were read as km."), "warning", name))
        return 1
    return layout.unit_km or 1


def _listed_pairs(pairs: pd.DataFrame) -> str:
    ends: Iterable[Pair] = zip(pairs["from"], pairs["to"], strict=True)
    return listed([f"{start} → {end}" for start, end in ends])
