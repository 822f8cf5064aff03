"""Roads from OpenStreetMap, cell by cell, cached on disk."""

import io
import os
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from biosc.errors import CancelledError, DownloadError
from biosc.files.disk import write_bytes
from biosc.geo.download_area import Cell
from biosc.geo.links import ENDS, refuse_many_links
from biosc.i18n import _
from biosc.paths import cache_folder, trim_cache
from biosc.progress import Monitor, Progress
from biosc.workers.pool import run_alone

CACHE_DAYS = 90


@dataclass(frozen=True)
class Server:
    url: str = field(default_factory=lambda: os.environ.get("BIOSC_OVERPASS_URL", "https://overpass-api.de/api"))
    deadline_seconds: float = 1200
    # One wait for each retry of a busy server.
    waits: tuple[float, ...] = (5, 15, 45)


def is_cached(cell: Cell) -> bool:
    path = _cache_path(cell)
    return path.is_file() and time.time() - path.stat().st_mtime < CACHE_DAYS * 86_400


def _cache_path(cell: Cell) -> Path:
    return cache_folder("osm") / f"{cell.level}_{cell.column}_{cell.row}.parquet"


def download(cells: list[Cell], monitor: Monitor, server: Server | None = None) -> pd.DataFrame:
    """The links of all the cells, or an error: never some of them. Finished cells stay cached for a retry."""
    trim_cache("osm")
    if missing := [cell for cell in cells if not is_cached(cell)]:
        _fetch_by_deadline(missing, server or Server(), monitor)
    parts, count = [], 0
    for cell in cells:
        parts.append(pd.read_parquet(_cache_path(cell)))
        count += len(parts[-1])
        refuse_many_links(count)
    links = pd.concat(parts).drop_duplicates([*ENDS, "road_class", "oneway"], ignore_index=True)
    if links.empty:
        raise DownloadError(_("OpenStreetMap has no roads around these sites."))
    return links


def _fetch_by_deadline(cells: list[Cell], server: Server, monitor: Monitor) -> None:
    ends_at = time.monotonic() + server.deadline_seconds
    watched = Monitor(monitor.report)

    def watch() -> None:
        while time.monotonic() < ends_at and not monitor.stop.is_set() and not watched.stop.wait(0.1):
            pass
        watched.stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        run_alone(_fetch, cells, server, monitor=watched)
    except CancelledError:
        monitor.raise_if_stopped()
        text = _("The download ran past its deadline. Try again: it goes on from where it stopped.")
        raise DownloadError(text) from None
    finally:
        watched.stop.set()


def _fetch(cells: list[Cell], server: Server, monitor: Monitor) -> None:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.geo import overpass

    overpass.connect(server.url)
    for done, cell in enumerate(cells):
        stage = _("Downloading roads: part {part} of {parts}").format(part=done + 1, parts=len(cells))
        monitor.report(Progress(stage, done / len(cells)))
        write_bytes(_cache_path(cell), to_parquet(overpass.fetch(cell, server.waits)))


def to_parquet(links: pd.DataFrame) -> bytes:
    buffer = io.BytesIO()
    links.to_parquet(buffer, index=False, compression="zstd")
    return buffer.getvalue()
