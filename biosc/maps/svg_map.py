"""A scene as a still picture, for the report: no script, and as sharp in print as on a screen."""

import math
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely

from biosc.i18n import number
from biosc.maps.base_layers import outlines
from biosc.maps.scene import Scene
from biosc.palette import CLOSED, DARK, SHAPES
from biosc.places.measure import from_plane, plane_scale, to_plane
from biosc.places.towns import towns
from biosc.roads.links import ends_of
from biosc.roads.main_roads import main_router
from biosc.roads.trucks import Profile
from biosc.study.schema import Row

CREDIT = "© OpenStreetMap contributors (ODbL), Natural Earth, GeoNames"
_MARGIN_PX = 36
_LEAST_SPAN_KM = 20
_ROADS_WITHIN_KM = 1500
_MOST_TOWNS = 14
_DENSE = 30
_ARROW_FROM_PX = 40
_BASE_STYLES: dict[str, Row] = {
    "land": {"fill": "#f6f4ee", "stroke": "#f6f4ee"},
    "rivers": {"stroke": "#a9cbe0", "stroke_width": 2.2},
    "provinces": {"stroke": "#cfc9d6", "stroke_dasharray": "4 3"},
    "borders": {"stroke": "#a89fb5"},
}


class _Canvas:
    """Users' text goes in as the text of elements, which the XML writer escapes."""

    def __init__(self, bounds: list[list[float]], width: int, height: int) -> None:
        self.size, corners = np.array([width, height]), to_plane(np.array(bounds))
        self._centre, self.stretch = corners.mean(axis=0), float(plane_scale(np.mean(bounds, axis=0)[0]))
        self.scale = ((self.size - 2 * _MARGIN_PX) / np.maximum(np.ptp(corners, axis=0), _LEAST_SPAN_KM)).min()
        (self.south, self.west), (self.north, self.east) = from_plane(
            self._centre + np.outer([-1, 1], self.size) / self.scale * 0.52
        )
        looks = {"font-family": "system-ui, Liberation Sans, sans-serif", "stroke-linejoin": "round"}
        self.root = Element(
            "svg", {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width} {height}", "role": "img", **looks}
        )
        self.taken: list[shapely.Geometry] = []

    def pixels(self, points: Any) -> np.ndarray:
        return np.asarray((to_plane(np.asarray(points, float)) - self._centre) * self.scale * [1, -1] + self.size / 2)

    def add(self, tag: str, text: str = "", tip: Iterable[str] = (), **looks: Any) -> Element:
        element = SubElement(
            self.root,
            tag,
            {name.replace("_", "-"): f"{v:.5g}" if isinstance(v, float) else str(v) for name, v in looks.items()},
        )
        element.text = text
        if tip:
            SubElement(element, "title").text = "\n".join(tip)
        return element

    def path(self, lines: Iterable[np.ndarray], **looks: Any) -> None:
        """From lines of pixels."""
        if steps := "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines if len(line)):
            usual: Row = {"fill": "none", "fill_rule": "evenodd"}
            self.add("path", d=steps, **usual | looks)

    def label(self, at: np.ndarray, text: str, clear: float, **looks: Any) -> bool:
        """Beside a point, on the first side that has room."""
        wide = 6.3 * len(text)
        for dx, dy in ((clear, 0), (-clear - wide, 0), (-wide / 2, -clear - 6), (-wide / 2, clear + 6)):
            box = shapely.box(at[0] + dx, at[1] + dy - 6, at[0] + dx + wide, at[1] + dy + 6)
            if shapely.box(0, 0, *self.size).contains(box) and not shapely.intersects(box, self.taken).any():
                self.taken.append(box)
                halo: Row = {"stroke": "#fff", "stroke_width": 2.5, "paint_order": "stroke"}
                self.add("text", text, x=at[0] + dx, y=at[1] + dy + 4, font_size=11, **halo, **looks)
                return True
        return False


def svg_map(scene: Scene, width: int = 720, height: int = 620, with_text: bool = True) -> str:
    """Without its legend."""
    canvas = _Canvas(scene.bounds, width, height)
    canvas.add("rect", width=width, height=height, fill="#d5e6f0")
    _draw_base(canvas)
    for area in scene.areas:
        stroke = area["colour"] if area["outlined"] else "none"
        rings = (_thinned(canvas.pixels(ring)) for ring in area["rings"])
        canvas.path(rings, fill=area["colour"], fill_opacity=area["opacity"], stroke=stroke)
    for rings in scene.outlines:
        canvas.path(map(canvas.pixels, rings), fill="#1d7a46", fill_opacity=0.25, stroke="#1d7a46")
    for stretch in scene.stretches:
        _draw_stretch(canvas, stretch)
    for leg in scene.access_legs:
        canvas.path([canvas.pixels(leg["path"])], stroke=DARK, stroke_width=1.5, stroke_dasharray="1 3")
    for closure in scene.closures:
        x, y = canvas.pixels([closure["lat"], closure["lon"]])
        canvas.add("circle", tip=closure["tip"], cx=x, cy=y, r=6, fill=CLOSED, stroke="#fff")
    _draw_sites(canvas, scene.sites, with_text)
    if with_text:
        _name_towns(canvas)
        _draw_scale(canvas)
    return tostring(canvas.root, "unicode")


