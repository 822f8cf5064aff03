"""A plan as layers for QGIS, in WGS 84."""

import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from biosc.analysis.prices import basin_rings, bid_surface
from biosc.distance.legs import legs_of
from biosc.distance.pairs import pairs_of
from biosc.distance.routes import paths
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.study.legs import ROAD, Leg, modes_of
from biosc.study.outlines import outline_of

# Version 1.4, GDAL's own default, draws a warning from the QGIS of a few years ago.
_VERSION = "1.2"
_CATCHMENT_DEGREES = 0.02
_CREDIT = (
    "Roads and distances © OpenStreetMap contributors, ODbL 1.0 (https://www.openstreetmap.org/copyright). "
    "Towns from GeoNames, CC BY 4.0."
)
_ENDS = ["from", "to"]

Layer = tuple[pd.DataFrame, list[shapely.Geometry], str]


def geopackage(plan: Plan, monitor: Monitor) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for name, (frame, shapes, kind) in _layers(plan, monitor).items():
            layer = gpd.GeoDataFrame(frame.reset_index(drop=True), geometry=gpd.GeoSeries(shapes), crs="EPSG:4326")
            layer.to_file(
                path,
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                promote_to_multi=kind.startswith("Multi"),
                layer_options={"DESCRIPTION": _CREDIT},
                dataset_metadata={"COPYRIGHT": _CREDIT},
                dataset_options={"VERSION": _VERSION},
            )
        return path.read_bytes()


def _layers(plan: Plan, monitor: Monitor) -> dict[str, Layer]:
    study, flows = plan.study, plan.tables["flows"]

    def at_sites(frame: pd.DataFrame, column: str = "site") -> Layer:
        return frame, list(shapely.points(study.positions(frame[column])[:, ::-1])), "Point"

    def along_routes(frame: pd.DataFrame) -> Layer:
        return frame, [line_of(way) for way in _ways(frame)], "LineString"

    def line_of(way: Leg) -> shapely.LineString:
        return shapely.LineString(known.get(way, study.positions(pd.Series(way[:2])))[:, ::-1])

    routes = flows.groupby([*_ENDS, *flows.columns.intersection(["mode"])], as_index=False).agg(
        {"km": "first", "method": "first", "tonnes": "sum", "cost": "sum"}
    )
    on_road = paths(study, pairs_of(routes[modes_of(routes) == ROAD]), monitor)
    known = {(*pair, ROAD): path for pair, path in on_road.items()} | legs_of(study, monitor).paths
    sites = study.table("sites")[["id", "name", "kind", "lat", "lon", "active", "area_ha"]]
    for end, column in zip(_ENDS, ("shipped_t", "received_t"), strict=True):
        sites[column] = sites["id"].map(flows.groupby(end)["tonnes"].sum()).fillna(0.0)
    layers = {
        "sites": at_sites(sites, "id"),
        "routes": along_routes(routes.assign(on_road=np.array([way in known for way in _ways(routes)], bool))),
        "flows": along_routes(flows),
        "prices": at_sites(plan.tables["prices"]),
        "basins": _basins(plan, monitor),
    }
    if "builds" in plan.tables:
        layers["builds"] = at_sites(plan.tables["builds"])
    if drawn := {site["id"]: outline for site in study.all_rows("sites") if (outline := outline_of(site))}:
        layers["outlines"] = sites[sites["id"].isin(drawn)], list(drawn.values()), "MultiPolygon"
    return layers


def _ways(flows: pd.DataFrame) -> list[Leg]:
    return list(zip(flows["from"], flows["to"], modes_of(flows), strict=True))


def _basins(plan: Plan, monitor: Monitor) -> Layer:
    """Where each buyer bids highest or, in a model without bids, the ground that its suppliers span."""
    rows, shapes = [], []
    if bids := bid_surface(plan.study, monitor):
        for material in bids.bids["material"].unique():
            for buyer, rings in basin_rings(bids, material, None).items():
                if rings:
                    rows.append((buyer, material, "highest bid, estimated on a grid"))
                    edges = shapely.union_all([shapely.LineString(ring[:, ::-1]) for ring in rings])
                    shapes.append(shapely.build_area(edges))
    else:
        for (buyer, material), flows in plan.tables["flows"].groupby(["to", "material"]):
            places = plan.study.positions(pd.Series([buyer, *flows["from"].unique()]))
            rows.append((buyer, material, "hull of its suppliers"))
            shapes.append(shapely.multipoints(places[:, ::-1]).convex_hull.buffer(_CATCHMENT_DEGREES))
    return pd.DataFrame(rows, columns=["site", "material", "method"], dtype=str), shapes, "MultiPolygon"
