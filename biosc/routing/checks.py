"""Reasons to doubt a study's distances."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from biosc.errors import Problem
from biosc.geo.measure import straight_km
from biosc.geo.places import is_far, is_unlikely, look_swapped
from biosc.geo.roadmap import CIRCUITY
from biosc.i18n import _, listed, ngettext, number
from biosc.progress import Monitor
from biosc.routing.sources import STRAIGHT, lacks_download, site_points, study_road_map
from biosc.routing.table import assessed
from biosc.study.roads import TYPED
from biosc.study.study import Study

LONG_ACCESS_KM = 10
LARGE_DETOUR = 2.0
# Below these, a difference is within what rounding and a site's uncertain position explain.
_DETOUR_SLACK_KM = 10
_TYPED_SLACK = 0.1
_TYPED_SLACK_KM = 2
_MOST_LISTED = 20


def check_roads(study: Study, routes: pd.DataFrame, monitor: Monitor) -> list[Problem]:
    routes = with_straight_km(study, routes)
    return [
        *check_positions(list(study.sites), site_points(study)),
        *_typed(study),
        *_stranded(routes),
        *_access_legs(study, routes, monitor),
        *_detours(routes),
        *_estimates(study, routes),
    ]


def check_positions(ids: list[str], points: np.ndarray) -> Iterator[Problem]:
    unlikely, swapped = is_unlikely(points), look_swapped(points)
    findings = (
        (swapped, _("Latitude and longitude look swapped for {sites}.")),
        (unlikely & ~swapped, _("In the sea, or in Antarctica: {sites}. Check the coordinates and their signs.")),
        (is_far(points, points[~unlikely]) & ~unlikely & ~swapped, _("Far from the other sites: {sites}.")),
    )
    for found, text in findings:
        if sites := [ids[position] for position in np.flatnonzero(found)]:
            yield Problem(text.format(sites=listed(sites)), "warning", sites=tuple(sites))


def with_straight_km(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(straight_km=straight_km(study.positions(rows["from"]), study.positions(rows["to"])))


def _warning(text: str, rows: pd.DataFrame) -> Problem:
    return Problem(text, "warning", sites=tuple(pd.unique(rows[["from", "to"]].to_numpy().ravel())))


def _pairs(rows: pd.DataFrame) -> str:
    return listed((rows["from"] + " → " + rows["to"]).tolist(), 5)


def _stranded(routes: pd.DataFrame) -> Iterator[Problem]:
    ends = routes.melt(["km"], ["from", "to"], value_name="site")
    joined = ends.groupby("site", sort=False)["km"].count()
    stranded = joined.index[joined == 0].tolist()
    if stranded:
        text = _("No route reaches {sites}, so nothing is shipped there. Move the site, add roads or type a distance.")
        yield Problem(text.format(sites=listed(stranded)), "warning", sites=tuple(stranded))
    rest = routes[routes["km"].isna() & ~routes["from"].isin(stranded) & ~routes["to"].isin(stranded)]
    if len(rest):
        yield _warning(_("There is no route, and so no link, for {pairs}.").format(pairs=_pairs(rest)), rest)


def _access_legs(study: Study, routes: pd.DataFrame, monitor: Monitor) -> Iterator[Problem]:
    # Each leg is at most the sum that the table keeps, so most studies need not load their roads for this.
    suspects = routes[routes["access_km"] > LONG_ACCESS_KM]
    if suspects.empty or lacks_download(study.roads):
        return
    legs = pd.Series(study_road_map(study, monitor).snap(site_points(study))[1], list(study.sites))
    long = legs[(legs > LONG_ACCESS_KM) & (legs.index.isin(suspects["from"]) | legs.index.isin(suspects["to"]))]
    if len(long):
        sites = listed([f"{site} ({number(km)} km)" for site, km in long.sort_values(ascending=False).items()])
        text = _(
            "Far from any known road: {sites}. That leg is counted as a straight line; local roads would correct it."
        )
        yield Problem(text.format(sites=sites), "warning", sites=tuple(long.index))


def _detours(routes: pd.DataFrame) -> Iterator[Problem]:
    least = np.maximum(LARGE_DETOUR * routes["straight_km"], routes["straight_km"] + _DETOUR_SLACK_KM)
    rows = routes[(routes["km"] > least) & (routes["method"] != TYPED)]
    if len(rows):
        rows = rows.iloc[np.argsort(rows["straight_km"] / rows["km"])]
        worst = rows.iloc[0]
        text = _("Large detour: {pairs}. At worst, {km} km by road for {straight} km in a straight line.")
        yield _warning(
            text.format(pairs=_pairs(rows), km=number(worst["km"]), straight=number(worst["straight_km"])), rows
        )


def _estimates(study: Study, routes: pd.DataFrame) -> Iterator[Problem]:
    rows = routes[routes["method"] == "estimate"]
    if len(rows):
        text = ngettext(
            "{count} distance is an estimate, {ratio} times the straight line: {pairs}.",
            "{count} distances are estimates, {ratio} times the straight line: {pairs}.",
            len(rows),
        ).format(count=len(rows), ratio=number(CIRCUITY, 1), pairs=_pairs(rows))
        advice = _("The main roads lack the local link. Download the local roads to measure it.")
        yield _warning(text if STRAIGHT in study.roads.sources else f"{text} {advice}", rows)


def _typed(study: Study) -> Iterator[Problem]:
    typed = assessed(study).query("method == @TYPED")
    held = with_straight_km(study, typed[typed["holds"]])
    lapsed = typed[~typed.set_index(["from", "to"]).index.isin(held.set_index(["from", "to"]).index)]
    if len(lapsed):
        text = _("A site has moved, so the roads replace the typed distance for {pairs}.")
        yield _warning(text.format(pairs=_pairs(lapsed)), lapsed)
    km_of = held.set_index(["from", "to"])["km"].to_dict()
    titles = {
        row["id"]: f"{row['name']} ({row['id']})" if row["name"] else row["id"] for row in study.all_rows("sites")
    }
    found = []
    for row, start, end, km, straight in held[["from", "to", "km", "straight_km"]].itertuples(name=None):
        names = {"start": titles[start], "end": titles[end]}
        texts = []
        if km < straight - max(_TYPED_SLACK * straight, _TYPED_SLACK_KM):
            text = _("{start} → {end} is typed as {km:g} km, but they are {straight} km apart in a straight line.")
            texts.append((straight - km, text.format(km=km, straight=number(straight), **names)))
        if (back := km_of.get((end, start), km)) - km > max(_TYPED_SLACK * km, _TYPED_SLACK_KM):
            text = _("{start} → {end} is typed as {km:g} km, but the way back as {back:g} km.")
            texts.append((back - km, text.format(km=km, back=back, **names)))
        if abs((later := km_of[start, end]) - km) > 0:
            text = _("{start} → {end} is typed twice. The later row holds: {km:g} km.")
            texts.append((abs(later - km), text.format(km=later, **names)))
        found += [(size, Problem(text, "warning", "distances", row, "km", (start, end))) for size, text in texts]
    yield from (problem for _size, problem in sorted(found, key=lambda item: -item[0])[:_MOST_LISTED])
    if len(found) > _MOST_LISTED:
        text = _("has {count} more doubtful distances, all smaller.").format(count=len(found) - _MOST_LISTED)
        yield Problem(text, "warning", "distances")
