"""GIS files written by GDAL, for the readers to read."""

import json
import shutil

import geopandas as gpd
import shapely
from pyproj import Geod


def write_layer(frame, path, without=()):
    if path.suffix != ".zip":
        frame.to_file(path, driver="KML" if path.suffix == ".kml" else None)
        return path
    (folder := path.with_suffix("")).mkdir()
    frame.to_file(folder / "layer.shp")
    for suffix in without:
        (folder / f"layer.{suffix}").unlink()
    shutil.make_archive(folder, "zip", folder.parent, folder.name)
    return path


def square_of(hectares, lat, lon):
    half_diagonal = (hectares * 10_000 / 2) ** 0.5
    return shapely.Polygon(
        [Geod(ellps="WGS84").fwd(lon, lat, bearing, half_diagonal)[:2] for bearing in (45, 135, 225, 315)]
    )


def stands(*rows):
    """From (name, species, hectares, lat, lon)."""
    cells = {"Nombre": [row[0] for row in rows], "Especie": [row[1] for row in rows]}
    return gpd.GeoDataFrame(cells, geometry=[square_of(*row[2:]) for row in rows], crs=4326)


# North of Concordia's industrial park (-31.416, -58.088), along route 14.
PLANTATIONS = stands(
    ("Cerca", "Eucalyptus", 25, -31.36, -58.1),
    ("Chico", "Eucalyptus", 12, -31.35, -58.1),
    ("Pinar", "Pino", 24, -31.34, -58.1),
    ("Medio", "EUCALYPTUS", 29, -31.22, -58.09),
    ("Lejos", "Eucalyptus", 22, -31.0, -58.08),
)


def geojson_of(shape, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
