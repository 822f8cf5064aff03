"""Reasons to doubt a study's distances."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from biosc.distance.pairs import pair_warning, with_straight_km
from biosc.distance.routes import access_legs
from biosc.distance.sources import STRAIGHT, lacks_download, notes_on_files, site_points
from biosc.distance.typed_checks import check_typed
from biosc.errors import Problem
from biosc.i18n import _, listed, ngettext, number
from biosc.places.land import near_border
from biosc.places.measure import straight_km
from biosc.places.points import is_far, is_unlikely, look_swapped
from biosc.progress import Monitor
from biosc.roads.roadmap import CIRCUITY
from biosc.study.legs import RAIL, WATER, terminals_of
from biosc.study.names import listed_sites, names_of
from biosc.study.roads import TYPED, RoadSettings
from biosc.study.study import Study
from biosc.study.unplaced import placed_sites

LONG_ACCESS_KM = 10
LARGE_DETOUR = 2.0
# Below this, a difference is within what rounding and a site's uncertain position explain.
_DETOUR_SLACK_KM = 10
# Less unpaved road than this is a yard or a driveway.
_NOTABLE_UNPAVED_KM = 0.5
_AROUND_A_TERMINAL_KM = 300
_MOST_FAR_SITES = 4
# Borders are drawn to about this accuracy.
_BORDER_SLACK_KM = 2


def check_roads(study: Study, routes: pd.DataFrame, monitor: Monitor) -> list[Problem]:
    """Every warning about the sites' positions, the routes in force and the road files."""
    routes = with_straight_km(study, routes)
    # These tell how good the roads are, and nothing that the user did wrong.
    notes = [
        *_roads_abroad(study, routes, monitor),
        *_access_legs(study, routes, monitor),
        *_detours(study, routes),
        *_estimates(study, routes),
    ]
    return [
        *check_positions(placed_sites(study), site_points(study), _may_be_far(study), names_of(study, "sites")),
        *check_typed(study),
        *_stranded(study, routes),
        *(replace(note, is_note=True) for note in notes),
        *_surfaces(study, routes),
        *notes_on_files(study.roads, monitor),
    ]


def _may_be_far(study: Study) -> list[str]:
    """Whole provinces, and the sites around a terminal, since a leg is meant to go far."""
    ids, points = np.array(placed_sites(study), object), site_points(study)
    found = study.site_ids(*(kind.name for kind in study.schema.kinds if kind.is_province))
    for terminal in study.positions(pd.Series([*terminals_of(study, RAIL), *terminals_of(study, WATER)], dtype=str)):
        found += ids[straight_km(points, terminal) < _AROUND_A_TERMINAL_KM].tolist()
    return found


def check_positions(
    ids: list[str], points: np.ndarray, may_be_far: Sequence[str] = (), names: Mapping[str, str] | None = None
) -> Iterator[Problem]:
    """Warnings of sites that look swapped, lie at sea, or are far from the rest."""
    unlikely, swapped = is_unlikely(points), look_swapped(points)
    far = is_far(points, points[~unlikely]) & ~unlikely & ~swapped & ~np.isin(ids, may_be_far)
    findings = (
        (swapped, _("Latitude and longitude look swapped for {sites}.")),
        (unlikely & ~swapped, _("In the sea, or in Antarctica: {sites}. Check the coordinates and their signs.")),
        (far, _("Far from the other sites: {sites}.")),
    )
    for found, text in findings:
        if sites := [ids[position] for position in np.flatnonzero(found)]:
            named = [names[site] for site in sites] if names else sites
            yield Problem(text.format(sites=listed(named)), "warning", sites=tuple(sites))


def _stranded(study: Study, routes: pd.DataFrame) -> Iterator[Problem]:
    if routes["km"].notna().all():
        return
    ends = routes.melt(["km"], ["from", "to"], value_name="site")
    routes_of_site = ends.groupby("site", sort=False)["km"].count()
    stranded = routes_of_site.index[routes_of_site == 0].tolist()
    if stranded:
        text = _("No route reaches {sites}, so nothing is shipped there. Move the site, add roads or type a distance.")
        yield Problem(text.format(sites=listed_sites(study, stranded)), "warning", sites=tuple(stranded))
    rest = routes[routes["km"].isna() & ~routes["from"].isin(stranded) & ~routes["to"].isin(stranded)]
    if len(rest):
        yield pair_warning(study, _("There is no route, and so no link, for {pairs}."), rest)


