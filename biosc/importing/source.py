"""A site file as it was read, and which of its columns mean what."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import islice, product
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from pyproj import CRS

from biosc.errors import InputError, Problem, errors_in, raise_errors
from biosc.files.archives import files_within
from biosc.files.cells import Cell, cell_text, refuse_many_cells
from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape
from biosc.files.crs import to_degrees
from biosc.files.grid import Grid, only_one_read, read_grids
from biosc.files.header import Recognise
from biosc.files.numbers import readings
from biosc.files.vector import VECTOR_SUFFIXES, Layer, is_vector, read_layers, refuse_many_features
from biosc.i18n import _, fold
from biosc.importing.grids import is_zone
from biosc.importing.roles import LOOSE, has_role, rank, says_degrees
from biosc.progress import Monitor

TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")
SITE_SUFFIXES = (*TABLE_SUFFIXES, *VECTOR_SUFFIXES)
_SAMPLE = 20
# Numbers this large are metres on some grid, not mistyped degrees.
GRID_SIZE = 1000
_PEOPLE = ("responsable", "contact", "encargado", "propietario", "titular", "dueno", "owner", "manager", "gerente")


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
    # The title of its sheet, layer or file within a zip.
    sheet: str = ""
    # Any text above the header.
    title: str = ""
    # Each layer's shapes as the file has them, and the system that it states.
    stated: list[tuple[np.ndarray, CRS | None]] = field(default_factory=list)


def read_sources(name: str, content: bytes, recognise: Recognise | None = None) -> list[Source]:
    """Each sheet, layer or zipped table that holds anything. `recognise` knows more headings, to find headers by.

    A row or a sheet that cannot be read is left out, with an error among the `notes` of its source.
    """

    def known(heading: str) -> bool:
        return has_role(heading) or bool(recognise and recognise(heading))

    if not is_vector(name):
        sources = _from_tables(name, content, known)
    else:
        sources = [_from_layer(name, layer) for layer in read_layers(name, content)]
        if name.lower().endswith(".zip"):
            sources += _from_zipped_tables(name, content, known)
    sources = [source for source in sources if len(source.cells) or errors_in(source.notes)]
    titles = _distinct([source.sheet for source in sources])
    return [replace(source, sheet=title) for source, title in zip(sources, titles, strict=True)]


def read_source(name: str, content: bytes, monitor: Monitor | None = None) -> Source:
    """A file's layers as one source, or else its likeliest table of sites."""
    sources = read_sources(name, content)
    if not sources:
        text = _(
            "{name} has no sites. "
            "biosc reads CSV, Excel, ODS, GeoJSON, GeoPackage, KML, KMZ, GPX and zipped shapefiles."
        )
        raise InputError(text.format(name=name))
    tables = {source: guess_columns(source) for source in sources if source.shapes is None}
    if layers := [source for source in sources if source.shapes is not None]:
        best = _joined(layers)
    else:
        best = max(tables, key=lambda one: (fold(one.sheet) == "sites", _places(tables[one]), len(tables[one])))
    raise_errors(best.notes[:50])
    others = [source for source in tables if source is not best]
    if not layers and not _places(tables[best]):
        raise_errors(note for source in others if source.cells.empty for note in source.notes)
    unread = [source.sheet for source in others if _places(tables[source]) or source.cells.empty]
    return replace(
        best, notes=only_one_read(name, best.sheet, unread if fold(best.sheet) != "sites" else []) + best.notes
    )


def _places(columns: dict[str, str]) -> bool:
    return "position" in columns or columns.keys() >= {"lat", "lon"}


def _distinct(texts: list[str]) -> list[str]:
    """The texts, with its position after each that is a repeat."""
    seen: Counter[str] = Counter()
    distinct = []
    for position, text in enumerate(texts, 1):
        distinct.append(f"{text} ({position})" if seen[text] else text)
        seen[text] += 1
    return distinct


