"""What a drag or a click on the map does to the study."""

import numpy as np
import shapely

from biosc.distance.edits import close_road
from biosc.errors import InputError
from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.places.points import mended, outline_values
from biosc.session.site_edits import set_values
from biosc.session.workspace import Workspace
from biosc.study.editing import add_sites, new_site
from biosc.study.outlines import moved_to
from biosc.study.schema import Cells
from biosc.study.study import Study

# About a metre.
_DECIMALS = 5


def apply_event(space: Workspace, event: Cells) -> None:
    if event["kind"] == "select":
        space.selected = event["id"]
    elif event["kind"] == "toggle":
        others = tuple(id for id in space.selection if id != event["id"])
        space.selection = others if event["id"] in space.selection else (*others, event["id"])
    elif event["kind"] == "box":
        space.selection = tuple(dict.fromkeys([*space.selection, *event["ids"]]))
    elif event["kind"] == "move":
        _move(space, event["id"], _position(event))
    elif event["kind"] == "close":
        space.edit(lambda study: close_road(study, **_position(event)))
    elif event["kind"] == "outline":
        space.edit(lambda study: _add(space, study, _drawn_site(study, event["value"], event["corners"])))
    elif event["kind"] == "add":
        space.edit(lambda study: _add(space, study, new_site(study, event["value"], **_position(event))))


def _position(point: Cells) -> dict[str, float]:
    return {"lat": round(min(max(point["lat"], -85), 85), _DECIMALS), "lon": round(point["lon"], _DECIMALS)}


def _move(space: Workspace, id: str, to: dict[str, float]) -> None:
    site = next((row for row in space.study.all_rows("sites") if row["id"] == id), None)
    set_values(space, [id], **moved_to(site, **to) if site else to)


def _drawn_site(study: Study, kind: str, corners: list[Cells]) -> Cells:
    (outline,) = mended(np.array([shapely.Polygon([(corner["lon"], corner["lat"]) for corner in corners])]))
    if not outline.area:
        raise InputError(_("That outline has no area. Click at least three corners that are not in a line."))
    return new_site(study, kind, 0, 0) | outline_values(outline)


def _add(space: Workspace, study: Study, site: Cells) -> Study:
    space.selected = site["id"]
    return add_sites(study, [site], MODELS[study.model].starting_rows)
