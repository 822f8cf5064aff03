"""Running assets/drawing with no browser, so that a saved picture is laid out by the same code as the live map."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import quickjs

from biosc.i18n import _, decimal_mark, number
from biosc.maps.scene import Scene
from biosc.palette import SHAPES
from biosc.roads.roadmap import METHODS
from biosc.study.schema import Cells

ASSETS = Path(__file__).parent / "assets"
DRAWING_SCRIPTS = tuple(f"drawing/{path.name}" for path in sorted((ASSETS / "drawing").glob("*.js")))


def scene_data(scene: Scene) -> Cells:
    """A scene as the scripts take it: with the shapes of its markers, and the words that they add."""
    words = {
        "decimalMark": decimal_mark(),
        "groupMark": number(1_000_000)[1],
        "millions": _("{figure} M"),
        "more": _("and {count} more"),
        "to": _("To {sites}"),
        "from": _("From {sites}"),
        "fromHere": _("{tonnes} from here"),
        "toHere": _("{tonnes} to here"),
        "width": _("Width"),
        "grouped": _("Neighbours share an arrow, from a dashed ring."),
        "ownTariff": _("by its own tariff"),
        "methods": {name: _(label) for name, label in METHODS.items()},
        "legend": _("Legend"),
        "play": _("Play through the periods"),
        "pause": _("Pause"),
        "save": _("Save this map as a picture"),
    }
    # The ground is drawn apart: by basemap.js, or by ground_picture.py.
    drawn = {name: value for name, value in vars(scene).items() if name not in ("overlays", "own_roads")}
    return drawn | {"shapes": SHAPES, "words": words}


def lay_out_sheet(scene: Scene, view: Cells, towns: list[list[Any]], sheet: Cells) -> Cells:
    """What `biosc.layOutSheet` in assets/drawing/sheet.js returns."""
    # An engine belongs to one thread, and a new one takes only milliseconds.
    engine = quickjs.Context()
    engine.eval(_source())
    lay_out = engine.eval("(given) => JSON.stringify(biosc.layOutSheet(...JSON.parse(given)))")
    return dict(json.loads(lay_out(json.dumps([scene_data(scene), view, towns, sheet]))))


@cache
def _source() -> str:
    return "\n".join((ASSETS / name).read_text("utf-8") for name in DRAWING_SCRIPTS)
