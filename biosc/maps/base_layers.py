"""The files from which the browser draws the ground: the world's, made once, and those of a study.

Positions in the binary files are whole numbers on a Mercator square of side 2^32, as assets/strata.js reads them.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from biosc.files.disk import write_bytes
from biosc.maps import ground
from biosc.maps.ground import DETAIL_FROM_ZOOM, Stratum
from biosc.maps.overlays import Overlay
from biosc.maps.scene import Scene
from biosc.paths import cache_folder, trim
from biosc.places.measure import KM_PER_DEGREE, to_plane
from biosc.roads.links import ends_of
from biosc.roads.main_roads import read_main_roads
from biosc.study.schema import Cells

_CELL_DEGREES = 10
_STUDIES_FILES_MB = 500


def base_folder() -> Path:
    """The world's ground: coarse in one file, and in detail cell by cell. base.json lists the files."""
    # The name carries a version: raise it whenever these files would differ.
    folder = cache_folder("map-3")
    if not (folder / "base.json").is_file():
        files = _ground_files() | _road_files() | _name_files()
        for name, content in files.items():
            (folder / name).write_bytes(content)
        base = {
            "files": list(files),
            "cellDegrees": _CELL_DEGREES,
            "detailFromZoom": DETAIL_FROM_ZOOM,
            "looks": _looks(ground.detailed_ground()),
            "mainRoads": asdict(ground.MAIN_ROADS),
            "ownRoads": asdict(ground.OWN_ROADS),
        }
        write_bytes(folder / "base.json", _as_json(base))
    return folder


def study_files(scene: Scene, folder: Path) -> Cells:
    """Write a study's own roads and layers to the folder, and say which files they are.

    A file's name comes from its content, so only who has the study knows it.
    """

    def written(name: str, content: Callable[[], bytes]) -> str:
        path = folder / f"study_{name}"
        if not path.is_file():
            trim(folder, "study_*", _STUDIES_FILES_MB)
            write_bytes(path, content())
        return path.name

    def overlay_files(overlay: Overlay) -> Cells:
        paths = written(f"{overlay.key}.bin", lambda: b"".join(path for _shape, path in _encoded(overlay.strata)))
        names = written(f"{overlay.key}.json", lambda: _names_file(overlay.names))
        return {"paths": paths, "names": names, "looks": _looks(overlay.strata)}

    own = scene.own_roads
    roads = written(f"{own[0]}.bin", lambda: _on_square(ends_of(own[1])).tobytes()) if own else None
    return {"roads": roads, "overlays": list(map(overlay_files, scene.overlays))}


def _ground_files() -> dict[str, bytes]:
    shapes, paths = zip(*_encoded(ground.detailed_ground()), strict=True)
    west, south, east, north = shapely.bounds(shapes).T
    in_cell = defaultdict(list)
    # Each shape of the bundled layer lies within one cell.
    for cell, path in zip(_cells((south + north) / 2, (west + east) / 2), paths, strict=True):
        in_cell[cell].append(path)
    files = {f"ground_{x}_{y}.bin": b"".join(members) for (x, y), members in in_cell.items()}
    return files | {"ground.bin": b"".join(path for _shape, path in _encoded(ground.coarse_ground()))}


def _encoded(strata: list[Stratum]) -> Iterable[tuple[shapely.Geometry, bytes]]:
    """Each path, and its bytes: the number of its look, ten times its first zoom, its count of points, and those."""
    for look, stratum in enumerate(strata):
        points = _on_square(shapely.get_coordinates(stratum.paths)[:, ::-1])
        counts = shapely.get_num_coordinates(stratum.paths)
        heads = np.column_stack([np.full(len(counts), look), 10 * stratum.from_zoom, counts]).astype("<u4")
        for shape, head, count, end in zip(stratum.paths, heads, counts, counts.cumsum(), strict=True):
            yield shape, head.tobytes() + points[end - count : end].tobytes()


def _road_files() -> dict[str, bytes]:
    """Rows of x1, y1, x2, y2. A link that leaves its cell is in the cells of both its ends."""
    ends = ends_of(read_main_roads())
    cells = np.floor(ends / _CELL_DEGREES).astype(int)
    crossing = (cells[:, 0] != cells[:, 1]).any(axis=1)
    links = _on_square(np.concatenate([ends, ends[crossing]]))
    by_cell = pd.DataFrame(np.vstack([cells[:, 0], cells[crossing, 1]])).groupby([0, 1])
    return {f"roads_{x}_{y}.bin": links[rows].tobytes() for (y, x), rows in by_cell.indices.items()}


def _name_files() -> dict[str, bytes]:
    names = ground.place_names()
    by_cell = names.groupby([np.floor(names[axis] / _CELL_DEGREES).astype(int) for axis in ("lon", "lat")])
    files = {f"names_{x}_{y}.json": _names_file(rows) for (x, y), rows in by_cell}
    return files | {"names.json": _names_file(names[names["from_zoom"] < DETAIL_FROM_ZOOM])}


def _names_file(names: pd.DataFrame) -> bytes:
    return names.to_json(orient="values", double_precision=4).encode()


def _cells(lat: np.ndarray, lon: np.ndarray) -> Iterable[tuple[int, ...]]:
    return map(tuple, np.floor(np.column_stack([lon, lat]) / _CELL_DEGREES).astype(int).tolist())


def _on_square(points: np.ndarray) -> np.ndarray:
    """(x, y) from (lat, lon)."""
    shares = to_plane(points) / (360 * KM_PER_DEGREE) * [1, -1] + 0.5
    return np.asarray(np.clip(shares * 2**32, 0, 2**32 - 1), "<u4")


def _looks(strata: list[Stratum]) -> list[Cells]:
    return [asdict(one.look) for one in strata]


def _as_json(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":")).encode()
