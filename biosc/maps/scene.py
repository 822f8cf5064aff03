"""A scene: all that a map shows, as plain data for assets/scene.js. Points are [lat, lon]."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from biosc.i18n import _, number
from biosc.palette import CLOSED, DARK, SHAPE_FILLS
from biosc.study.outlines import outline_of
from biosc.study.schema import Kind, Row
from biosc.study.study import Study
from biosc.words.names import site_title

# Argentina, for a study that has no sites yet.
_FIRST_BOUNDS = [[-38.0, -68.0], [-24.0, -54.0]]


@dataclass
class Scene:
    sites: list[Row] = field(default_factory=list)
    stretches: list[Row] = field(default_factory=list)
    access_legs: list[Row] = field(default_factory=list)
    areas: list[Row] = field(default_factory=list)
    outlines: list[Any] = field(default_factory=list)
    closures: list[Row] = field(default_factory=list)
    # A click on one that has an `id` is a `dot` event. It may have a permanent `label`, and be `large` or `faint`.
    dots: list[Row] = field(default_factory=list)
    # Round labels. A click on one that has a `move` moves that site there.
    pins: list[Row] = field(default_factory=list)
    legend: list[Row] = field(default_factory=list)
    # What a click on the map offers.
    actions: list[Row] = field(default_factory=list)
    # A box to move the view to, once.
    focus: list[list[float]] | None = None
    # Whether the flows belong to earlier inputs.
    stale: bool = False
    # Whether the sites cannot be dragged.
    fixed: bool = False
    # Whether a click on the ground is a `pick` event, in place of the menu of `actions`.
    picking: bool = False
    # Whether several sites can be selected, by `box` and `toggle` events.
    selectable: bool = False

    def add_legend(self, title: str, items: list[Row]) -> None:
        self.legend.append({"title": title, "items": items})

    @property
    def bounds(self) -> list[list[float]]:
        return box_of([(place["lat"], place["lon"]) for place in self.sites + self.dots + self.pins]) or _FIRST_BOUNDS


def box_of(points: Any) -> list[list[float]] | None:
    return [np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()] if len(points) else None


def rounded(points: Any) -> list[Any]:
    return np.round(points, 5).tolist()


def kind_look(kind: Kind) -> Row:
    return {"shape": kind.shape, "fill": SHAPE_FILLS.get(kind.shape, DARK)}


def site_scene(study: Study, *selected: str | None) -> Scene:
    """The study's sites and closed roads. It may be invalid: rows that cannot be placed are left out."""
    kinds = {kind.name: kind for kind in study.schema.kinds}
    sites = {
        row["id"]: row for row in study.all_rows("sites") if row["id"] and row["kind"] in kinds and _is_placed(row)
    }
    scene, chosen = Scene(), set(selected)
    # Later kinds are the plants, which keep their true place when markers must step aside.
    for site in sorted(sites.values(), key=lambda site: -list(kinds).index(site["kind"])):
        kind = kinds[site["kind"]]
        tip = [site_title(site), _(kind.label) + ("" if site["active"] else " · " + _("switched off"))]
        tip += [f"{number(site['area_ha'], 1)} ha"] if site["area_ha"] else []
        state = {"on": site["active"], "selected": site["id"] in chosen, "label": site["id"][:14], "tip": tip}
        scene.sites.append(
            {"id": site["id"], "lat": site["lat"], "lon": site["lon"], **kind_look(kind), **state, "badges": []}
        )
    for site in sites.values():
        if outline := outline_of(site):
            scene.outlines.append(rings_of(outline))
    present = {site["kind"] for site in sites.values()}
    looks = [(kind_look(kind), _(kind.label)) for kind in kinds.values() if kind.name in present]
    items = [{"shape": look["shape"], "colour": look["fill"], "label": label} for look, label in looks]
    for row in filter(_is_placed, study.all_rows("closures")):
        tip = [_("Closed road"), row["name"] or ""]
        scene.closures.append({"lat": row["lat"], "lon": row["lon"], "radius_m": abs(row["radius_m"]), "tip": tip})
    if scene.closures:
        items.append({"shape": "circle", "colour": CLOSED, "label": _("Closed road")})
    scene.add_legend(_("Sites"), items)
    return scene


def _is_placed(row: Row) -> bool:
    return row["lat"] is not None and row["lon"] is not None and abs(row["lat"]) <= 90 and abs(row["lon"]) <= 180


def rings_of(area: shapely.Geometry) -> list[list[Any]]:
    return [rounded(shapely.get_coordinates(ring)[:, ::-1]) for ring in shapely.get_rings(shapely.get_parts(area))]
