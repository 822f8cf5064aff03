"""The shape of each row of a site file, in degrees and the right way round."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from biosc.errors import InputError, Problem, raise_errors
from biosc.files.cells import Cell, cell_text, is_unknown
from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape
from biosc.files.crs import WGS84, UnknownCrsError, on_earth, parse_crs, to_degrees
from biosc.files.numbers import decimal_marks
from biosc.i18n import _, fold, listed
from biosc.importing.grids import GRID_SIZE, from_metres, in_area, plausibility, utm_system
from biosc.importing.roles import says_degrees, says_direction, says_south_or_west
from biosc.importing.source import Source
from biosc.places.points import is_unlikely, look_swapped

# Argentina and Cuba written without minus signs, which lands in Asia and not in the sea.
_UNSIGNED_BOXES = ((53, 21, 74, 56), (74, 19, 85, 24))
# One order of X and Y is the right one where so many more of its sites lie on the country's land.
_CLEAR_LEAD = 0.2

# A row's shape, and whether letters such as S and W prove the order of its coordinates.
_Placed = tuple[shapely.Geometry | None, bool]


class NoPositionsError(InputError):
    """A source with no columns of position at all."""

    def __init__(self, source: Source) -> None:
        text = _("{name} has no columns of position. Name them lat and lon, or say which they are. It has: {header}.")
        super().__init__(text.format(name=source.name, header=listed(list(source.cells), 20)[:400]))


def has_positions(source: Source, columns: Mapping[str, str]) -> bool:
    return source.shapes is not None or "position" in columns or columns.keys() >= {"lat", "lon"}


def read_shapes(
    source: Source, columns: Mapping[str, str], crs: str | None = None, swap: bool | None = None, overrule: bool = True
) -> tuple[np.ndarray, list[Problem]]:
    """None for a row with no position, and for a bad row, which has an error among the notes.

    `crs` serves where the file states none, and may `overrule` a layer's own. With `swap` unset the order is judged.
    """
    if not has_positions(source, columns):
        raise NoPositionsError(source)
    given = parse_crs(crs) if crs else None
    notes: list[Problem] = []
    if source.shapes is not None:
        shapes = np.concatenate([_from_layer(source, *layer, given, overrule, notes) for layer in source.stated])
        proven = np.zeros(len(shapes), bool)
    else:
        shapes, proven = _from_cells(source, columns, given, notes)
        notes += _check_signs(source, shapes[~proven])
        if not given and not columns.keys() & {"crs", "zone"} and says_degrees(columns.get("lon", "")):
            _drop_lost_points(source, shapes, columns["lon"], notes)
        for system, rows in _systems(source, columns, shapes, given):
            if system.is_projected:
                shapes[rows], proven[rows] = _from_grid(source, columns, shapes[rows], system, swap, notes), True
            else:
                shapes[rows] = to_degrees(shapes[rows], system)
        if not given and _are_metres(shapes[~proven]):
            raise UnknownCrsError(source.name)
    shapes[shapely.is_empty(shapes)] = None
    placed = ~shapely.is_missing(shapes)
    _put_right_way_round(source, shapes, placed & ~proven, swap, notes)
    off = placed & ~on_earth(shapes)
    text = _("the position is off the globe. Latitude runs to ±90 and longitude to ±180.")
    notes += [Problem(text, table=source.name, row=row) for row in source.cells.index[off]]
    shapes[off] = None
    return shapes, list(dict.fromkeys(notes))


def _sizes(shapes: np.ndarray) -> np.ndarray:
    sizes = np.abs(shapely.bounds(shapes)).max(axis=1)
    return sizes[~np.isnan(sizes)]


def _are_metres(shapes: np.ndarray) -> bool:
    return bool(len(sizes := _sizes(shapes)) and np.median(sizes) > GRID_SIZE)


def _from_layer(
    source: Source, shapes: np.ndarray, stated: CRS | None, given: CRS | None, overrule: bool, notes: list[Problem]
) -> np.ndarray:
    """A layer's shapes in degrees. The system that it states may be wrong, as when a .prj came from another layer."""
    in_metres = _are_metres(shapes)
    if not stated or (in_metres and not stated.is_projected):
        if not given:
            raise UnknownCrsError(source.name)
        return to_degrees(shapes, given)
    if not stated.is_projected or not len(_sizes(shapes)):
        return to_degrees(shapes, stated)
    as_stated = to_degrees(shapes, stated)
    if _sizes(shapes).max() <= 180 and not in_area(as_stated, stated).any():
        text = _("the file states {stated}, but its coordinates are degrees, and were read so.")
        notes.append(Problem(text.format(stated=stated.name), "warning", source.name))
        return to_degrees(shapes, WGS84)
    if overrule and given and given.is_projected and not given.equals(stated, ignore_axis_order=True):
        as_given = to_degrees(shapes, given)
        if np.allclose(shapely.bounds(as_given), shapely.bounds(as_stated), rtol=0, atol=1e-7, equal_nan=True):
            return as_stated
        if in_area(as_given, given).mean() > 0.5:
            text = _("the file states {stated}, but was read in {given}, as you asked.")
            notes.append(Problem(text.format(stated=stated.name, given=given.name), "warning", source.name))
            return as_given
        text = _("the coordinates do not fit {given}, so they were read in {stated}, as the file states.")
        notes.append(Problem(text.format(stated=stated.name, given=given.name), "warning", source.name))
    return as_stated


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


