"""Roads from OpenStreetMap, cached on disk cell by cell."""

import io
import time
from pathlib import Path

import pandas as pd

from biosc.errors import DownloadError
from biosc.files.disk import write_bytes
from biosc.i18n import _
from biosc.paths import cache_folder, trim_cache
from biosc.progress import Monitor, Progress
from biosc.roads.download_area import Cell, in_requests
from biosc.roads.links import ENDS, READER_VERSION, refuse_many_links
from biosc.roads.overpass import Server, run_by_deadline, turn

CACHE_DAYS = 90


def missing_cells(cells: list[Cell], server: Server | None = None) -> list[Cell]:
    """The cells that would have to be asked for."""
    return [cell for cell in cells if not is_cached(cell, server)]


def is_cached(cell: Cell, server: Server | None = None) -> bool:
    """Whether this server gave the cell lately enough."""
    path = _cache_path(cell, server or Server())
    return path.is_file() and time.time() - path.stat().st_mtime < CACHE_DAYS * 86_400


def _cache_path(cell: Cell, server: Server) -> Path:
    return cache_folder("osm") / f"{server.key}_{cell.level}_{cell.column}_{cell.row}-{READER_VERSION}.parquet"


def download(cells: list[Cell], monitor: Monitor, server: Server | None = None) -> pd.DataFrame:
    """The links of all the cells, or an error: never some of them. Finished cells stay cached for a retry."""
    server = server or Server()
    trim_cache("osm")
    if missing_cells(cells, server):
        with turn(monitor):
            # Someone ahead in the queue may have fetched the same cells.
            if missing := missing_cells(cells, server):
                run_by_deadline(_fetch, server, missing, monitor=monitor)
    parts, count = [], 0
    for cell in cells:
        parts.append(pd.read_parquet(_cache_path(cell, server)))
        count += len(parts[-1])
        refuse_many_links(count)
    links = pd.concat(parts).drop_duplicates([*ENDS, "road_class", "oneway"], ignore_index=True)
    if links.empty:
        raise DownloadError(_("OpenStreetMap has no roads around these sites."))
    return links


def _fetch(server: Server, cells: list[Cell], monitor: Monitor) -> None:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.roads.overpass_roads import fetch
    from biosc.roads.overpass_session import Session

    session, requests = Session(server, monitor), in_requests(cells)
    for done, request in enumerate(requests):
        stage = _("Downloading roads: part {part} of {parts}").format(part=done + 1, parts=len(requests))
        monitor.report(Progress(stage, done / len(requests)))
        for cell, links in fetch(session, request):
            write_bytes(_cache_path(cell, server), to_parquet(links))


def to_parquet(links: pd.DataFrame) -> bytes:
    """Links as the content of a file."""
    buffer = io.BytesIO()
    links.to_parquet(buffer, index=False, compression="zstd")
    return buffer.getvalue()
