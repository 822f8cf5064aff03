"""A site file as it was read, and which of its columns mean what."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from pyproj import CRS

from biosc.errors import InputError, Problem, errors_in, raise_errors
from biosc.files.archives import files_within
from biosc.files.cells import Cell, cell_text, refuse_many_cells
from biosc.files.grid import TABLE_SUFFIXES, Grid, only_one_read, read_grids
from biosc.files.header import Recognise
from biosc.files.vector import VECTOR_SUFFIXES, Layer, is_vector, read_layers, refuse_many_features
from biosc.i18n import _, fold
from biosc.importing.guessing import guess_roles
from biosc.importing.roles import has_role

SITE_SUFFIXES = (*TABLE_SUFFIXES, *VECTOR_SUFFIXES)
_MOST_FAULTS = 50


@dataclass(frozen=True, eq=False)
class Source:
    """`cells` is by row number. A GIS file has `stated` shapes too."""

    name: str
    cells: pd.DataFrame
    usual_marks: set[str] = field(default_factory=set)
    notes: list[Problem] = field(default_factory=list)
    # The title of its sheet, layer or file within a zip.
    sheet: str = ""
    # Any text above the header.
    title: str = ""
    # Each layer's shapes as the file has them, and the system that it states.
    stated: list[tuple[np.ndarray, CRS | None]] = field(default_factory=list)

    @property
    def has_shapes(self) -> bool:
        return bool(self.stated)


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


def read_source(name: str, content: bytes) -> Source:
    """A file's layers as one source, or else its likeliest table of sites."""
    sources = read_sources(name, content)
    if not sources:
        text = _(
            "{name} has no sites. "
            "biosc reads CSV, Excel, ODS, GeoJSON, GeoPackage, KML, KMZ, GPX and zipped shapefiles."
        )
        raise InputError(text.format(name=name))
    layers = [source for source in sources if source.has_shapes]
    tables = {source: guess_columns(source) for source in sources if not source.has_shapes}

    def likeness(table: Source) -> tuple[bool, bool, int]:
        return _is_named_sites(table), _has_position(tables[table]), len(tables[table])

    best = _joined(layers) if layers else max(tables, key=likeness)
    raise_errors(best.notes[:_MOST_FAULTS])
    others = [table for table in tables if table is not best]
    unreadable = [table for table in others if table.cells.empty]
    if not layers and not _has_position(tables[best]):
        # The sites may well be on the sheet that cannot be read.
        raise_errors(note for table in unreadable for note in table.notes)
    if _is_named_sites(best):
        return best
    passed_over = [table.sheet for table in others if _has_position(tables[table]) or table in unreadable]
    return replace(best, notes=only_one_read(name, best.sheet, passed_over) + best.notes)


def _is_named_sites(source: Source) -> bool:
    return fold(source.sheet) == "sites"


def _has_position(columns: dict[str, str]) -> bool:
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
            cells += source.cells.size
            refuse_many_cells(name, 1, cells)
    return sources


def _from_grid(name: str, grid: Grid) -> Source:
    try:
        refuse_many_features(name, len(grid.rows))
    except InputError as error:
        return Source(name, pd.DataFrame(), notes=error.problems, sheet=grid.sheet)
    header = _distinct([heading or f"column {position}" for position, heading in enumerate(grid.header, 1)])
    cells = pd.DataFrame(list(grid.rows.values()), list(grid.rows), header, object)
    used = [bool(heading) or any(cell != "" for cell in grid.column(at)) for at, heading in enumerate(grid.header)]
    return Source(
        name, cells.loc[:, used], usual_marks=grid.usual_marks, notes=grid.notes, sheet=grid.sheet, title=grid.title
    )


def _from_layer(name: str, layer: Layer) -> Source:
    cells = layer.attributes.astype(object).map(_cell).rename(columns=str)
    cells = cells.set_axis(pd.RangeIndex(1, len(layer.shapes) + 1))
    return Source(name, cells, {"."}, sheet=layer.name, stated=[(layer.shapes, layer.crs)])


def _joined(layers: list[Source]) -> Source:
    """All as one. Each may head its names, ids or kinds in its own way, so each gets the others' headings too."""
    if len(layers) == 1:
        return layers[0]
    guesses = [guess_columns(layer) for layer in layers]
    role_by_heading = {heading: role for guess in guesses for role, heading in guess.items()}
    frames = []
    for layer, own in zip(layers, guesses, strict=True):
        borrowed = {
            heading: layer.cells[own[role]]
            for heading, role in role_by_heading.items()
            if role in own and heading not in layer.cells
        }
        frames.append(layer.cells.assign(**borrowed | {"layer": layer.sheet}))
    cells = pd.concat(frames, ignore_index=True).astype(object).fillna("")
    return replace(
        layers[0],
        cells=cells.set_axis(cells.index + 1),
        stated=[one for layer in layers for one in layer.stated],
    )


def _cell(value: object) -> Cell:
    return str(value) if isinstance(value, list | dict | np.ndarray) else cell_text(value).strip()


def guess_columns(source: Source) -> dict[str, str]:
    """The heading for each role that has one: `id`, `name`, `kind`, `lat`, `lon`, `position`, `crs` and `zone`."""
    return guess_roles(source.cells, has_shapes=source.has_shapes)
