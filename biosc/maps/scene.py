"""A scene: all that a map shows, as plain data for the scripts in assets/. Points are [lat, lon]."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely

from biosc.distance.sources import loaded_local_roads
from biosc.i18n import _, number
from biosc.maps.overlays import Overlay, overlays_of
from biosc.maps.parts import (
    AccessLeg,
    Area,
    Box,
    Caption,
    Choice,
    Closure,
    Dot,
    Flow,
    Key,
    Keys,
    Line,
    Partners,
    Path,
    Pin,
    Placed,
    Site,
    Stretch,
    Timeline,
)
from biosc.palette import CLOSED, DARK, SHAPE_FILLS
from biosc.planning.plan import Plan
from biosc.study.marks import marks_of
from biosc.study.outlines import outline_of
from biosc.study.schema import Cells, Kind
from biosc.study.study import Study
from biosc.words.names import site_names, site_title
from biosc.words.plans import audit_text, placeholders_text, status_text

# Argentina, for a study that has no sites yet.
_FIRST_BOUNDS = [[-38.0, -68.0], [-24.0, -54.0]]
_FEWEST_IN_A_SUBJECT = 5
# So many times as far from the middle as most sites are.
_DISTANT_SITE = 5
_DISTANT_PROVINCE = 1.5


@dataclass
class Scene:
    """What a map shows, whatever the view. `site_scene` starts one, and the `add_…` functions fill it in."""

    # Above a saved picture.
    title: str = ""
    subtitle: str = ""
    # The user's reference layers; and a name for the study's own roads, with their links.
    overlays: list[Overlay] = field(default_factory=list)
    own_roads: tuple[str, pd.DataFrame] | None = None
    sites: list[Site] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    # Whether a flow's colour is its material's, and not its buyer's.
    by_material: bool = False
    # The tonnes of the widest arrow and of the largest marker. With none, markers are all of one size.
    most_in_a_flow: float = 0
    most_at_a_site: float = 0
    partners: Partners | None = None
    # Names the edit that marked flows as `changed`, and `ended` those of these pairs.
    edit: str | None = None
    ended: list[tuple[str, str]] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    access_legs: list[AccessLeg] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)
    # The rings of each site that is a piece of land.
    outlines: list[list[Path]] = field(default_factory=list)
    closures: list[Closure] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    legend: list[Keys] = field(default_factory=list)
    # What a click on the map offers.
    actions: list[Cells] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    timeline: Timeline | None = None
    # The box on which the map opens; by default, all that it shows.
    subject: Box | None = None
    # A box to move the view to, once.
    focus: Box | None = None
    # Whether the flows belong to earlier inputs.
    stale: bool = False
    # Whether the sites cannot be dragged.
    fixed: bool = False
    # Whether a click on the ground is a `pick` event, in place of the menu of `actions`.
    picking: bool = False
    # Whether several sites can be selected, by `box` and `toggle` events.
    selectable: bool = False

    def add_legend(self, title: str, items: list[Key], first: bool = False) -> None:
        """Add a group of rows to the legend, at its foot or its head. An empty one does not show."""
        self.legend.insert(0 if first else len(self.legend), {"title": title, "items": items})

    @property
    def site_keys(self) -> list[Key]:
        """The legend's rows for the kinds of site."""
        return next((group["items"] for group in self.legend if group["title"] == _("Sites")), [])

    def blank_kinds(self) -> None:
        """Have the key to the kinds of site show their shapes alone, since the sites' colours say something else."""
        for key in self.site_keys:
            if key.get("colour") in SHAPE_FILLS.values():
                key["colour"] = "#ffffff"

    def describe(self, plan: Plan, *parts: str) -> None:
        """Say, under a picture's title, what it shows of a plan, and whether that plan is in doubt."""
        remarks = [part for part in parts if part]
        if plan.kept or plan.status != "optimal":
            remarks.append(status_text(plan))
        if plan.violations:
            remarks.append(audit_text(plan))
        if self.stale:
            remarks.append(_("Results are out of date"))
        self.subtitle = " · ".join(filter(None, [*remarks, placeholders_text(plan.study)]))

    @property
    def bounds(self) -> Box:
        """The box of every site, dot and pin."""
        places: list[Placed] = [*self.sites, *self.dots, *self.pins]
        return box_of([(place["lat"], place["lon"]) for place in places]) or _FIRST_BOUNDS


def box_of(points: Any) -> Box | None:
    """The box around some points, if there are any."""
    if not len(points):
        return None
    return [np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()]


