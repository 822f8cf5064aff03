"""A scene: all that a map shows, as plain data for the scripts in assets/. Points are [lat, lon]."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from biosc.i18n import _, number
from biosc.palette import CLOSED, DARK, SHAPE_FILLS
from biosc.planning.plan import Plan
from biosc.study.marks import marks_of
from biosc.study.outlines import outline_of
from biosc.study.schema import Cells, Kind
from biosc.study.study import Study
from biosc.words.names import site_names, site_title
from biosc.words.plans import audit_text, status_text

# Argentina, for a study that has no sites yet.
_FIRST_BOUNDS = [[-38.0, -68.0], [-24.0, -54.0]]
_FEWEST_IN_A_SUBJECT = 5
# So many times as far from the middle as most sites are.
_DISTANT_SITE = 5
_DISTANT_PROVINCE = 1.5


@dataclass
class Scene:
    title: str = ""
    subtitle: str = ""
    # See `_site`.
    sites: list[Cells] = field(default_factory=list)
    # Arrows: `from`, `to`, `tonnes` and `colour`; `what`, `km` and `method` for the tooltip; `left` to bend that way.
    flows: list[Cells] = field(default_factory=list)
    # The tonnes of the widest arrow and of the largest marker. With none, markers are all of one size.
    most_in_a_flow: float = 0
    most_at_a_site: float = 0
    # The selected site's `title`, and `rows` of `cells` under `headings`; a row also has its pair and `route`.
    partners: Cells | None = None
    # Names the edit that marked flows as `changed`, and `ended` those of these pairs.
    edit: str | None = None
    ended: list[tuple[str, str]] = field(default_factory=list)
    # Flows on the roads: a `path`, and `bands` with a `colour` and a `width`.
    stretches: list[Cells] = field(default_factory=list)
    access_legs: list[Cells] = field(default_factory=list)
    areas: list[Cells] = field(default_factory=list)
    lines: list[Cells] = field(default_factory=list)
    # A `text` to write at whichever of its `places` has room.
    captions: list[Cells] = field(default_factory=list)
    outlines: list[Any] = field(default_factory=list)
    closures: list[Cells] = field(default_factory=list)
    # A click on one that has an `id` is a `dot` event. It may have a permanent `label`, and be `large` or `faint`.
    dots: list[Cells] = field(default_factory=list)
    # Round labels. A click on one that has a `move` moves that site there.
    pins: list[Cells] = field(default_factory=list)
    legend: list[Cells] = field(default_factory=list)
    # What a click on the map offers.
    actions: list[Cells] = field(default_factory=list)
    # Buttons on the map, in sets: a `name`, a `title`, `options` and the one `chosen`. A press is a `choose` event.
    choices: list[Cells] = field(default_factory=list)
    # For the play button: the `labels` of the periods and of `all`, and the `period` shown, which is 0 for all.
    timeline: Cells | None = None
    # The box on which the map opens; by default, all that it shows.
    subject: list[list[float]] | None = None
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

    def add_legend(self, title: str, items: list[Cells]) -> None:
        self.legend.append({"title": title, "items": items})

    def blank_kinds(self) -> None:
        """Have the key to the kinds of site show their shapes alone, since the sites' colours say something else."""
        for group in self.legend:
            if group["title"] == _("Sites"):
                group["items"] = [
                    item | {"colour": "#ffffff"} if item.get("colour") in SHAPE_FILLS.values() else item
                    for item in group["items"]
                ]

    def describe(self, plan: Plan, *parts: str) -> None:
        """Say, under a picture's title, what it shows of a plan, and whether that plan is in doubt."""
        doubts = [status_text(plan)] if plan.kept or plan.status != "optimal" else []
        doubts += [audit_text(plan)] if plan.violations else []
        doubts += [_("Results are out of date")] if self.stale else []
        self.subtitle = " · ".join(filter(None, [*parts, *doubts]))

    @property
    def bounds(self) -> list[list[float]]:
        return box_of([(place["lat"], place["lon"]) for place in self.sites + self.dots + self.pins]) or _FIRST_BOUNDS


def box_of(points: Any) -> list[list[float]] | None:
    return [np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()] if len(points) else None


def rounded(points: Any) -> list[Any]:
    return np.round(points, 5).tolist()


def kind_look(kind: Kind) -> Cells:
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
    # Later kinds are the plants.
    kind_ranks = {name: rank / 100 for rank, name in enumerate(kinds)}
    for id, site in sites.items():
        tip = [site_title(site), kind_labels[site["kind"]] + ("" if site["active"] else " · " + _("switched off"))]
        if site["area_ha"]:
            tip.append(f"{number(site['area_ha'], 1)} ha")
        if site["row"] in by_their_town:
            tip.append(_("Approximate position: that of its town"))
        own = {"label": names[id], "tip": tip, "selected": id in chosen, "importance": kind_ranks[site["kind"]]}
        scene.sites.append(_site(site, kinds[site["kind"]]) | own)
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


def _site(site: Cells, kind: Kind) -> Cells:
    """A site with no plan yet.

    Labels go by `importance`. One may gain a `figure` after its name, a `remark` in some `ink`, and lines for what is
    `built`; it is bold if the site `leads`. A `faint` site is beside the map's point.
    """
    place = {"id": site["id"], "lat": site["lat"], "lon": site["lon"], "on": site["active"]}
    return place | kind_look(kind) | {"tonnes": 0, "built": []}


def subject_of(sites: list[Cells], kinds: dict[str, Kind]) -> list[list[float]] | None:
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


def rings_of(area: shapely.Geometry) -> list[list[Any]]:
    return [rounded(shapely.get_coordinates(ring)[:, ::-1]) for ring in shapely.get_rings(shapely.get_parts(area))]