def _access_legs(study: Study, routes: pd.DataFrame, monitor: Monitor) -> Iterator[Problem]:
    # Each leg is at most the sum that the table keeps, so most studies need not load their roads for this.
    suspects = routes[routes["access_km"] > LONG_ACCESS_KM]
    if suspects.empty or lacks_download(study.roads):
        return
    legs = pd.Series({site: leg.km for site, leg in access_legs(study, monitor).items()})
    is_suspect = legs.index.isin(suspects["from"]) | legs.index.isin(suspects["to"])
    long = legs[is_suspect & (legs > LONG_ACCESS_KM)]
    if len(long):
        names = names_of(study, "sites")
        farthest = long.sort_values(ascending=False).items()
        sites = listed([f"{names[str(site)]} ({number(km)} km)" for site, km in farthest], _MOST_FAR_SITES)
        text = _(
            "Far from any known road: {sites}. That leg is counted as a straight line; local roads would correct it."
        )
        yield Problem(text.format(sites=sites), "warning", sites=tuple(long.index))


def _roads_abroad(study: Study, routes: pd.DataFrame, monitor: Monitor) -> Iterator[Problem]:
    """The nearest known road may lie across a border river, where there is no bridge."""
    # A site's leg is at most the sum of any of its routes, so most studies need not load their roads for this.
    ends = pd.Series(np.tile(routes["access_km"].to_numpy(float), 2), np.concatenate([routes["from"], routes["to"]]))
    most_km = ends[ends > 0].groupby(level=0).min()
    most_km = most_km[most_km > _BORDER_SLACK_KM] - _BORDER_SLACK_KM
    suspects = most_km.index[near_border(study.positions(most_km.index.to_series()), most_km.to_numpy())]
    if suspects.empty or lacks_download(study.roads):
        return
    legs = access_legs(study, monitor)
    if sites := [site for site in suspects if site in legs and legs[site].crosses_border]:
        text = _(
            "The nearest known road seems to lie across a border for {sites}. "
            "Look at the route on the Roads page; download the local roads, or type the distances."
        )
        yield Problem(text.format(sites=listed_sites(study, sites)), "warning", sites=tuple(sites))


def _detours(study: Study, routes: pd.DataFrame) -> Iterator[Problem]:
    least = np.maximum(LARGE_DETOUR * routes["straight_km"], routes["straight_km"] + _DETOUR_SLACK_KM)
    rows = routes[(routes["km"] > least) & (routes["method"] != TYPED)]
    if len(rows):
        rows = rows.iloc[np.argsort(rows["straight_km"] / rows["km"])]
        worst = rows.iloc[0]
        text = _("Large detour: {pairs}. At worst, {km} km by road for {straight} km in a straight line.")
        yield pair_warning(study, text, rows, km=number(worst["km"]), straight=number(worst["straight_km"]))


def _estimates(study: Study, routes: pd.DataFrame) -> Iterator[Problem]:
    rows = routes[routes["method"] == "estimate"]
    if len(rows):
        text = ngettext(
            "{count} distance is an estimate, {ratio} times the straight line: {pairs}.",
            "{count} distances are estimates, {ratio} times the straight line: {pairs}.",
            len(rows),
        )
        if STRAIGHT not in study.roads.sources:
            text += " " + _("The main roads lack the local link. Download the local roads to measure it.")
        yield pair_warning(study, text, rows, count=len(rows), ratio=number(CIRCUITY, 1))


def _surfaces(study: Study, routes: pd.DataFrame) -> Iterator[Problem]:
    """Where the settings for unpaved roads cannot do what the user expects of them."""
    truck = study.settings_as(RoadSettings)
    unknown = routes[routes["km"].notna() & routes["unpaved_km"].isna()]
    if len(unknown) and (truck.paved_only or truck.unpaved_cost_factor > 1):
        text = _("The surface is not known, and counts as paved, for {pairs}. OpenStreetMap's roads would tell it.")
        yield pair_warning(study, text, unknown)
    unpaved = routes[routes["unpaved_km"] > _NOTABLE_UNPAVED_KM]
    if len(unpaved) and truck.paved_only:
        yield pair_warning(study, _("No route is paved all the way for {pairs}."), unpaved)
