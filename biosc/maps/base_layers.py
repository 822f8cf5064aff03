"""The files that the browser fetches for the offline base map, made once from the bundled layers."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio.raw
import shapely
from shapely.geometry import mapping

from biosc.files.disk import write_bytes
from biosc.paths import LAYERS, cache_folder
from biosc.places.measure import KM_PER_DEGREE, to_plane
from biosc.places.towns import HOME_COUNTRIES, towns
from biosc.roads.links import ends_of
from biosc.roads.main_roads import read_main_roads

_ROAD_CELL_DEGREES = 10
# The browser goes through the list at every move of the map, so the rest of the world has only its cities on it.
_LEAST_POPULATION_ABROAD = 250_000


def base_folder() -> Path:
    # The name carries a version: raise it whenever these files would differ.
    folder = cache_folder("map-2")
    if not (folder / "base.json").is_file():
        base = {
            **{name: list(map(_as_geojson, shapes)) for name, shapes in outlines().items()},
            "towns": _town_names(),
            "roadCells": _write_roads(folder),
            "roadCellDegrees": _ROAD_CELL_DEGREES,
        }
        write_bytes(folder / "base.json", json.dumps(base, separators=(",", ":")).encode())
    return folder


def segments_file(links: pd.DataFrame) -> bytes:
    """Links as assets/basemap.js draws them."""
    square = to_plane(ends_of(links)) / (360 * KM_PER_DEGREE) * [1, -1] + 0.5
    return np.clip(square * 2**32, 0, 2**32 - 1).astype("<u4").tobytes()


def _write_roads(folder: Path) -> list[str]:
    links = read_main_roads()
    cells = np.floor(ends_of(links) / _ROAD_CELL_DEGREES).astype(int)
    crossing = np.flatnonzero((cells[:, 0] != cells[:, 1]).any(axis=1))
    rows = np.concatenate([np.arange(len(links)), crossing])
    names = []
    for (y, x), members in pd.DataFrame(np.vstack([cells[:, 0], cells[crossing, 1]])).groupby([0, 1]).indices.items():
        names.append(f"{x}_{y}")
        (folder / f"roads_{names[-1]}.bin").write_bytes(segments_file(links.iloc[rows[members]]))
    return names


def base_layer(name: str) -> np.ndarray:
    return shapely.from_wkb(pyogrio.raw.read(LAYERS / "basemap.gpkg", layer=name, columns=[])[2])


@cache
def outlines() -> dict[str, list[shapely.Geometry]]:
    """The detailed layers where there are any, and the coarse world elsewhere."""
    land, countries = base_layer("land"), shapely.make_valid(base_layer("world_countries"))
    north = shapely.get_y(shapely.centroid(land)) > 0
    detailed = shapely.multipolygons([shapely.box(*shapely.total_bounds(part)) for part in (land[north], land[~north])])
    layers: dict[str, Any] = {
        "land": [*shapely.difference(countries, detailed), *land],
        "rivers": base_layer("rivers"),
        "provinces": [shapely.line_merge(shapely.union_all(shapely.boundary(base_layer("provinces"))))],
        "borders": [
            *shapely.difference(shapely.boundary(base_layer("world_countries")), detailed),
            *base_layer("borders"),
        ],
    }
    return {name: [shape for shape in shapes if not shape.is_empty] for name, shapes in layers.items()}


def _as_geojson(shape: shapely.Geometry) -> Any:
    return mapping(shapely.transform(shape, lambda xy: xy.round(4)))


def _town_names() -> list[list[Any]]:
    _meta, _ids, points, (names, countries, people) = pyogrio.raw.read(LAYERS / "basemap.gpkg", layer="places")
    lon, lat = shapely.get_coordinates(shapely.from_wkb(points)).T
    others = pd.DataFrame({"name": names, "lat": lat, "lon": lon, "population": people})[
        ~np.isin(countries, ["Argentina", "Cuba"])
    ]
    known = towns()
    known = known[known["country"].isin(HOME_COUNTRIES) | (known["population"] >= _LEAST_POPULATION_ABROAD)]
    places = pd.concat([known[others.columns], others[~others["name"].str.contains("?", regex=False)]])
    return places.sort_values("population", ascending=False).round(4).to_numpy().tolist()
