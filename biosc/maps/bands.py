"""Flows along their roads. Those that share a stretch of road are added up on it, in one band for each colour."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from biosc.analysis.shipments import ENDS, pair_totals
from biosc.i18n import _, number
from biosc.maps.parts import Band, Key, Stretch
from biosc.maps.scene import Scene, rounded
from biosc.models.common.base import Pair
from biosc.palette import DARK
from biosc.places.measure import straight_km
from biosc.planning.plan import Plan
from biosc.planning.tracks import Tracks
from biosc.roads.roadmap import METHODS
from biosc.study.legs import ROAD
from biosc.study.schema import Cells
from biosc.words.names import site_names

_WIDEST_PX = 16
_THINNEST_PX = 1.5
_MOST_TIP_LINES = 8
_SHORTEST_LEG_KM = 0.05


def add_bands(scene: Scene, plan: Plan, tracks: Tracks, flows: pd.DataFrame, to_scale: pd.DataFrame) -> None:
    """`flows` have a `colour`. The widest band is the busiest road in any one period of `to_scale`."""
    tracks = replace(tracks, stretches=[stretch for stretch in tracks.stretches if stretch.mode == ROAD])
    names, most = site_names(plan.study), _busiest(tracks, to_scale)
    carried: dict[Pair, dict[str, float]] = defaultdict(dict)
    for (start, end, colour), tonnes in flows.groupby([*ENDS, "colour"])["tonnes"].sum().items():
        carried[start, end][colour] = tonnes
    trips = {(trip["from"], trip["to"]): trip for trip in pair_totals(flows).to_dict("records")}
    lines = {pair: trip_line(trip, names) for pair, trip in trips.items()}
    for stretch in tracks.stretches:
        pairs = sorted((pair for pair in stretch.pairs if pair in trips), key=lambda pair: -trips[pair]["tonnes"])
        load: dict[str, float] = defaultdict(float)
        for pair in pairs:
            for colour, tonnes in carried[pair].items():
                load[colour] += tonnes
        if load:
            bands = [Band(colour=colour, width=band_width(load[colour], most)) for colour in sorted(load)]
            tip = [f"{number(sum(load.values()))} t", *more_lines([lines[pair] for pair in pairs])]
            scene.stretches.append(
                Stretch(
                    path=stretch.path,
                    bands=bands,
                    tip=tip,
                    dashed=not stretch.on_road,
                    pairs=pairs,
                    tonnes=sum(load.values()),
                )
            )
    add_access_legs(scene, tracks, {site for pair in trips for site in pair})
    scene.add_legend(_("Width"), width_key(scene, most))


def _busiest(tracks: Tracks, flows: pd.DataFrame) -> float:
    by_period = flows.groupby([*ENDS, "period"])["tonnes"].sum().unstack(fill_value=0)
    tonnes = dict(zip(by_period.index, by_period.to_numpy(), strict=True))
    loads = ([tonnes[pair] for pair in stretch.pairs if pair in tonnes] for stretch in tracks.stretches)
    return float(max(np.sum(load, axis=0).max() for load in loads if load))


def trip_line(trip: Cells, names: dict[str, str]) -> str:
    """A row of `pair_totals`, as a line of a tooltip."""
    distance = _("by its own tariff")
    if pd.notna(trip["km"]):
        distance = f"{number(trip['km'], 1)} km ({_(METHODS[trip['method']])})"
    return f"{names[trip['from']]} → {names[trip['to']]}: {number(trip['tonnes'])} t, {distance}"


def add_access_legs(scene: Scene, tracks: Tracks, sites: set[str]) -> None:
    """The straight lines from these sites to their roads."""
    names = {site["id"]: site["label"] for site in scene.sites}
    for site, leg in tracks.access_legs.items():
        if site in sites and (km := straight_km(*leg)[0]) >= _SHORTEST_LEG_KM:
            text = _("{site}: {km} km to the road, counted as a straight line")
            tip = [text.format(site=names.get(site, site), km=number(km, 1))]
            scene.access_legs.append({"path": rounded(leg), "tip": tip})


def access_key(scene: Scene) -> list[Key]:
    return [{"colour": DARK, "style": "dotted", "label": _("Access leg")}] if scene.access_legs else []


def more_lines(lines: list[str]) -> list[str]:
    """As many as fit in a tooltip."""
    rest = len(lines) - _MOST_TIP_LINES
    return lines if rest <= 0 else [*lines[:_MOST_TIP_LINES], _("and {count} more").format(count=rest)]


def band_width(tonnes: float, most: float) -> float:
    """In pixels, where the widest band carries `most`."""
    return round(max(_WIDEST_PX * tonnes / most, _THINNEST_PX), 1)


def width_key(scene: Scene, most: float) -> list[Key]:
    """The legend of the scene's bands: a round number of tonnes, and the kinds of line."""
    power = 10 ** math.floor(math.log10(most))
    sample = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    label = f"{number(sample, 0 if sample >= 1 else 3)} t"
    items: list[Key] = [{"colour": DARK, "width": band_width(sample, most), "label": label}, *access_key(scene)]
    if any(stretch["dashed"] for stretch in scene.stretches):
        items.append({"colour": DARK, "style": "dashed", "label": _("Off the known roads")})
    return items