def _from_tables(name: str, content: bytes, known: Recognise) -> list[Source]:
    return [_from_grid(name, grid) for grid in read_grids(name, content, known, has_role)]


def _from_zipped_tables(name: str, content: bytes, known: Recognise) -> list[Source]:
    sources, cells = [], 0
    for path, data in files_within(name, content).items():
        file = PurePosixPath(path)
        if file.suffix.lower().lstrip(".") not in TABLE_SUFFIXES or file.name.startswith("~$"):
            continue
        try:
            found = _from_tables(file.name, data, known)
        except InputError as error:
            found = [Source(file.name, pd.DataFrame(), notes=error.problems)]
        for source in found:
            # A .txt beside the data is most often prose about it.
            if file.suffix.lower() != ".txt" or sum(map(known, source.cells.columns)) > 1:
                sources.append(replace(source, sheet=source.sheet if len(found) > 1 else file.stem))
            refuse_many_cells(name, 1, cells := cells + source.cells.size)
    return sources


def _from_grid(name: str, grid: Grid) -> Source:
    try:
        refuse_many_features(name, len(grid.rows))
    except InputError as error:
        return Source(name, pd.DataFrame(), notes=error.problems, sheet=grid.sheet)
    header = _distinct([heading or f"column {position}" for position, heading in enumerate(grid.header, 1)])
    cells = pd.DataFrame(list(grid.rows.values()), list(grid.rows), header, object)
    used = [bool(heading) or any(cell != "" for cell in grid.column(at)) for at, heading in enumerate(grid.header)]
    return Source(name, cells.loc[:, used], None, None, grid.usual_marks, grid.notes, grid.sheet, grid.title)


def _from_layer(name: str, layer: Layer) -> Source:
    cells = layer.attributes.astype(object).map(_cell).rename(columns=str)
    cells = cells.set_axis(pd.RangeIndex(1, len(layer.shapes) + 1))
    shapes = to_degrees(layer.shapes, layer.crs) if layer.crs else layer.shapes
    unplaced = np.full(len(shapes), not layer.crs)
    return Source(name, cells, shapes, unplaced, {"."}, sheet=layer.name, stated=[(layer.shapes, layer.crs)])


def _joined(layers: list[Source]) -> Source:
    """Each layer may have a heading of its own for the names, ids or kinds: the first layer's stands for all."""
    if len(layers) == 1:
        return layers[0]
    shared: dict[str, str] = {}
    frames = []
    for layer in layers:
        own = guess_columns(layer)
        shared = own | shared
        alike = {shared[role]: layer.cells[heading] for role, heading in own.items() if shared[role] not in layer.cells}
        frames.append(layer.cells.assign(**alike | {"layer": layer.sheet}))
    cells = pd.concat(frames, ignore_index=True).astype(object).fillna("")
    return replace(
        layers[0],
        cells=cells.set_axis(cells.index + 1),
        shapes=np.concatenate([np.asarray(layer.shapes) for layer in layers]),
        unplaced=np.concatenate([np.asarray(layer.unplaced) for layer in layers]),
        stated=[one for layer in layers for one in layer.stated],
    )


def _cell(value: object) -> Cell:
    return str(value) if isinstance(value, list | dict | np.ndarray) else cell_text(value).strip()


