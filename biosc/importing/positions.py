"""The shape of each row of a site file, in degrees and the right way round."""

from collections.abc import Mapping

import numpy as np
import shapely
from pyproj import CRS

from biosc.errors import InputError, Problem, raise_errors
from biosc.files.cells import cell_text
from biosc.files.crs import WGS84, UnknownCrsError, on_earth, parse_crs, to_degrees
from biosc.i18n import _, listed
from biosc.importing.grids import GRID_SIZE, from_metres, in_area, plausibility, utm_system
from biosc.importing.position_cells import shapes_in_cells
from biosc.importing.roles import says_degrees, says_direction
from biosc.importing.source import Source
from biosc.places.points import is_unlikely, look_swapped

# Argentina and Cuba written without minus signs, which lands in Asia and not in the sea.
_UNSIGNED_BOXES = ((53, 21, 74, 56), (74, 19, 85, 24))
# One order of X and Y is the right one where so many more of its sites lie on the country's land.
_CLEAR_LEAD = 0.2


class NoPositionsError(InputError):
    """A source with no columns of position at all."""

    def __init__(self, source: Source) -> None:
        text = _("{name} has no columns of position. Name them lat and lon, or say which they are. It has: {header}.")
        super().__init__(text.format(name=source.name, header=listed(list(source.cells), 20)[:400]))


def has_positions(source: Source, columns: Mapping[str, str]) -> bool:
    """Whether a source has shapes, or columns to make them from."""
    return source.has_shapes or "position" in columns or columns.keys() >= {"lat", "lon"}


def read_shapes(
    source: Source, columns: Mapping[str, str], crs: str | None = None, swap: bool | None = None
) -> tuple[np.ndarray, list[Problem]]:
    """None for a row with no position, and for a bad row, which has an error among the notes.

    `crs` serves where the file states none, and may overrule a layer's own. With `swap` unset the order is judged.
    """
    if not has_positions(source, columns):
        raise NoPositionsError(source)
    given = parse_crs(crs) if crs else None
    notes: list[Problem] = []
    if source.has_shapes:
        shapes = np.concatenate([_from_layer(source, *layer, given, notes) for layer in source.stated])
        proven = np.zeros(len(shapes), bool)
    else:
        shapes, proven = _from_table(source, columns, given, swap, notes)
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
    source: Source, shapes: np.ndarray, stated: CRS | None, given: CRS | None, notes: list[Problem]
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
    if given and given.is_projected and not given.equals(stated, ignore_axis_order=True):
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


def _from_table(
    source: Source, columns: Mapping[str, str], given: CRS | None, swap: bool | None, notes: list[Problem]
) -> tuple[np.ndarray, np.ndarray]:
    """A table's shapes in degrees, and whether the order of each one's coordinates is settled."""
    rows_state_system = bool(columns.keys() & {"crs", "zone"})
    may_be_metres = rows_state_system or bool(given and given.is_projected)
    shapes, proven, faults = shapes_in_cells(source, columns, may_be_metres)
    notes += faults + _check_signs(source, shapes[~proven])
    if not given and not rows_state_system and says_degrees(columns.get("lon", "")):
        _drop_lost_points(source, shapes, columns["lon"], notes)
    for system, rows in _systems(source, columns, shapes, given):
        if system.is_projected:
            shapes[rows] = _from_grid(source, columns, shapes[rows], system, swap, notes)
            proven[rows] = True
        else:
            shapes[rows] = to_degrees(shapes[rows], system)
    if not given and _are_metres(shapes[~proven]):
        raise UnknownCrsError(source.name)
    return shapes, proven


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
    as_written, written_fits = from_metres(shapes, system)
    turned, turned_fits = from_metres(_swapped(shapes), system)
    if swap is not None or not system.area_of_use:
        return turned if swap else as_written
    written_in_area, written_at_home = plausibility(as_written, written_fits, system)
    turned_in_area, turned_at_home = plausibility(turned, turned_fits, system)
    if max(written_in_area, turned_in_area) < 0.5:
        text = _("The positions in {name} fall outside the area of {system}. Check the coordinate system.")
        raise InputError(text.format(name=source.name, system=system.name))

    lead_of_turned = turned_in_area - written_in_area
    if not lead_of_turned:
        if says_direction(columns.get("lon", "")):
            return as_written
        if abs(turned_at_home - written_at_home) >= _CLEAR_LEAD:
            lead_of_turned = turned_at_home - written_at_home
    if lead_of_turned > 0:
        text = _("X holds the northing and Y the easting, and they were read so.")
        notes.append(Problem(text, "warning", source.name))
        return turned
    if not lead_of_turned and system.axis_info[0].direction == "north":
        text = _("X was read as the easting, but the other order fits this zone too. Swap them if the sites lie wrong.")
        notes.append(Problem(text, "warning", source.name))
    return as_written


def _put_right_way_round(
    source: Source, shapes: np.ndarray, free: np.ndarray, swap: bool | None, notes: list[Problem]
) -> None:
    """Swap latitude and longitude in those of the `free` shapes that need it, or in all of them if asked."""
    if swap:
        shapes[free] = _swapped(shapes[free])
    if swap is not None or not free.any():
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
