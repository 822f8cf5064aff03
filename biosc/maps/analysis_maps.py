"""What the analyses draw on the map: the places tried, flows gained and lost, and how often links are used."""

from collections import defaultdict

import numpy as np
import pandas as pd
import shapely

from biosc.analysis.result import Analysis
from biosc.analysis.runs import BOUND
from biosc.i18n import _, number
from biosc.maps.bands import band_width, more_lines, width_key
from biosc.maps.parts import Band, Dot, Key, Move, Pin
from biosc.maps.scene import Scene, box_of, rings_of
from biosc.models.common.base import Pair
from biosc.models.registry import model_of
from biosc.palette import CATEGORIES, DARK, GREY, RAMP
from biosc.places.measure import from_plane, to_plane
from biosc.planning.tracks import Tracks
from biosc.study.schema import Cells
from biosc.study.study import Study
from biosc.words.names import site_names
from biosc.words.plans import signed

RANKED = 5
GAINED, LOST = CATEGORIES[0], CATEGORIES[5]
_HEAT = RAMP[1:]
_HOW_OFTEN = {0.95: RAMP[0], 0.5: RAMP[3], 0.2: CATEGORIES[1], 0: CATEGORIES[5]}


def add_places(scene: Scene, located: Analysis) -> None:
    points = pd.concat(located.tables.values(), ignore_index=True)
    _shade(scene, points, model_of(located.study).sign)
    scene.focus = box_of(points[["lat", "lon"]].to_numpy())
    looks = {}
    for rank, point in enumerate(points.to_dict("records"), 1):
        colour, label, tip = _point_look(point)
        looks[label] = colour
        lat, lon = point["lat"], point["lon"]
        if pd.notna(point["objective"]) and rank <= RANKED:
            move = Move(id=located.figures["site"], lat=lat, lon=lon)
            tip.append(_("Click to move the site here."))
            scene.pins.append(Pin(lat=lat, lon=lon, tip=[label, *tip], text=str(rank), move=move))
        else:
            scene.dots.append(Dot(lat=lat, lon=lon, tip=[label, *tip], fill=colour, faint=point["status"] == "waiting"))
    scene.add_legend(
        _("Points"), [{"shape": "circle", "colour": colour, "label": label} for label, colour in looks.items()]
    )


