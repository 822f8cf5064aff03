"""Distances from the user's own file: a matrix, or a list of pairs."""

import pandas as pd

from biosc.errors import Problem, raise_errors
from biosc.files.grid import Grid, read_grid
from biosc.files.header import Recognise
from biosc.importing.positions import has_positions
from biosc.importing.source import Source, guess_columns
from biosc.study.distance_layouts import is_list_header, is_square, recogniser
from biosc.study.distance_reading import distances_in
from biosc.study.references import IdFinder
from biosc.study.study import Study

_MOST_FAULTS = 50


def distance_headings(study: Study) -> Recognise:
    """Knows the headings of a list or a matrix of this study's distances, for `read_sources` to find its header by."""
    return recogniser(IdFinder(study.tables["sites"]).candidates)


def looks_like_distances(source: Source, study: Study | None = None) -> bool:
    """Whether a source is a list of pairs or a square matrix; or, given the `study`, any matrix of its sites."""
    grid = grid_of(source)
    if is_list_header(grid.header):
        return True
    if has_positions(source, guess_columns(source)):
        return False
    if is_square(grid):
        return True
    if study is None or len(grid.header) < 2:
        return False
    is_site = IdFinder(study.tables["sites"]).candidates
    # Months may go by the same numbers as sites do.
    destinations = [heading for heading in grid.header[1:] if is_site(heading) and not heading.isdecimal()]
    return 2 * len(destinations) >= len(grid.header)


def distances_from(study: Study, source: Source) -> tuple[pd.DataFrame, list[Problem]]:
    """`from`, `to` and `km` (NaN for no route), and notes besides the source's own.

    A bad cell is left out, with an error among the notes. Raises `InputError` if the source has no distances at all.
    """
    return distances_in(source.name, grid_of(source), study.tables["sites"])


def read_distances(study: Study, name: str, content: bytes) -> tuple[pd.DataFrame, list[Problem]]:
    """A file's `from`, `to` and `km`, and the warnings from reading it. Any bad cell raises `InputError`."""
    grid = read_grid(name, content, distance_headings(study))
    found, notes = distances_in(name, grid, study.tables["sites"])
    raise_errors(notes[:_MOST_FAULTS])
    return found, grid.notes + notes


def grid_of(source: Source) -> Grid:
    """A source's cells as a grid, for the readers of a study's tables."""
    rows = dict(zip(source.cells.index, source.cells.to_numpy().tolist(), strict=True))
    return Grid(list(source.cells), rows, source.usual_marks, sheet=source.sheet, title=source.title)
