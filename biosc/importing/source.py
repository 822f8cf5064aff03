"""A site file as it was read, and which of its columns mean what."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice, product

import numpy as np
import pandas as pd

from biosc.errors import InputError, Problem
from biosc.files.cells import Cell, cell_text
from biosc.files.coordinates import parse_pair, parse_shape
from biosc.files.crs import to_degrees
from biosc.files.grid import read_grid
from biosc.files.vector import VECTOR_SUFFIXES, is_vector, read_layers, refuse_many_features
from biosc.i18n import _, fold
from biosc.progress import Monitor

SITE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", *VECTOR_SUFFIXES)
# For each role its headings, folded, the likeliest first.
_HEADINGS = {
    "id": "id codigo code cod siteid idsitio identificador clave",
    "name": "name nombre denominacion nam fna razonsocial establecimiento central site sitio planta plant label",
    "kind": "kind tipo type clase class categoria category",
    "lat": "lat latitude latitud latitudy coordlat y ycoord coordy coordenaday pointy utmy northing norte north",
    "lon": "lon longitude longitud long lng longitudx coordlon coordlong "
    "x xcoord coordx coordenadax pointx utmx easting este east",
    "position": "wkt geometry geom thegeom geometria wkb geojson coordenadas coordinates coords latlon latlng latlong "
    "lonlat lnglat position posicion ubicacion location gps",
    "crs": "crs epsg srid",
}
# What follows "latitud" in headings such as "Latitud (grados decimales)".
_QUALIFIERS = (
    "",
    "dd",
    "deg",
    "decimal",
    "dec",
    "grados",
    "gradosdecimales",
    "degrees",
    "wgs84",
    "gms",
    "dms",
    "m",
    "utm",
)
_SOUTH_OR_WEST = {"lat": ("s", "sur", "south"), "lon": ("w", "o", "oeste", "west")}
_SAMPLE = 20


@dataclass(frozen=True, eq=False)
class Source:
    """`cells` is by row number. A GIS file has `shapes` too: in degrees, unless `unplaced` marks them."""

    name: str
    cells: pd.DataFrame
    shapes: np.ndarray | None = None
    # Shapes from a layer that states no coordinate system.
    unplaced: np.ndarray | None = None
    usual_marks: set[str] = field(default_factory=set)
    notes: list[Problem] = field(default_factory=list)


def read_source(name: str, content: bytes, monitor: Monitor | None = None) -> Source:
    source = _from_layers(name, content) if is_vector(name) else _from_grid(name, content)
    if source.cells.index.empty:
        text = _("{name} has no sites. biosc reads CSV, XLSX, GeoJSON, GeoPackage, KML, KMZ and zipped shapefiles.")
        raise InputError(text.format(name=name))
    return source


def _from_grid(name: str, content: bytes) -> Source:
    grid = read_grid(
        name, content, lambda heading: any(_rank(role, heading) is not None for role in _HEADINGS), "sites"
    )
    refuse_many_features(name, len(grid.rows))
    header = [heading or f"column {position}" for position, heading in enumerate(grid.header, 1)]
    header = [
        f"{heading} ({position + 1})" if heading in header[:position] else heading
        for position, heading in enumerate(header)
    ]
    cells = pd.DataFrame(list(grid.rows.values()), list(grid.rows), header, object)
    return Source(name, cells, usual_marks=grid.usual_marks, notes=grid.notes)


def _from_layers(name: str, content: bytes) -> Source:
    if not (layers := read_layers(name, content)):
        return Source(name, pd.DataFrame())
    several = len(layers) > 1
    cells = pd.concat(
        [one.attributes.assign(**{"layer": one.name} if several else {}) for one in layers], ignore_index=True
    )
    cells = cells.astype(object).map(_cell).set_axis(cells.index + 1).rename(columns=str)
    shapes = np.concatenate([to_degrees(one.shapes, one.crs) if one.crs else one.shapes for one in layers])
    return Source(
        name, cells, shapes, np.repeat([not one.crs for one in layers], [len(one.shapes) for one in layers]), {"."}
    )


def _cell(value: object) -> Cell:
    return str(value) if isinstance(value, list | dict | np.ndarray) else cell_text(value).strip()


def _rank(role: str, heading: str) -> int | None:
    endings = (*_QUALIFIERS, *_SOUTH_OR_WEST[role]) if role in _SOUTH_OR_WEST else ("",)
    folded = fold(heading)
    for rank, word in enumerate(_HEADINGS[role].split()):
        if folded.startswith(word) and folded.removeprefix(word) in endings:
            return rank
    return None


def says_south_or_west(role: str, heading: str) -> bool:
    """As "Latitud Sur" does, above numbers that have no sign."""
    return any(
        fold(heading) == word + ending for word in _HEADINGS[role].split()[:3] for ending in _SOUTH_OR_WEST[role]
    )


def guess_columns(source: Source) -> dict[str, str]:
    """The column for each role that has one."""
    filled = [heading for heading in source.cells if (source.cells[heading] != "").any()]
    columns = {}
    for role in _HEADINGS if source.shapes is None else ("id", "name", "kind"):
        ranks = {heading: rank for heading in filled if (rank := _rank(role, heading)) is not None}
        if ranks and role != "position":
            columns[role] = min(ranks, key=ranks.__getitem__)
    if source.shapes is None:
        columns |= _matching_axes(filled)
        shaped, paired = (
            [heading for heading in filled if _mostly(source.cells[heading], parse)]
            for parse in (_is_polygon, _is_position)
        )
        # An outline says more than the point that stands for it.
        if shaped or (paired and not columns.keys() >= {"lat", "lon"}):
            named = [heading for heading in paired if _rank("position", heading) is not None]
            columns = {role: one for role, one in columns.items() if role not in ("lat", "lon")} | {
                "position": (shaped + named + paired)[0]
            }
    if "name" not in columns:
        wordy = {
            h: source.cells[h].nunique()
            for h in filled
            if h not in columns.values() and _mostly(source.cells[h], _is_words)
        }
        if wordy and max(wordy.values()) > len(source.cells) / 2:
            columns["name"] = max(wordy, key=wordy.__getitem__)
    return columns


def says_degrees(heading: str) -> bool:
    return fold(heading).removeprefix("coord").startswith(("lat", "lon", "lng"))


def _matching_axes(headings: list[str]) -> dict[str, str]:
    """In Spanish longitude also means length, so the two headings are chosen as a pair that is written alike."""
    lats, lons = ({h: rank for h in headings if (rank := _rank(role, h)) is not None} for role in ("lat", "lon"))

    def unlikeness(pair: tuple[str, str]) -> tuple[bool, bool, bool, int]:
        lat, lon = pair
        other_style = not 0 <= len(fold(lon)) - len(fold(lat)) <= 1
        return says_degrees(lat) != says_degrees(lon), not says_degrees(lat), other_style, lats[lat] + lons[lon]

    pairs = product(islice(lats, _SAMPLE), islice(lons, _SAMPLE))
    return dict(zip(("lat", "lon"), min(pairs, key=unlikeness, default=()), strict=False))


def _mostly(cells: pd.Series, test: Callable[[str], object]) -> bool:
    def passes(text: str) -> bool:
        try:
            return bool(test(text))
        except ValueError:
            return False

    sample = list(islice((cell_text(cell) for cell in cells if cell != ""), _SAMPLE))
    return sum(map(passes, sample)) > len(sample) / 2


def _is_position(text: str) -> object:
    # Two bare whole numbers are more likely a code or a date than a place.
    return parse_shape(text) or (any(mark in text for mark in ".,°º") and parse_pair(text))


def _is_polygon(text: str) -> bool:
    return (shape := parse_shape(text)) is not None and shape.area > 0


def _is_words(text: str) -> bool:
    return len(text) < 120 and sum(c.isalpha() for c in text) > len(text) / 2
