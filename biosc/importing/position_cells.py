"""Positions in a table's cells as shapes, still in the file's own coordinates."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import shapely

from biosc.errors import Problem
from biosc.files.cells import Cell, cell_text, is_unknown
from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape
from biosc.files.numbers import decimal_marks
from biosc.i18n import _, fold
from biosc.importing.roles import says_south_or_west
from biosc.importing.source import Source

_Value = TypeVar("_Value")


class _Coordinate(NamedTuple):
    """`axis` is `lat` or `lon` where a letter such as S or W says which, and else empty."""

    value: float
    axis: str


class _Placed(NamedTuple):
    """A row's shape, and whether letters prove the order of its coordinates."""

    shape: shapely.Geometry | None
    proven: bool = False


def shapes_in_cells(
    source: Source, columns: Mapping[str, str], may_be_metres: bool
) -> tuple[np.ndarray, np.ndarray, list[Problem]]:
    """Each row's shape or None, whether its order of coordinates is proven, and the first fault of each bad row."""
    reader = _Reader(source)
    if "position" in columns:
        placed = reader.positions(columns["position"])
    else:
        placed = reader.points(columns["lat"], columns["lon"], math.inf if may_be_metres else 180)
    shapes = np.array([one.shape for one in placed], object)
    # Databases write 0, 0 for a position that they lack.
    shapes[(shapely.bounds(shapes) == 0).all(axis=1)] = None
    faults = [reader.faults[row] for row in sorted(reader.faults)]
    return shapes, np.array([one.proven for one in placed], bool), faults


class _Reader:
    """Reads a source's columns, and keeps the first fault of each row."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.faults: dict[int, Problem] = {}

    def positions(self, heading: str) -> list[_Placed]:
        """From one column of pairs or geometries."""
        lon_first = fold(heading).startswith(("lon", "lng", "xy"))
        parsed = self._parsed(heading, lambda cell: _position(cell_text(cell), lon_first))
        return [one or _Placed(None) for one in parsed]

    def points(self, lat_heading: str, lon_heading: str, limit: float) -> list[_Placed]:
        """From a column for each axis. `limit` is the largest coordinate that makes sense."""
        cells = self._source.cells
        marks = decimal_marks([*cells[lat_heading], *cells[lon_heading]]) or self._source.usual_marks
        lats = self._coordinates("lat", lat_heading, marks, limit)
        lons = self._coordinates("lon", lon_heading, marks, limit)
        placed = []
        for row, lat, lon in zip(cells.index, lats, lons, strict=True):
            point = _Placed(None)
            if lat is None or lon is None:
                if lat or lon:
                    self._fault(row, _("needs a value."), lon_heading if lat else lat_heading)
            elif lat.axis and lat.axis == lon.axis:
                self._fault(row, _("one coordinate needs N or S, and the other E or W."))
            else:
                point = _point(lat, lon)
            placed.append(point)
        return placed

    def _coordinates(self, axis: str, heading: str, marks: set[str], limit: float) -> list[_Coordinate | None]:
        sign_is_in_heading = says_south_or_west(axis, heading)

        def parse(cell: Cell) -> _Coordinate:
            value, stated_axis = parse_coordinate(cell, marks, limit) if isinstance(cell, str) else (cell, "")
            if sign_is_in_heading and not stated_axis:
                value = -abs(value)
            return _Coordinate(value, stated_axis)

        return self._parsed(heading, parse)

    def _parsed(self, heading: str, parse: Callable[[Cell], _Value]) -> list[_Value | None]:
        values: list[_Value | None] = []
        for row, cell in self._source.cells[heading].items():
            try:
                values.append(None if is_unknown(cell) else parse(cell))
            except ValueError as error:
                values.append(None)
                self._fault(row, str(error), heading)
        return values

    def _fault(self, row: int, text: str, heading: str = "") -> None:
        self.faults.setdefault(row, Problem(text, table=self._source.name, row=row, column=heading))


def _point(lat: _Coordinate, lon: _Coordinate) -> _Placed:
    if lat.axis == "lon" or lon.axis == "lat":
        lat, lon = lon, lat
    return _Placed(shapely.Point(lon.value, lat.value), bool(lat.axis or lon.axis))


def _position(text: str, lon_first: bool) -> _Placed:
    if (shape := parse_shape(text)) is not None:
        return _Placed(shape)
    lat, lon, proven = parse_pair(text)
    if lon_first and not proven:
        lat, lon = lon, lat
    return _Placed(shapely.Point(lon, lat), proven)