def _thinned(pixels: np.ndarray) -> np.ndarray:
    return shapely.get_coordinates(shapely.LineString(pixels).simplify(0.4)) if len(pixels) > 2 else pixels


def _draw_base(canvas: _Canvas) -> None:
    for name, shapes in outlines().items():
        parts = shapely.get_parts(
            shapely.get_parts(shapely.clip_by_rect(shapes, canvas.west, canvas.south, canvas.east, canvas.north))
        )
        for part in parts if name == "land" else [None]:
            lines = parts if part is None else shapely.get_rings(part)
            canvas.path(
                (_thinned(canvas.pixels(shapely.get_coordinates(line)[:, ::-1])) for line in lines),
                **_BASE_STYLES[name],
            )
    low, high = np.array([canvas.south, canvas.west]), np.array([canvas.north, canvas.east])
    if canvas.size.max() / canvas.scale < _ROADS_WITHIN_KM and (
        router := main_router(np.array([(low + high) / 2]), Profile())
    ):
        ends = ends_of(router.links)
        canvas.path(
            canvas.pixels(ends[np.any(np.all((ends >= low) & (ends <= high), axis=2), axis=1)]),
            stroke="#c4b8a3",
            stroke_width=0.8,
        )


def _draw_stretch(canvas: _Canvas, stretch: Row) -> None:
    """Bands on the right of the way they travel, as on the dashboard's map."""
    line, edge = shapely.LineString(canvas.pixels(stretch["path"])).simplify(1), 0.5
    if not line.length:
        return
    for band in stretch["bands"]:
        beside = shapely.get_parts(line.offset_curve(edge + band["width"] / 2, quad_segs=2))
        dashes = "7 4" if stretch["dashed"] else "none"
        canvas.path(
            map(shapely.get_coordinates, beside),
            tip=stretch["tip"],
            stroke=band["colour"],
            stroke_width=band["width"],
            stroke_dasharray=dashes,
        )
        edge += band["width"]
    if line.length > _ARROW_FROM_PX:
        back, front = shapely.get_coordinates(shapely.line_interpolate_point(line, line.length / 2 + np.array([-2, 2])))
        ahead = (front - back) / max(math.dist(front, back), 1e-9)
        right = np.array([-ahead[1], ahead[0]])
        middle = (back + front) / 2 + right * edge / 2
        canvas.path(
            [middle + np.array([4 * right - 2.5 * ahead, 2.5 * ahead, -4 * right - 2.5 * ahead])],
            stroke="#1b1b1b",
            stroke_width=1.3,
        )


def _draw_sites(canvas: _Canvas, sites: list[Row], with_text: bool) -> None:
    half = 5.5 if len(sites) > _DENSE else 8
    places = canvas.pixels(np.reshape([[site["lat"], site["lon"]] for site in sites], (-1, 2)))
    for site, (x, y) in zip(reversed(sites), places[::-1], strict=True):
        move = f"translate({x - half:.1f} {y - half:.1f}) scale({half / 10})"
        canvas.add(
            "path",
            tip=site["tip"],
            d=SHAPES[site["shape"]],
            transform=move,
            fill=site["fill"],
            stroke="#1b1b1b",
            stroke_width=1.4,
            opacity=1 if site["on"] else 0.4,
        )
    if with_text and len(sites) <= 20 * _DENSE:
        canvas.taken += [shapely.box(x - half + 1, y - half + 1, x + half - 1, y + half - 1) for x, y in places]
        for site, at in sorted(zip(sites, places, strict=True), key=lambda pair: -len(pair[0]["badges"])):
            badges = " ".join(badge["text"] for badge in site["badges"])
            canvas.label(at, site["label"] + (badges and f" [{badges}]"), half + 2, font_weight=600, fill="#111")


def _name_towns(canvas: _Canvas) -> None:
    known = towns()
    in_view = known[known["lat"].between(canvas.south, canvas.north) & known["lon"].between(canvas.west, canvas.east)]
    for town in in_view.nlargest(_MOST_TOWNS, "population").itertuples():
        x, y = at = canvas.pixels([town.lat, town.lon])
        if canvas.label(at, town.name, 5, font_style="italic", fill="#77716a"):
            canvas.add("circle", cx=x, cy=y, r=1.8, fill="#857f75")


def _draw_scale(canvas: _Canvas) -> None:
    px_per_km, (width, height) = canvas.scale * canvas.stretch, canvas.size
    power = 10 ** math.floor(math.log10(120 / px_per_km))
    km = max(step * power for step in (1, 2, 5) if step * power * px_per_km <= 120)
    end = 12 + km * px_per_km
    canvas.path(
        [np.array([[12, height - 26], [12, height - 20], [end, height - 20], [end, height - 26]])],
        stroke=DARK,
        stroke_width=1.5,
    )
    canvas.add("text", f"{number(km, 0 if km >= 1 else 2)} km", x=17, y=height - 25, font_size=11, fill=DARK)
    canvas.add("text", CREDIT, x=width - 5, y=height - 5, font_size=9, text_anchor="end", fill="#555")
