"""The user's road files as links, read once in a worker process and cached by content."""

import bz2
import gzip
import io
import tempfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from biosc.errors import InputError
from biosc.files import disk
from biosc.files.vector import VECTOR_SUFFIXES, is_vector, read_layers
from biosc.geo.download import to_parquet
from biosc.geo.lines import layer_links
from biosc.geo.links import COLUMNS, ENDS, make_links, refuse_many_links
from biosc.geo.trucks import SPEEDS
from biosc.i18n import _
from biosc.paths import cache_folder, trim_cache
from biosc.progress import Monitor, Progress
from biosc.workers.pool import run_alone

# Part of the cache's keys: raise it whenever a reader would give other links.
_READER_VERSION = 1
ROAD_SUFFIXES = ("osm", "xml", "pbf", "gz", "bz2", "graphml", *VECTOR_SUFFIXES)
_UNPACKERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open}


def read_road_file(name: str, content: bytes, monitor: Monitor) -> pd.DataFrame:
    if name.lower().endswith(".parquet"):
        return _read_saved_links(name, content)
    cached = cache_folder("roads") / f"{disk.digest(content)}-{_READER_VERSION}.parquet"
    if not cached.is_file():
        monitor.report(Progress(_("Reading the roads")))
        trim_cache("roads")
        disk.write_bytes(cached, to_parquet(run_alone(_read, name, content, monitor=monitor)))
    return pd.read_parquet(cached)


def _read(name: str, content: bytes, monitor: Monitor) -> pd.DataFrame:
    if is_vector(name):
        links = pd.concat([make_links([], [], [], "own"), *map(layer_links, read_layers(name, content))])
    else:
        links = _read_through_osmnx(name, unpacked(name, content))
    if links.empty:
        raise InputError(_("{name} has no roads that a truck may use.").format(name=name))
    return links


def _read_through_osmnx(name: str, content: bytes) -> pd.DataFrame:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.geo.graphml import read_graphml
    from biosc.geo.osm import read_osm

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("roads.osm.pbf" if b"OSMHeader" in content[:30] else "roads.osm")
        path.write_bytes(content)
        return read_graphml(name, path) if b"<graphml" in content[:2000] else read_osm(name, path)


def unpacked(name: str, content: bytes) -> bytes:
    if not (unpack := _UNPACKERS.get(Path(name).suffix.lower())):
        return content
    try:
        with unpack(io.BytesIO(content)) as stream:
            # Measure first, so that a file which unpacks too large never sits in memory.
            size = 0
            while chunk := stream.read(16 * disk.MB):
                if (size := size + len(chunk)) > disk.MAX_UNPACKED_MB * disk.MB:
                    raise disk.unpacks_too_large(name)
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(_("{name} is damaged, and cannot be unpacked.").format(name=name)) from error


def _read_saved_links(name: str, content: bytes) -> pd.DataFrame:
    """A download as a study carries it."""
    damaged = InputError(_("{name} is damaged. Download the roads again.").format(name=name))
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        refuse_many_links(file.metadata.num_rows)
        saved = file.read(COLUMNS).to_pandas()
        links = make_links(saved[ENDS], saved["km"], saved["road_class"], "osm", saved["oneway"], saved["max_kmh"])
    except (pa.ArrowException, OSError, KeyError, ValueError, TypeError) as error:
        raise damaged from error
    sound = (np.abs(links[ENDS]) <= [90, 180] * 2).all(axis=None) and links["km"].between(0, 1e4).all()
    if links.empty or not sound or not links["road_class"].isin(SPEEDS).all() or (links["max_kmh"] <= 0).any():
        raise damaged
    return links
