"""A study's reference layers, ready to draw."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle

import numpy as np
import pandas as pd
import shapely

from biosc.errors import InputError
from biosc.files.disk import digest
from biosc.i18n import _
from biosc.maps.ground import NAME_COLUMNS, Look, Stratum, stratum
from biosc.maps.parts import Key
from biosc.study.reference_layers import MAX_LAYERS, read_features, title_of
from biosc.study.study import Study

# Darker than the flows' colours, so that a boundary is not taken for a flow, and its name can be read.
_COLOURS = ("#3d7a3a", "#7b4f9d", "#9a5b1e", "#20707f", "#a03a5a", "#5f6368")
_LONGEST_NAME = 32
# A shape is named once it is so many pixels across; a point from this zoom.
_NAMED_FROM_PX = 50
_POINTS_NAMED_FROM_ZOOM = 7
_PX_PER_DEGREE_AT_ZOOM_0 = 256 / 360


@dataclass(frozen=True, eq=False)
class Overlay:
    """`key` changes with its content. `names` are as `ground.place_names` has them."""

    title: str
    key: str
    colour: str
    strata: list[Stratum]
    names: pd.DataFrame

    @property
    def legend_item(self) -> Key:
        areas, lines, _points = (len(one.paths) for one in self.strata)
        if areas:
            return {"label": self.title, "colour": f"{self.colour}55"}
        if lines:
            return {"label": self.title, "colour": self.colour, "width": 2}
        return {"label": self.title, "colour": self.colour, "shape": "circle"}


def overlays_of(study: Study) -> list[Overlay]:
    """In the order of their names, which is the same however the study was saved."""
    files = sorted(study.reference_layers.items())
    return [_overlay(file, content, colour) for (file, content), colour in zip(files, cycle(_COLOURS))]


@lru_cache(maxsize=2 * MAX_LAYERS)
def _overlay(file: str, content: bytes, colour: str) -> Overlay:
    title = title_of(file)
    try:
        features = read_features(file, content)
        shapes, names = features.shapes, features.names
    except InputError:
        # A file that was put in the study by hand must not take the maps with it.
        title = _("{layer} (cannot be read)").format(layer=title)
        shapes, names = np.empty(0, object), []
    # Twice: a collection may hold shapes of several parts.
    parts = shapely.get_parts(shapely.get_parts(shapes))
    points, lines, areas = (parts[shapely.get_dimensions(parts) == dimensions] for dimensions in range(3))
    # A line of no length, whose round ends make a dot.
    dots = shapely.linestrings(np.repeat(shapely.get_coordinates(points)[:, None], 2, axis=1))
    strata = [
        stratum(Look(colour, 1, fill=colour, opacity=0.12), areas),
        stratum(Look(colour, 1.6), lines),
        stratum(Look(colour, 6), dots),
    ]
    return Overlay(title, digest(content + colour.encode()), colour, strata, _placed(names, shapes, colour))


def _placed(names: list[str], shapes: np.ndarray, ink: str) -> pd.DataFrame:
    west, south, east, north = shapely.bounds(shapes).T
    px_at_zoom_0 = np.maximum(east - west, north - south) * _PX_PER_DEGREE_AT_ZOOM_0
    with np.errstate(divide="ignore"):
        from_zoom = np.where(px_at_zoom_0 > 0, np.log2(_NAMED_FROM_PX / px_at_zoom_0), _POINTS_NAMED_FROM_ZOOM)
    inside = shapely.point_on_surface(shapes)
    columns = {
        "name": [name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in names],
        "lat": shapely.get_y(inside),
        "lon": shapely.get_x(inside),
        "ink": ink,
        "from_zoom": from_zoom,
    }
    placed = pd.DataFrame(columns, columns=NAME_COLUMNS)
    return placed[placed["name"] != ""].sort_values("from_zoom")
