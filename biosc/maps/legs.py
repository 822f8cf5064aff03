"""Rail and river on a scene: a plan's legs along their lines, and the lines themselves."""

import math

import pandas as pd

from biosc.analysis.shipments import pair_totals
from biosc.distance.leg_files import loaded_leg_map
from biosc.i18n import N_, _, number
from biosc.maps.bands import trip_line
from biosc.maps.parts import Band, Key, Line, Stretch
from biosc.maps.scene import Scene
from biosc.planning.plan import Plan
from biosc.planning.tracks import TracksOnDemand
from biosc.study.legs import MODE_LABELS, RAIL, WATER, modes_of
from biosc.study.study import Study
from biosc.words.names import material_names, site_names

# The pattern tells the modes apart as well: see assets/drawing/bands.js.
_COLOURS = {RAIL: "#22262b", WATER: "#0b4f8a"}
_LINE_COLOURS = {RAIL: "#6d727a", WATER: "#4f97cf"}
LINE_LABELS = {RAIL: N_("Railways"), WATER: N_("Waterways")}
_THINNEST_PX, _WIDEST_PX = 4, 7


def add_legs(scene: Scene, plan: Plan, tracks: TracksOnDemand, flows: pd.DataFrame) -> None:
    """Those of the flows that go by rail or water. The busiest leg is the widest, and the legend gives the tonnes."""
    names, materials = site_names(plan.study), material_names(plan.study)
    by_mode = {mode: own for mode in (RAIL, WATER) if len(own := flows[modes_of(flows) == mode])}
    trips = {
        (trip["from"], trip["to"], mode): trip
        for mode, own in by_mode.items()
        for trip in pair_totals(own).to_dict("records")
    }
    if not trips:
        return
    most, is_any_straight = max(trip["tonnes"] for trip in trips.values()), False
    for stretch in tracks().stretches:
        (origin, destination), mode = stretch.pairs[0], stretch.mode
        if not (trip := trips.get((origin, destination, mode))):
            continue
        own = by_mode[mode]
        carried = own.loc[(own["from"] == origin) & (own["to"] == destination), "material"].unique()
        tip = [f"{_(MODE_LABELS[mode])}: {', '.join(materials[one] for one in carried)}", trip_line(trip, names)]
        width = round(max(_WIDEST_PX * math.sqrt(trip["tonnes"] / most), _THINNEST_PX), 1)
        band, pairs = Band(colour=_COLOURS[mode], width=width), [(origin, destination)]
        scene.stretches.append(
            Stretch(
                path=stretch.path, bands=[band], tip=tip, dashed=False, pairs=pairs, tonnes=trip["tonnes"], mode=mode
            )
        )
        is_any_straight |= not stretch.on_road
    keys = [
        Key(
            colour=_COLOURS[mode],
            width=6,
            style=mode,
            label=_(MODE_LABELS[mode]),
            amount=f"{number(own['tonnes'].sum())} t",
        )
        for mode, own in by_mode.items()
    ]
    if is_any_straight:
        keys.append(Key(label=_("Straight where the line is not known")))
    # Next after the key to the colours, since a long legend is cut off below.
    scene.legend.insert(1, {"title": _("Rail and river"), "items": keys})


def add_leg_lines(scene: Scene, study: Study) -> None:
    """The study's railways and waterways, once they have been read, so that terminals can be put on them."""
    keys = []
    for mode, colour in _LINE_COLOURS.items():
        if lines := loaded_leg_map(study.roads, mode):
            scene.lines.append(Line(paths=lines.outline, colour=colour, width=1.5, dashed=mode == RAIL))
            keys.append(
                Key(colour=colour, width=1.5, style="dashed" if mode == RAIL else "", label=_(LINE_LABELS[mode]))
            )
    if keys:
        scene.add_legend(_("Lines"), keys)