def rounded(points: Any) -> list[Any]:
    """Points as plain lists, to about a metre."""
    return np.round(points, 5).tolist()


def kind_look(kind: Kind) -> Cells:
    """The `shape` and the `fill` of a kind's markers."""
    return {"shape": kind.shape, "fill": SHAPE_FILLS.get(kind.shape, DARK)}


def site_scene(study: Study, *selected: str | None) -> Scene:
    """The study's sites and closed roads. It may be invalid: rows that cannot be placed are left out."""
    kinds = {kind.name: kind for kind in study.schema.kinds}
    sites = {
        row["id"]: row for row in study.all_rows("sites") if row["id"] and row["kind"] in kinds and _is_placed(row)
    }
    scene = Scene(title=study.title or _("Untitled study"), subject=subject_of(list(sites.values()), kinds))
    names, chosen = site_names(study), set(selected)
    by_their_town = {row for (row, _column), mark in marks_of(study, "sites").items() if mark.name == "approximate"}
    kind_labels = {name: _(kind.label) for name, kind in kinds.items()}
    # Later kinds are the plants, which are named first.
    kind_ranks = {name: rank / 100 for rank, name in enumerate(kinds)}
    for id, site in sites.items():
        look = kind_look(kinds[site["kind"]])
        scene.sites.append(
            Site(
                id=id,
                lat=site["lat"],
                lon=site["lon"],
                tip=_site_tip(site, kind_labels[site["kind"]], site["row"] in by_their_town),
                shape=look["shape"],
                fill=look["fill"],
                tonnes=0,
                on=site["active"],
                selected=id in chosen,
                label=names[id],
                importance=kind_ranks[site["kind"]],
                built=[],
            )
        )
        if outline := outline_of(site):
            scene.outlines.append(rings_of(outline))
    present = {site["kind"] for site in sites.values()}
    scene.add_legend(_("Sites"), [_kind_key(kind) for kind in kinds.values() if kind.name in present])
    _add_closures(scene, study)
    scene.overlays, scene.own_roads = overlays_of(study), loaded_local_roads(study)
    if scene.overlays:
        scene.add_legend(_("Your layers"), [overlay.legend_item for overlay in scene.overlays])
    return scene


def _site_tip(site: Cells, kind: str, is_approximate: bool) -> list[str]:
    tip = [site_title(site), kind if site["active"] else kind + " · " + _("switched off")]
    if site["area_ha"]:
        tip.append(f"{number(site['area_ha'], 1)} ha")
    if is_approximate:
        tip.append(_("Approximate position: that of its town"))
    return tip


def _kind_key(kind: Kind) -> Key:
    return Key(shape=kind.shape, colour=kind_look(kind)["fill"], label=_(kind.label))


def _add_closures(scene: Scene, study: Study) -> None:
    for row in filter(_is_placed, study.all_rows("closures")):
        tip = [_("Closed road"), row["name"] or ""]
        scene.closures.append(Closure(lat=row["lat"], lon=row["lon"], radius_m=abs(row["radius_m"]), tip=tip))
    if scene.closures:
        scene.site_keys.append(Key(shape="circle", colour=CLOSED, label=_("Closed road")))


def subject_of(sites: list[Cells], kinds: dict[str, Kind]) -> Box | None:
    """The box of the sites that a study is about: not whole provinces beside real sites, nor a few distant ones."""
    real = [site for site in sites if not kinds[site["kind"]].is_province]
    has_real_sites = len(real) >= _FEWEST_IN_A_SUBJECT
    points = np.array([(site["lat"], site["lon"]) for site in (real if has_real_sites else sites)])
    if len(points) < _FEWEST_IN_A_SUBJECT:
        return box_of(points)
    off_centre = np.hypot(*(points - np.median(points, axis=0)).T)
    reach = (_DISTANT_SITE if has_real_sites else _DISTANT_PROVINCE) * np.quantile(off_centre, 0.85, method="lower")
    return box_of(points[off_centre <= reach] if reach else points)


def _is_placed(row: Cells) -> bool:
    return row["lat"] is not None and row["lon"] is not None and abs(row["lat"]) <= 90 and abs(row["lon"]) <= 180


def rings_of(area: shapely.Geometry) -> list[Path]:
    """The rings of a shape whose points are (lon, lat)."""
    return [rounded(shapely.get_coordinates(ring)[:, ::-1]) for ring in shapely.get_rings(shapely.get_parts(area))]
