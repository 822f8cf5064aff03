"""A scene as a picture to take away, with its title, legend, scale and credit: as SVG, or as PNG for print."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import vl_convert

from biosc.i18n import number
from biosc.maps.drawing import lay_out_sheet
from biosc.maps.ground import CREDIT
from biosc.maps.ground_picture import land_marks, road_marks, towns_in
from biosc.maps.scene import Scene
from biosc.maps.window import Window
from biosc.palette import DARK
from biosc.study.schema import Cells

PRINT_PPI = 300
# With the title and the legend, this makes a sheet of 1280 by 720: a slide.
_MAP_SIZE = (1010, 622)
_PADDING_PX = 18
_LEGEND_PX = 216
_TITLE_LINE_PX = 25
_SUBTITLE_PX = 27
_FOOT_PX = 28
_LONGEST_SCALE_PX = 120
_FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
_QUIET = "#5b6169"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def svg_picture(scene: Scene, window: Window | None = None, size: tuple[int, int] = _MAP_SIZE) -> str:
    """The scene as a window shows it, or else its subject at that size. Users' text only ever goes in as text."""
    window = window or Window.around(scene.subject or scene.bounds, *size)
    width = window.width + _LEGEND_PX + 3 * _PADDING_PX
    scale_box = [0.0, window.height - 36, _LONGEST_SCALE_PX + 24, window.height]
    sheet = {"title": scene.title, "titleWidth": width - 2 * _PADDING_PX, "legendWidth": _LEGEND_PX}
    laid_out = lay_out_sheet(scene, window.as_view([scale_box]), towns_in(window, scene), sheet)
    top = _PADDING_PX + _TITLE_LINE_PX * len(laid_out["titleLines"]) + (_SUBTITLE_PX if scene.subtitle else 4)
    height = top + max(window.height, laid_out["legend"]["height"]) + _FOOT_PX

    root = _root(width, height)
    _add(root, "rect", width=width, height=height, fill="#fff")
    for row, line in enumerate(laid_out["titleLines"], 1):
        _add(root, "text", line, x=_PADDING_PX, y=_PADDING_PX + _TITLE_LINE_PX * row - 7, font_size=20, font_weight=700)
    _add(root, "text", scene.subtitle, x=_PADDING_PX, y=top - 12, font_size=13, fill=_QUIET)
    frame = _add(root, "g", transform=f"translate({_PADDING_PX} {top})")
    _add_map(frame, scene, window, laid_out["layers"])
    _add_scale(frame, window)
    _add(frame, "rect", width=window.width, height=window.height, fill="none", stroke="#c8c8c8")
    _add(frame, "text", CREDIT, x=window.width, y=window.height + 15, font_size=10, text_anchor="end", fill=_QUIET)
    legend = _add(root, "g", transform=f"translate({window.width + 2 * _PADDING_PX} {top})")
    _add_marks(legend, laid_out["legend"]["marks"])
    return _as_text(root)


def as_png(svg: str) -> bytes:
    """A picture at print resolution. An SVG has 96 pixels to the inch, where vl-convert assumes 72."""
    return vl_convert.svg_to_png(svg, scale=72 / 96, ppi=PRINT_PPI)


def thumbnail(scene: Scene, width: int, height: int) -> bytes:
    """The drawing alone, with no words, as a PNG."""
    window = Window.around(scene.subject or scene.bounds, width, height)
    sheet = {"title": "", "titleWidth": 0, "legendWidth": 0}
    layers = lay_out_sheet(replace(scene, legend=[]), window.as_view([]), [], sheet)["layers"]
    root = _root(width, height)
    _add_map(root, scene, window, layers | {"labels": []})
    return vl_convert.svg_to_png(_as_text(root))


def _root(width: float, height: float) -> Element:
    size = {"width": f"{width:g}", "height": f"{height:g}", "viewBox": f"0 0 {width:g} {height:g}"}
    looks = {"font-family": _FONT, "stroke-linejoin": "round", "fill": DARK}
    return Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", **size, **looks})


def _as_text(root: Element) -> str:
    return _NOT_IN_XML.sub(" ", tostring(root, "unicode"))


def _add(parent: Element, tag: str, text: str = "", **attributes: Any) -> Element:
    element = SubElement(parent, tag, {name.replace("_", "-"): str(value) for name, value in attributes.items()})
    element.text = text
    return element


def _add_marks(parent: Element, marks: Iterable[Cells]) -> None:
    for mark in marks:
        element = _add(parent, mark["tag"], mark.get("text", ""), **mark["attributes"])
        if mark.get("tip"):
            _add(element, "title", "\n".join(mark["tip"]))
        _add_marks(element, mark.get("children", []))


def _add_map(parent: Element, scene: Scene, window: Window, layers: dict[str, list[Cells]]) -> None:
    # An inner svg cuts off what lies beyond it.
    inside = _add(parent, "svg", width=window.width, height=window.height)
    ground = {"land": land_marks(window), "areas": layers["areas"], "roads": road_marks(window, scene)}
    for name, marks in (ground | layers).items():
        _add_marks(_add(inside, "g", **{"class": f"layer-{name}"}), marks)


def _add_scale(parent: Element, window: Window) -> None:
    most_km = _LONGEST_SCALE_PX / window.px_per_km
    power = 10 ** math.floor(math.log10(most_km))
    km = max(step * power for step in (1, 2, 5) if step * power <= most_km)
    bar = f"M12 {window.height - 18}v6h{km * window.px_per_km:.1f}v-6"
    _add(parent, "path", d=bar, fill="none", stroke=DARK, stroke_width=1.5, **{"class": "scale"})
    _add(parent, "text", f"{number(km, 0 if km >= 1 else 2)} km", x=17, y=window.height - 17, font_size=11)
