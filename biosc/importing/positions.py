"""The shape of each row of a site file, in degrees and the right way round."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from biosc.errors import InputError, Problem, raise_errors
from biosc.files.cells import Cell, cell_text
from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape
from biosc.files.crs import WGS84, UnknownCrsError, on_earth, parse_crs, to_degrees
from biosc.files.numbers import decimal_marks
from biosc.geo.places import is_unlikely, look_swapped
from biosc.i18n import _, fold, listed
from biosc.importing.source import Source, says_degrees, says_south_or_west

_MOST_FAULTS = 20
# Numbers this large are metres on some grid, not mistyped degrees.
_GRID_SIZE = 1000
_AREA_SLACK_DEGREES = 5
# Argentina and Cuba written without minus signs, which lands in Asia and not in the sea.
_UNSIGNED_BOXES = ((53, 21, 74, 56), (74, 19, 85, 24))

# A row's shape, and whether letters such as S and W prove the order of its coordinates.
_Placed = tuple[shapely.Geometry | None, bool]


def read_shapes(
    source: Source, columns: Mapping[str, str], crs: str | None, swap: bool | None
) -> tuple[np.ndarray, list[Problem]]:
    """None for a row with no position. `crs` serves where the file states none; with `swap` unset it is judged."""
    given = parse_crs(crs) if crs else None
    notes: list[Problem] = []
    if source.shapes is not None and source.unplaced is not None:
        shapes, proven = source.shapes.copy(), np.zeros(len(source.shapes), bool)
        if source.unplaced.any():
            if not given:
                raise UnknownCrsError(source.name)
            shapes[source.unplaced] = to_degrees(shapes[source.unplaced], given)
    else:
        shapes, proven = _from_cells(source, columns, given)
        notes += _check_signs(source, shapes[~proven])
        if not given and "crs" not in columns and says_degrees(columns.get("lon", "")):
            _refuse_lost_points(source, shapes, columns["lon"])
        for system, rows in _systems(source, columns, shapes, given):
            if system.is_projected:
                shapes[rows], proven[rows] = _from_grid(source, shapes[rows], system, swap, notes), True
            else:
                shapes[rows] = to_degrees(shapes[rows], system)
    shapes[shapely.is_empty(shapes)] = None
    placed = ~shapely.is_missing(shapes)
    if np.median(np.abs(shapely.bounds(shapes[placed])).max(axis=1)) > _GRID_SIZE if placed.any() else False:
        if not given:
            raise UnknownCrsError(source.name)
        if source.shapes is not None:
            shapes[placed] = to_degrees(source.shapes[placed], given)
    _put_right_way_round(source, shapes, placed & ~proven, swap, notes)
    off = source.cells.index[placed & ~on_earth(shapes)][:_MOST_FAULTS]
    text = _("the position is off the globe. Latitude runs to ±90 and longitude to ±180.")
    raise_errors(Problem(text, table=source.name, row=row) for row in off)
    return shapes, notes


def _check_signs(source: Source, shapes: np.ndarray) -> list[Problem]:
    shapes = shapes[~shapely.is_missing(shapes)]
    unsigned = shapely.union_all([shapely.box(*bounds) for bounds in _UNSIGNED_BOXES])
    if not len(shapes) or not shapely.intersects_xy(unsigned, *shapely.bounds(shapes)[:, :2].T).all():
        return []
    text = _(
        "no coordinate has a minus sign, so the sites lie in Asia. For south or west, add the signs, "
        "or head the column “Latitud Sur” or “Longitud Oeste”."
    )
    return [Problem(text, "warning", source.name)]


def _refuse_lost_points(source: Source, shapes: np.ndarray, heading: str) -> None:
    """Spanish Excel takes the point of -58.123 for a thousands mark. A national grid has no negative eastings."""
    lon = shapely.bounds(shapes)[:, 0]
    lost = (lon < -_GRID_SIZE) & (lon == lon.round())
    text = _(
        "{value:.0f} seems to have lost its decimal point, as when Excel takes it for a thousands mark. "
        "Use the file from before Excel saved it; or, if these are metres, give the coordinate system."
    )
    raise_errors(
        Problem(text.format(value=value), table=source.name, row=row, column=heading)
        for row, value in zip(source.cells.index[lost][:1], lon[lost], strict=False)
    )


def _from_cells(source: Source, columns: Mapping[str, str], given: CRS | None) -> tuple[np.ndarray, np.ndarray]:
    faults: list[Problem] = []

    def parsed(heading: str, parse: Callable[[Cell], Any]) -> list[Any]:
        values = []
        for row, cell in source.cells[heading].items():
            try:
                values.append(None if cell == "" else parse(cell))
            except ValueError as error:
                values.append(None)
                faults.append(Problem(str(error), table=source.name, row=row, column=heading))
                raise_errors(faults if len(faults) >= _MOST_FAULTS else [])
        return values

    if "position" in columns:
        lon_first = fold(columns["position"]).startswith(("lon", "lng", "xy"))
        placed = [
            one or (None, False)
            for one in parsed(columns["position"], lambda cell: _position(cell_text(cell), lon_first))
        ]
    elif columns.keys() >= {"lat", "lon"}:
        marks = decimal_marks([*source.cells[columns["lat"]], *source.cells[columns["lon"]]]) or source.usual_marks
        limit = math.inf if (given and given.is_projected) or "crs" in columns else 180

        def coordinates(role: str) -> list[Any]:
            values = parsed(
                columns[role],
                lambda cell: parse_coordinate(cell, marks, limit) if isinstance(cell, str) else (cell, ""),
            )
            unsigned = says_south_or_west(role, columns[role])
            return [(-abs(one[0]), one[1]) if one and unsigned and not one[1] else one for one in values]

        placed = []
        for row, lat, lon in zip(source.cells.index, coordinates("lat"), coordinates("lon"), strict=True):
            if bool(lat) != bool(lon) and not any(fault.row == row for fault in faults[:_MOST_FAULTS]):
                faults.append(
                    Problem(_("needs a value."), table=source.name, row=row, column=columns["lon" if lat else "lat"])
                )
            elif lat and lon and lat[1] and lat[1] == lon[1]:
                faults.append(
                    Problem(_("one coordinate needs N or S, and the other E or W."), table=source.name, row=row)
                )
            placed.append(_point(lat, lon) if lat and lon else (None, False))
    else:
        text = _("{name} has no columns of position. Name them lat and lon, or say which they are. It has: {header}.")
        raise InputError(text.format(name=source.name, header=listed(list(source.cells), 20)[:400]))
    raise_errors(faults[:_MOST_FAULTS])
    return np.array([shape for shape, _proven in placed], object), np.array([proven for _shape, proven in placed])


def _point(lat: tuple[float, str], lon: tuple[float, str]) -> _Placed:
    if lat[1] == "lon" or lon[1] == "lat":
        lat, lon = lon, lat
    return shapely.Point(lon[0], lat[0]), bool(lat[1] or lon[1])


def _position(text: str, lon_first: bool) -> _Placed:
    if (shape := parse_shape(text)) is not None:
        return shape, False
    first, second, proven = parse_pair(text)
    return shapely.Point((first, second) if lon_first and not proven else (second, first)), proven


def _systems(
    source: Source, columns: Mapping[str, str], shapes: np.ndarray, given: CRS | None
) -> list[tuple[CRS, np.ndarray]]:
    """Each coordinate system in use, with its rows."""
    stated = np.array([str(srid) if srid > 0 else "" for srid in shapely.get_srid(shapes)], object)
    if "crs" in columns:
        stated = np.where(stated == "", source.cells[columns["crs"]].map(cell_text), stated)
    present = ~shapely.is_missing(shapes)
    return [(parse_crs(text) if text else given or WGS84, present & (stated == text)) for text in set(stated[present])]


def _swapped(shapes: np.ndarray) -> np.ndarray:
    return shapely.transform(shapes, lambda xy: xy[:, ::-1])


def _from_grid(source: Source, shapes: np.ndarray, system: CRS, swap: bool | None, notes: list[Problem]) -> np.ndarray:
    """Argentina's surveyors write the northing as X, so the order is the one that lands where the system is used."""
    both = [to_degrees(shapes, system), to_degrees(_swapped(shapes), system)]
    if swap is not None or not system.area_of_use:
        return both[bool(swap)]
    area = shapely.box(*system.area_of_use.bounds).buffer(_AREA_SLACK_DEGREES)
    plain, turned = (
        (on_earth(one) & shapely.intersects_xy(area, *shapely.bounds(one)[:, :2].T)).mean() for one in both
    )
    if max(plain, turned) < 0.5:
        text = _("The positions in {name} fall outside the area of {system}. Check the coordinate system.")
        raise InputError(text.format(name=source.name, system=system.name))
    if turned > plain:
        notes.append(
            Problem(_("X holds the northing and Y the easting, and they were read so."), "warning", source.name)
        )
    elif turned == plain and system.axis_info[0].direction == "north":
        text = _("X was read as the easting, but the other order fits this zone too. Swap them if the sites lie wrong.")
        notes.append(Problem(text, "warning", source.name))
    return both[int(turned > plain)]


def _put_right_way_round(
    source: Source, shapes: np.ndarray, free: np.ndarray, swap: bool | None, notes: list[Problem]
) -> None:
    if swap is not None or not free.any():
        shapes[free] = _swapped(shapes[free]) if swap else shapes[free]
        return
    points = shapely.bounds(shapes[free])[:, 1::-1]
    if is_unlikely(points).mean() > 0.5 > is_unlikely(points[:, ::-1]).mean():
        shapes[free], points = _swapped(shapes[free]), points[:, ::-1]
        notes.append(
            Problem(_("latitude and longitude were swapped, and have been put right."), "warning", source.name)
        )
    rows = np.flatnonzero(free)[look_swapped(points)]
    if rows.size:
        shapes[rows] = _swapped(shapes[rows])
        text = _("rows {rows} had latitude and longitude the other way round from the rest, and have been put right.")
        notes.append(
            Problem(text.format(rows=listed(list(map(str, source.cells.index[rows])))), "warning", source.name)
        )
