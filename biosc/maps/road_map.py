"""What the Roads page draws: one pair's route, the area of a download, the matrix."""

import pandas as pd
import shapely

from biosc.i18n import _
from biosc.maps.bands import access_key, add_access_legs
from biosc.maps.parts import Band, Key
from biosc.maps.scene import Scene, box_of, rings_of
from biosc.models.common.base import Pair
from biosc.palette import CATEGORIES
from biosc.planning.tracks import Tracks
from biosc.roads.download_area import Cell


def add_route(scene: Scene, tracks: Tracks, pair: Pair) -> None:
    """One pair's way, and the legs that join it to the road."""
    names = {site["id"]: site["label"] for site in scene.sites}
    title = " → ".join(names.get(site, site) for site in pair)
    for stretch in tracks.stretches:
        bands = [Band(colour=CATEGORIES[0], width=5)]
        scene.stretches.append({"path": stretch.path, "bands": bands, "tip": [title], "dashed": not stretch.on_road})
    add_access_legs(scene, tracks, set(pair))
    route: Key = {"colour": CATEGORIES[0], "width": 5, "label": _("By road")}
    if not tracks.stretches[0].on_road:
        route = {"colour": CATEGORIES[0], "style": "dashed", "label": _("Not on a known road")}
    scene.add_legend(title, [route, *access_key(scene)])


def add_download_area(scene: Scene, cells: list[Cell]) -> None:
    items: list[Key] = []
    for local, colour, label in ((False, CATEGORIES[1], _("Greater roads")), (True, CATEGORIES[0], _("All roads"))):
        area = shapely.union_all([shapely.box(*cell.bounds) for cell in cells if cell.is_local == local])
        scene.areas.append({"rings": rings_of(area), "colour": colour, "opacity": 0.2, "outlined": True})
        items.append({"colour": colour, "label": label})
    scene.add_legend(_("To download"), items)
    scene.focus = box_of([point for ring in scene.areas[0]["rings"] for point in ring])


def matrix(routes: pd.DataFrame, value: str) -> pd.DataFrame:
    """Origins down and destinations across, in the study's order."""
    wide = routes.pivot(index="from", columns="to", values=value)
    return wide.loc[routes["from"].unique(), routes["to"].unique()].rename_axis(index=None, columns=None)