def _shade(scene: Scene, points: pd.DataFrame, sign: int) -> None:
    """Each point colours the ground nearest to it. Bounds and true solves are never shaded on one scale."""
    noise = np.nan_to_num((points["objective"] - points["bound"]).abs().max())
    if points["relaxed"].notna().any():
        title, usd, better, noise = _("Quick bound, no plan (USD)"), points["relaxed"], -sign, 0
    elif points["gain"].notna().any():
        title, usd, better = _("Gain on the present place (USD)"), points["gain"], 1
    else:
        title, usd, better = _("Objective (USD)"), points["objective"], -sign
    merit, cells, items = (better * usd).round(), _cells(points[["lat", "lon"]].to_numpy()), []
    # Points that the gaps cannot tell from the best share its colour. The rest fall into classes of equal size.
    top = merit >= merit.max() - noise
    ranks = merit[~top].rank(method="min", ascending=False) - 1
    classes = (1 + ranks * (len(_HEAT) - 1) // ranks.count()).reindex(merit.index).mask(top, 0)
    for position, members in merit.groupby(classes):
        colour, (low, high) = _HEAT[-1 - int(position)], sorted((better * members.min(), better * members.max()))
        rings = rings_of(shapely.union_all(cells[members.index]))
        scene.areas.append({"rings": rings, "colour": colour, "opacity": 0.55, "outlined": False})
        label = number(low) if low == high else _("{low} to {high}").format(low=number(low), high=number(high))
        items.append(Key(colour=colour, label=label))
    scene.add_legend(title, items)


def _point_look(point: Cells) -> tuple[str, str, list[str]]:
    if pd.notna(point["objective"]):
        gain = [_("Gain: {usd} USD").format(usd=signed(point["gain"]))] if pd.notna(point["gain"]) else []
        return DARK, _("Solved"), [f"{number(point['objective'])} USD", *gain]
    if point["status"] == BOUND:
        return "#ffffff", _("Bound only"), [_("No plan here beats {usd} USD.").format(usd=number(point["bound"]))]
    return (GREY, _("Waiting"), []) if point["status"] == "waiting" else (LOST, _("No plan"), [])


def _cells(points: np.ndarray) -> np.ndarray:
    """For each point the ground that is nearest to it, out to about the distance of its neighbours."""
    places = shapely.points(to_plane(points))
    if len(places) == 1:
        cells = shapely.buffer(places, 5)
    else:
        reach = 1.1 * np.median(shapely.STRtree(places).query_nearest(places, exclusive=True, return_distance=True)[1])
        around = shapely.buffer(places, reach, quad_segs=6)
        nearest = shapely.voronoi_polygons(
            shapely.multipoints(places), extend_to=shapely.geometrycollections(around), ordered=True
        )
        cells = shapely.intersection(shapely.get_parts(nearest), around)
    return np.asarray(shapely.transform(cells, lambda xy: from_plane(xy)[:, ::-1]))


def add_changes(scene: Scene, compared: Analysis, tracks: dict[int, tuple[dict[Pair, float], Tracks]]) -> None:
    """Where both run along the same road, they are drawn side by side."""
    loads = {
        sign: [(stretch, sum(tonnes[pair] for pair in stretch.pairs)) for stretch in found.stretches]
        for sign, (tonnes, found) in tracks.items()
    }
    names = site_names(compared.plans[0].study) | site_names(compared.plans[1].study)
    most = max((load for side in loads.values() for _stretch, load in side), default=0)
    for sign, colour in ((-1, LOST), (1, GAINED)):
        tonnes = tracks[sign][0]
        for stretch, load in loads[sign]:
            pairs = sorted(stretch.pairs, key=tonnes.__getitem__, reverse=True)
            tip = [
                f"{signed(sign * load)} t",
                *more_lines([f"{names[a]} → {names[b]}: {signed(sign * tonnes[a, b])} t" for a, b in pairs]),
            ]
            band: Band = {"colour": colour, "width": band_width(load, most)}
            scene.stretches.append(
                {"path": stretch.path, "bands": [band], "tip": tip, "dashed": not stretch.on_road, "left": sign < 0}
            )
    items: list[Key] = [{"colour": GAINED, "label": _("Gained in B")}, {"colour": LOST, "label": _("Lost in B")}]
    scene.add_legend(_("Flows"), [*items, *width_key(scene, most)] if most else [])
    before, after = (plan.study.sites for plan in compared.plans)
    moved = [
        site for id, site in before.items() if id not in after or any(site[k] != after[id][k] for k in ("lat", "lon"))
    ]
    for site in moved:
        scene.pins.append(
            {
                "lat": site["lat"],
                "lon": site["lon"],
                "text": "A",
                "tip": [_("{site} in A").format(site=names[site["id"]])],
            }
        )
    scene.focus = scene.bounds
    scene.add_legend(_("Moved or gone"), [{"pin": "A", "label": _("Its place in A")}] if moved else [])


def add_link_use(scene: Scene, study: Study, links: pd.DataFrame) -> None:
    """Straight, since along the roads a rare link would vanish among the steady ones."""
    labels = dict(zip(_HOW_OFTEN, ("95–100%", "50–95%", "20–50%", _("under 20%")), strict=True))
    names = site_names(study)
    shown: dict[float, int] = defaultdict(int)
    for start, end, share, tonnes in links.itertuples(index=False, name=None):
        least = next(least for least in _HOW_OFTEN if share >= least)
        shown[least] += 1
        tip = [
            f"{names[start]} → {names[end]}",
            _("Used in {percent}% of draws; {tonnes} t on average").format(
                percent=number(100 * share), tonnes=number(tonnes)
            ),
        ]
        path = [[study.sites[site]["lat"], study.sites[site]["lon"]] for site in (start, end)]
        band: Band = {"colour": _HOW_OFTEN[least], "width": band_width(tonnes, 2 * links["mean_tonnes"].max())}
        scene.stretches.append({"path": path, "bands": [band], "tip": tip, "dashed": False})
    scene.add_legend(
        _("Draws that use the link"), [{"colour": _HOW_OFTEN[least], "label": labels[least]} for least in shown]
    )
