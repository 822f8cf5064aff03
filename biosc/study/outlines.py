"""A site's outline, which the study keeps as WKT."""

import numpy as np
import shapely

from biosc.files.coordinates import parse_shape
from biosc.files.crs import on_earth
from biosc.study.schema import Cells
from biosc.study.study import Study


def outline_of(site: Cells) -> shapely.Geometry | None:
    """None where the site has none, or its text is not a polygon in degrees."""
    try:
        shape = parse_shape(site["outline"]) if site["outline"] else None
    except ValueError:
        return None
    return shape if shape and "Polygon" in shape.geom_type and on_earth([shape])[0] else None


def moved_to(site: Cells, lat: float, lon: float) -> Cells:
    """The values that put a site elsewhere, outline and all."""
    if not (outline := outline_of(site)):
        return {"lat": lat, "lon": lon}
    shifted = shapely.transform(outline, lambda xy: xy + np.array([lon - site["lon"], lat - site["lat"]]))
    return {"lat": lat, "lon": lon, "outline": shapely.to_wkt(shifted, 6)}


def with_site_at(study: Study, site: str, lat: float, lon: float) -> Study:
    """The study with a site moved, and its outline with it."""
    return study.with_site(site, **moved_to(study.sites[site], lat, lon))