def _drop_lost_points(source: Source, shapes: np.ndarray, heading: str, notes: list[Problem]) -> None:
    """Spanish Excel takes the point of -58.123 for a thousands mark. A national grid has no negative eastings."""
    lon = shapely.bounds(shapes)[:, 0]
    lost = (lon < -GRID_SIZE) & (lon == lon.round())
    text = _(
        "{value:.0f} seems to have lost its decimal point, as when Excel takes it for a thousands mark. "
        "Use the file from before Excel saved it; or, if these are metres, give the coordinate system."
    )
    faults = [
        Problem(text.format(value=value), table=source.name, row=row, column=heading)
        for row, value in zip(source.cells.index[lost], lon[lost], strict=True)
    ]
    # Where most rows are so, the fault is the file's.
    if 2 * lost.sum() > np.isfinite(lon).sum():
        raise_errors(faults[:1])
    notes += faults
    shapes[lost] = None


def _from_cells(
    source: Source, columns: Mapping[str, str], given: CRS | None, notes: list[Problem]
) -> tuple[np.ndarray, np.ndarray]:
    faults: dict[int, Problem] = {}

    def fault(row: int, text: str, heading: str = "") -> None:
        faults.setdefault(row, Problem(text, table=source.name, row=row, column=heading))

    def parsed(heading: str, parse: Callable[[Cell], Any]) -> list[Any]:
        values = []
        for row, cell in source.cells[heading].items():
            try:
                values.append(None if is_unknown(cell) else parse(cell))
            except ValueError as error:
                values.append(None)
                fault(row, str(error), heading)
        return values

    if "position" in columns:
        lon_first = fold(columns["position"]).startswith(("lon", "lng", "xy"))
        placed = [
            one or (None, False)
            for one in parsed(columns["position"], lambda cell: _position(cell_text(cell), lon_first))
        ]
    else:
        marks = decimal_marks([*source.cells[columns["lat"]], *source.cells[columns["lon"]]]) or source.usual_marks
        limit = math.inf if (given and given.is_projected) or columns.keys() & {"crs", "zone"} else 180

        def coordinates(role: str) -> list[Any]:
            values = parsed(
                columns[role],
                lambda cell: parse_coordinate(cell, marks, limit) if isinstance(cell, str) else (cell, ""),
            )
            unsigned = says_south_or_west(role, columns[role])
            return [(-abs(one[0]), one[1]) if one and unsigned and not one[1] else one for one in values]

        placed = []
        for row, lat, lon in zip(source.cells.index, coordinates("lat"), coordinates("lon"), strict=True):
            if bool(lat) != bool(lon):
                fault(row, _("needs a value."), columns["lon" if lat else "lat"])
            elif lat and lon and lat[1] and lat[1] == lon[1]:
                fault(row, _("one coordinate needs N or S, and the other E or W."))
            placed.append(_point(lat, lon) if lat and lon and row not in faults else (None, False))
    notes += [faults[row] for row in sorted(faults)]
    shapes = np.array([shape for shape, _proven in placed], object)
    # Databases write 0, 0 for a position that they lack.
    shapes[(shapely.bounds(shapes) == 0).all(axis=1)] = None
    return shapes, np.array([proven for _shape, proven in placed], bool)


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
    zones = source.cells[columns["zone"]].map(cell_text).to_numpy() if "zone" in columns else np.full(len(shapes), "")
    systems: dict[CRS, np.ndarray] = {}
    present = ~shapely.is_missing(shapes)
    for text, zone in sorted(set(zip(stated[present], zones[present], strict=True))):
        system = parse_crs(text) if text else utm_system(zone, given) or given or WGS84
        systems[system] = systems.get(system, False) | (present & (stated == text) & (zones == zone))
    return list(systems.items())


def _swapped(shapes: np.ndarray) -> np.ndarray:
    return shapely.transform(shapes, lambda xy: xy[:, ::-1])


def _from_grid(
    source: Source, columns: Mapping[str, str], shapes: np.ndarray, system: CRS, swap: bool | None, notes: list[Problem]
) -> np.ndarray:
    """Argentina's surveyors write the northing as X, so the order is the one that lands where the system is used."""
    both = [from_metres(shapes, system), from_metres(_swapped(shapes), system)]
    if swap is not None or not system.area_of_use:
        return both[bool(swap)][0]
    (plain, plain_at_home), (turned, turned_at_home) = (plausibility(*one, system) for one in both)
    if max(plain, turned) < 0.5:
        text = _("The positions in {name} fall outside the area of {system}. Check the coordinate system.")
        raise InputError(text.format(name=source.name, system=system.name))
    lead = turned - plain
    if not lead and says_direction(columns.get("lon", "")):
        return both[0][0]
    if not lead and abs(turned_at_home - plain_at_home) >= _CLEAR_LEAD:
        lead = turned_at_home - plain_at_home
    if lead > 0:
        notes.append(
            Problem(_("X holds the northing and Y the easting, and they were read so."), "warning", source.name)
        )
    elif not lead and system.axis_info[0].direction == "north":
        text = _("X was read as the easting, but the other order fits this zone too. Swap them if the sites lie wrong.")
        notes.append(Problem(text, "warning", source.name))
    return both[lead > 0][0]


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
