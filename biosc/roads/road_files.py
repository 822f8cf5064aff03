"""The user's road files as links, read once in a worker process and cached by content."""

import bz2
import gzip
import io
import json
import tempfile
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from biosc.errors import InputError, Problem
from biosc.files import disk
from biosc.files.crs import parse_crs
from biosc.files.vector import VECTOR_SUFFIXES, is_vector, read_layers
from biosc.i18n import _, listed
from biosc.paths import cache_folder, trim_cache
from biosc.progress import Monitor, Progress
from biosc.roads.download import to_parquet
from biosc.roads.layers import LayerRoads, roads_in
from biosc.roads.links import COLUMNS, ENDS, READER_VERSION, USUAL, make_links, refuse_many_links
from biosc.roads.paving import SURFACES
from biosc.roads.trucks import SPEEDS
from biosc.workers.pool import run_alone

ROAD_SUFFIXES = ("osm", "xml", "pbf", "gz", "bz2", "graphml", *VECTOR_SUFFIXES)
_LONGEST_LINK_KM = 10_000
_MOST_LAYERS_LISTED = 30
_UNPACKERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open}


def read_road_file(name: str, content: bytes, monitor: Monitor, crs: str = "") -> pd.DataFrame:
    """A file's links. `crs` is for layers that state no coordinate system."""
    if name.lower().endswith(".parquet"):
        return _read_saved_links(name, content)
    return pd.read_parquet(_cached(name, content, crs, monitor))


def notes_on_file(name: str, content: bytes, monitor: Monitor, crs: str = "") -> list[Problem]:
    """What the user should know of how a file is read."""
    texts = []
    if name.lower().endswith(".parquet") and "surface" not in _saved_file(name, content).schema_arrow.names:
        texts.append(_("{name} tells no surfaces, limits or barriers. Download the roads again.").format(name=name))
    if is_vector(name):
        layers = json.loads(_cached(name, content, crs, monitor).with_suffix(".json").read_bytes())
        if layers["left_out"]:
            text = _("Left out of {name}, as they are not roads: {layers}.")
            texts.append(text.format(name=name, layers=listed(layers["left_out"])))
        if len(layers["used"]) > 1:
            text = _("Trucks drive on all these layers of {name}: {layers}. Take out any that is not of roads.")
            texts.append(text.format(name=name, layers=listed(layers["used"], _MOST_LAYERS_LISTED)))
    return [Problem(text, "warning") for text in texts]


def _cached(name: str, content: bytes, crs: str, monitor: Monitor) -> Path:
    """Where a file's links are kept. The names of its layers lie beside them, as JSON."""
    # A lone layer is named after its file, and the name may show it to be no road.
    key = disk.digest(repr((disk.digest(content), Path(name).name, crs, READER_VERSION)).encode())
    links_path = cache_folder("roads") / f"{key}.parquet"
    layers_path = links_path.with_suffix(".json")
    if not (links_path.is_file() and layers_path.is_file()):
        monitor.report(Progress(_("Reading the roads")))
        trim_cache("roads")
        found = run_alone(_read, name, content, crs, monitor=monitor)
        disk.write_bytes(links_path, to_parquet(found.links))
        disk.write_bytes(layers_path, json.dumps({"used": found.used, "left_out": found.left_out}).encode())
    return links_path


def _read(name: str, content: bytes, crs: str, monitor: Monitor) -> LayerRoads:
    if is_vector(name):
        found = roads_in(read_layers(name, content), parse_crs(crs) if crs else None)
    else:
        found = LayerRoads(_read_through_osmnx(name, unpacked(name, content)))
    if found.links.empty:
        text = _("{name} has no roads that a truck may use.").format(name=name)
        if found.left_out:
            text += " " + _("These are taken for other kinds of line: {layers}.").format(layers=listed(found.left_out))
        raise InputError(text)
    return found


def _read_through_osmnx(name: str, content: bytes) -> pd.DataFrame:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.roads.graphml import read_graphml
    from biosc.roads.osm import read_osm

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("roads.osm.pbf" if b"OSMHeader" in content[:30] else "roads.osm")
        path.write_bytes(content)
        return read_graphml(name, path) if b"<graphml" in content[:2000] else read_osm(name, path)


def unpacked(name: str, content: bytes) -> bytes:
    """The content of a `.gz` or `.bz2` file, within the limit on size. Any other comes back as it is."""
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


def _damaged(name: str) -> InputError:
    return InputError(_("{name} is damaged. Download the roads again.").format(name=name))


def _saved_file(name: str, content: bytes) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(io.BytesIO(content))
    except (pa.ArrowException, OSError) as error:
        raise _damaged(name) from error


def _read_saved_links(name: str, content: bytes) -> pd.DataFrame:
    """A download as a study carries it. One from an earlier release has fewer columns."""
    file = _saved_file(name, content)
    refuse_many_links(file.metadata.num_rows)
    try:
        saved = file.read([column for column in COLUMNS if column in file.schema_arrow.names]).to_pandas()
        others = {column: saved[column] for column in USUAL if column in saved}
        links = make_links(saved[ENDS], saved["km"], saved["road_class"], "osm", **others)
    except (pa.ArrowException, OSError, KeyError, ValueError, TypeError) as error:
        raise _damaged(name) from error
    is_sound = (
        (links[ENDS].abs() <= [90, 180] * 2).all(axis="columns")
        & links["km"].between(0, _LONGEST_LINK_KM)
        & links["road_class"].isin(SPEEDS)
        & links["surface"].isin(SURFACES)
        & ~(links["max_kmh"] <= 0)
    )
    if links.empty or not is_sound.all():
        raise _damaged(name)
    return links