def guess_columns(source: Source) -> dict[str, str]:
    """The column for each role that has one."""
    filled = [heading for heading in source.cells if (source.cells[heading] != "").any()]
    columns = {}
    for role in ("id", "name", "kind", "crs") if source.shapes is None else ("id", "name", "kind"):
        ranks = _ranks(role, filled)
        if role == "name":
            # Under `Planta` or `Aserradero` there may be a quantity.
            ranks = {h: place for h, place in ranks.items() if place < 5 or not _mostly(source.cells[h], _is_decimal)}
        if ranks:
            columns[role] = min(ranks, key=ranks.__getitem__)
    if source.shapes is None:
        columns |= _matching_axes(source.cells, filled)
        shaped, paired = (
            [heading for heading in filled if _mostly(source.cells[heading], parse)]
            for parse in (_is_polygon, _is_position)
        )
        # An outline says more than the point that stands for it.
        if shaped or (paired and not columns.keys() >= {"lat", "lon"}):
            named = [heading for heading in paired if rank("position", heading) is not None]
            columns = {role: one for role, one in columns.items() if role not in ("lat", "lon")} | {
                "position": (shaped + named + paired)[0]
            }
        columns |= _zone_column(source.cells, filled, columns)
    if "name" not in columns:
        wordy = {
            h: source.cells[h].nunique()
            for h in filled
            if h not in columns.values() and _mostly(source.cells[h], _is_words)
        }
        if wordy and max(wordy.values()) > len(source.cells) / 2:
            varied = [heading for heading, count in wordy.items() if count > len(source.cells) / 2]
            columns["name"] = max(varied, key=lambda h: (not any(word in fold(h) for word in _PEOPLE), wordy[h]))
    return columns


def _ranks(role: str, headings: list[str]) -> dict[str, int]:
    return {heading: place for heading in headings if (place := rank(role, heading)) is not None}


def _zone_column(cells: pd.DataFrame, headings: list[str], columns: dict[str, str]) -> dict[str, str]:
    """Only metres have a zone."""
    if "lat" not in columns or not _mostly(cells[columns["lat"]], _is_metres):
        return {}
    zones = {heading: place for heading, place in _ranks("zone", headings).items() if _mostly(cells[heading], is_zone)}
    return {"zone": min(zones, key=zones.__getitem__)} if zones else {}


def _matching_axes(cells: pd.DataFrame, headings: list[str]) -> dict[str, str]:
    """In Spanish longitude also means length, so the two headings are chosen as a pair that is written alike."""

    def candidates(role: str) -> dict[str, int]:
        ranks = _ranks(role, headings).items()
        return {heading: place for heading, place in ranks if place < LOOSE or _mostly(cells[heading], _is_coordinate)}

    lats, lons = candidates("lat"), candidates("lon")

    def unlikeness(pair: tuple[str, str]) -> tuple[bool, bool, bool, int]:
        lat, lon = pair
        other_style = not 0 <= len(fold(lon)) - len(fold(lat)) <= 1
        return says_degrees(lat) != says_degrees(lon), not says_degrees(lat), other_style, lats[lat] + lons[lon]

    pairs = product(islice(lats, _SAMPLE), islice(lons, _SAMPLE))
    if best := min(pairs, key=unlikeness, default=None):
        return {"lat": best[0], "lon": best[1]}
    lone = {"lat": lats, "lon": lons}
    return {role: min(ranks, key=ranks.__getitem__) for role, ranks in lone.items() if ranks}


def _mostly(cells: pd.Series, test: Callable[[str], object]) -> bool:
    def passes(text: str) -> bool:
        try:
            return bool(test(text))
        except ValueError:
            return False

    sample = list(islice((cell_text(cell) for cell in cells if cell != ""), _SAMPLE))
    return sum(map(passes, sample)) > len(sample) / 2


def _is_coordinate(text: str) -> object:
    return readings(text) or parse_coordinate(text, set())


def _is_metres(text: str) -> bool:
    return any(abs(value) > GRID_SIZE for value in readings(text).values())


def _is_decimal(text: str) -> bool:
    return any(value % 1 for value in readings(text).values())


def _is_position(text: str) -> object:
    # Two bare whole numbers are more likely a code or a date than a place.
    return parse_shape(text) or (any(mark in text for mark in ".,°º") and parse_pair(text))


def _is_polygon(text: str) -> bool:
    return (shape := parse_shape(text)) is not None and shape.area > 0


def _is_words(text: str) -> bool:
    return len(text) < 120 and sum(c.isalpha() for c in text) > len(text) / 2
