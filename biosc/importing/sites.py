"""A site file as sites."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from biosc.distance.checks import check_positions
from biosc.errors import InputError, Problem, errors_in, raise_errors
from biosc.files.cells import Cell, cell_text, is_unknown
from biosc.files.numbers import decimal_marks, parse_number
from biosc.files.units import split_unit
from biosc.i18n import _, fold, in_every_language, listed
from biosc.importing.positions import read_shapes
from biosc.importing.source import Source, guess_columns
from biosc.places.points import anchors, area_ha, mended
from biosc.study.reading import suggestion
from biosc.study.schema import Kind

ROLES = ("id", "name", "kind", "lat", "lon", "position", "crs", "zone")
POLYGON_KIND = "stand"
_AREA_WORDS = ("area", "superficie", "sup", "surface", "superficietotal", "areatotal", "")
_MOST_FAULTS = 20


@dataclass(frozen=True, eq=False)
class Found:
    """`sites` has `id, name, kind, lat, lon, area_ha, shape`, and `cells` the file's own columns, row for row."""

    sites: pd.DataFrame
    cells: pd.DataFrame
    notes: list[Problem]


def chosen_columns(source: Source, chosen: Mapping[str, str]) -> dict[str, str]:
    """The guessed columns, overruled by the user's. An empty choice means that no column has the role."""
    columns = guess_columns(source)
    if any(chosen.get(role) for role in ("lat", "lon")):
        columns.pop("position", None)
    for role, heading in chosen.items():
        if role not in ROLES:
            raise InputError(_("“{text}” is not one of: {choices}.").format(text=role, choices=", ".join(ROLES)))
        columns[role] = heading and find_column(source.cells, heading)
    return {role: heading for role, heading in columns.items() if heading}


def find_column(cells: pd.DataFrame, heading: str) -> str:
    """The heading meant, whatever its case and accents. Raises `InputError` if there is none."""
    if found := [one for one in cells if one == heading] or [one for one in cells if fold(one) == fold(heading)]:
        return found[0]
    raise InputError(_("The file has no column “{column}”.").format(column=heading) + suggestion(heading, cells))


def find_sites(
    source: Source,
    columns: Mapping[str, str],
    kinds: Iterable[Kind],
    crs: str | None = None,
    swap: bool | None = None,
) -> Found:
    """A site for each point or outline. A bad row raises `InputError`; see `read_shapes` for the options."""
    shapes, notes = read_shapes(source, columns, crs, swap)
    raise_errors(errors_in(notes)[:_MOST_FAULTS])
    shapes, rows = one_shape_a_site(shapes)
    if not len(rows):
        raise InputError(_("{name} has no points or polygons.").format(name=source.name))
    if len(left_out := source.cells.index.delete(rows)):
        text = _("rows {rows} have no point or polygon, and are left out.").format(
            rows=listed(list(map(str, left_out)))
        )
        notes.append(Problem(text, "warning", source.name))
    cells = source.cells.iloc[rows].reset_index(drop=True)

    def texts(role: str) -> list[str]:
        if role not in columns:
            return [""] * len(cells)
        return [" ".join(cell_text(cell).split()) for cell in cells[columns[role]]]

    kind_named = _kinds_by_spelling(list(kinds))
    is_outline = shapely.get_dimensions(shapes) == 2
    site_kinds = [
        kind_named.get(fold(text), POLYGON_KIND if outline else text)
        for text, outline in zip(texts("kind"), is_outline, strict=True)
    ]
    areas = _stated_areas(source, notes)[rows]
    areas[is_outline] = [round(area_ha(shape), 2) for shape in shapes[is_outline]]
    points = anchors(shapes).round(7)

    # Without ids of its own a site goes by its name, and without a name by its place in the file.
    wanted = [id or name or str(row) for id, name, row in zip(texts("id"), texts("name"), rows + 1, strict=True)]
    ids = unique_ids(wanted)
    renamed = [new for new, old in zip(ids, wanted, strict=True) if new != old]
    if renamed and "id" in columns:
        text = _("repeated ids were numbered: {ids}.")
        notes.append(Problem(text.format(ids=listed(renamed)), "warning", source.name))

    lat, lon = points.T
    sites = pd.DataFrame(
        {
            "id": ids,
            "name": texts("name"),
            "kind": site_kinds,
            "lat": lat,
            "lon": lon,
            "area_ha": areas,
            "shape": shapes,
        }
    )
    return Found(sites, cells, [*source.notes, *notes, *check_positions(ids, points)])


def _kinds_by_spelling(kinds: list[Kind]) -> dict[str, str]:
    translated = {fold(label): kind.name for kind in kinds for label in in_every_language(kind.label)}
    declared = {fold(spelling): kind.name for kind in kinds for spelling in (kind.name, kind.label, *kind.aliases)}
    return translated | declared


def _stated_areas(source: Source, notes: list[Problem]) -> np.ndarray:
    """The hectares in a column of area, for the sites that are points."""
    areas = np.full(len(source.cells), np.nan)
    for heading, cells in source.cells.items():
        rest, unit = split_unit(heading)
        is_area = unit.measure == "ha" and not unit.per if unit else bool(fold(rest))
        # A GIS fills a bare `area` in square metres or degrees.
        if not is_area or fold(rest) not in _AREA_WORDS or (not unit and source.has_shapes):
            continue
        marks = decimal_marks(cells) or (source.usual_marks if source.has_shapes else set())
        for at, (row, cell) in enumerate(cells.items()):
            try:
                areas[at] = _hectares(cell, marks) * (unit.size if unit else 1)
            except ValueError as error:
                if len(notes) < _MOST_FAULTS:
                    notes.append(Problem(str(error), "warning", source.name, row, heading))
        break
    return np.where(areas >= 0, areas, np.nan)


def _hectares(cell: Cell, marks: set[str]) -> float:
    if is_unknown(cell):
        return np.nan
    return parse_number(re.sub(r"(?i) ?has?\.?$", "", cell), marks) if isinstance(cell, str) else cell


def one_shape_a_site(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An outline, in however many parts, is one site; so is each point. Returns them with their rows."""
    shapes = shapes.copy()
    for row in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        shapes[row] = _outline_or_points(shapes[row])
    areas, spots = (np.flatnonzero(shapely.get_dimensions(shapes) == dimensions) for dimensions in (2, 0))
    points, of_spot = shapely.get_parts(shapes[spots], return_index=True)
    found, rows = np.concatenate([mended(shapes[areas]), points]), np.concatenate([areas, spots[of_spot]])
    order = np.argsort(rows, kind="stable")
    order = order[~shapely.is_empty(found[order])]
    return found[order], rows[order]


def _outline_or_points(collection: shapely.Geometry) -> shapely.Geometry | None:
    parts = shapely.get_parts(shapely.get_parts(collection))
    types = shapely.get_type_id(parts)
    if len(polygons := parts[types == shapely.GeometryType.POLYGON]):
        return shapely.multipolygons(polygons)
    if len(points := parts[types == shapely.GeometryType.POINT]):
        return shapely.multipoints(points)
    return None


def unique_ids(wanted: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The ids, with a number after each that is already in use."""
    used, last, ids = set(taken), dict[str, int](), []
    for id in wanted:
        free = id
        while free in used:
            last[id] = last.get(id, 1) + 1
            free = f"{id}-{last[id]}"
        used.add(free)
        ids.append(free)
    return ids
