"""The roads of several cells in one Overpass request. It runs in the worker that holds the session."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import osmnx as ox
import pandas as pd
import shapely

from biosc.roads.download_area import Cell
from biosc.roads.links import ends_of, no_links
from biosc.roads.osm import keep_ways_as_drawn, links_of
from biosc.roads.overpass_session import PartialReplyError, Session

_FERRIES = '["route"="ferry"]'
# OSMnx's words for a reply with no roads, as at sea, and for one whose roads all pass outside the area.
_NO_ROADS = ("No data elements", "no graph nodes")


def fetch(session: Session, cells: list[Cell]) -> Iterator[tuple[Cell, pd.DataFrame]]:
    """Each cell with its links. Cells that are too much for the server together are asked for in halves."""
    try:
        links = session.call(partial(_links_in, cells), retry_partial=len(cells) == 1)
    except PartialReplyError:
        if len(cells) == 1:
            raise
        middle = len(cells) // 2
        yield from fetch(session, cells[:middle])
        yield from fetch(session, cells[middle:])
        return
    ends = ends_of(links)
    least, most = ends.min(axis=1), ends.max(axis=1)
    for cell in cells:
        west, south, east, north = cell.bounds
        yield cell, links[np.all((most >= [south, west]) & (least <= [north, east]), axis=1)]


def _links_in(cells: list[Cell]) -> pd.DataFrame:
    keep_ways_as_drawn()
    area = shapely.multipolygons([shapely.box(*cell.bounds) for cell in cells]).convex_hull
    try:
        graph = ox.graph_from_polygon(
            area, custom_filter=_filter(cells), simplify=False, retain_all=True, truncate_by_edge=True
        )
    except ValueError as error:
        if any(words in str(error) for words in _NO_ROADS):
            return no_links()
        raise PartialReplyError from error
    return links_of(graph)


def _filter(cells: list[Cell]) -> str:
    """OSMnx sends `(way FILTER (poly:AREA);>;);`, and would take all that lies between cells that are far apart.

    So the filter holds a whole statement for the roads of each cell, and leaves only the ferries to the area.
    """
    statements = []
    for cell in cells:
        west, south, east, north = cell.bounds
        statements.append(f"{cell.overpass_filter}({south},{west},{north},{east});>;way")
    return "".join(statements) + _FERRIES
