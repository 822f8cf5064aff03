"""The base map of the world, from Natural Earth's layers at 1:10 million. build_layers.py runs it."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

_CARTOPY = Path("cartopy/shapefiles/natural_earth")
SHAPEFILES = {
    "land": _CARTOPY / "physical/ne_10m_land.shp",
    "lakes": _CARTOPY / "physical/ne_10m_lakes.shp",
    "rivers": _CARTOPY / "physical/ne_10m_rivers_lake_centerlines.shp",
    "borders": _CARTOPY / "cultural/ne_10m_admin_0_boundary_lines_land.shp",
    "provinces": Path("magics/10m/ne_10m_admin_1_states_provinces_lines.shp"),
    "province_areas": _CARTOPY / "cultural/ne_10m_admin_1_states_provinces_lakes.shp",
}
COUNTRIES_WITH_AREAS = ["AR", "CU"]
CELL_DEGREES = 10
TOLERANCE_DEGREES = 0.004
# About 100 m. Binary fractions end in zeros, which compress well.
GRID_DEGREES = 1 / 1024
NOT_BORDERS = ["Overlay limit", "Lease limit", "Unrecognized", "Admin-1 statistical meta bounds"]

# Natural Earth has one line, under one name, from the Cuiabá's source to the Paraná's delta.
POINT_ON_THAT_LINE = shapely.Point(-57.65, -25.3)
# Each river, between the latitudes of its confluences.
RIVERS_OF_THAT_LINE = {"Cuiabá": (-17.9, 0.0), "Paraguay": (-27.3, -17.9), "Paraná": (-90.0, -27.3)}


def build_ground(target: Path, share: Path) -> None:
    read = {name: gpd.read_file(share / file).rename(columns=str.lower) for name, file in SHAPEFILES.items()}
    areas = read["province_areas"]
    layers = {
        "land": in_cells(read["land"][read["land"]["featurecla"] != "Null island"][["geometry"]]),
        "lakes": in_cells(read["lakes"][["min_zoom", "geometry"]]),
        "rivers": in_cells(with_plata_rivers_named(read["rivers"][["name", "min_zoom", "geometry"]])),
        "provinces": in_cells(joined_lines(read["provinces"])),
        "borders": in_cells(joined_lines(read["borders"])),
        "province_areas": areas.loc[areas["iso_a2"].isin(COUNTRIES_WITH_AREAS), ["name", "geometry"]],
    }
    ground = pd.concat([layer.assign(layer=name) for name, layer in layers.items()], ignore_index=True)
    ground["min_zoom"] = ground["min_zoom"].fillna(0)
    ground.geometry = ground.set_precision(GRID_DEGREES)
    ground = ground.loc[~ground.is_empty, ["layer", "name", "min_zoom", "geometry"]]
    ground.to_parquet(target, index=False, compression="zstd", compression_level=19)


def with_plata_rivers_named(rivers: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    great = rivers[rivers["min_zoom"] < 3]
    misnamed = great.iloc[[great.sindex.nearest(POINT_ON_THAT_LINE)[1][0]]]
    reaches = [
        misnamed.clip((-180, south, 180, north)).assign(name=name)
        for name, (south, north) in RIVERS_OF_THAT_LINE.items()
    ]
    return pd.concat([rivers.drop(misnamed.index), *reaches], ignore_index=True)


def joined_lines(lines: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    kept = lines.geometry[~lines["featurecla"].isin(NOT_BORDERS)].dropna()
    merged = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(kept)))
    return gpd.GeoDataFrame(geometry=shapely.get_parts(merged), crs=lines.crs)


def in_cells(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Simplified, and cut into single shapes that each lie in one cell, so that none is large."""
    layer = layer.dropna(subset="geometry").explode(ignore_index=True)
    dimensions = shapely.get_dimensions(layer.geometry).max()
    shapes = shapely.make_valid(layer.simplify(TOLERANCE_DEGREES).to_numpy())
    west, south = (corners.ravel() for corners in np.mgrid[-180:180:CELL_DEGREES, -90:90:CELL_DEGREES])
    cells = shapely.box(west, south, west + CELL_DEGREES, south + CELL_DEGREES)
    cell, row = shapely.STRtree(shapes).query(cells, "intersects")
    pieces = layer.iloc[row].set_geometry(shapely.intersection(shapes[row], cells[cell]), crs=layer.crs)
    # Twice: a collection may hold shapes of several parts.
    pieces = pieces.explode().explode(ignore_index=True)
    return pieces[shapely.get_dimensions(pieces.geometry) == dimensions]
