"""Where should a site go? Solves with it at points along the roads."""

import math
from functools import partial

import numpy as np
import pandas as pd
import shapely

from biosc.analysis import runs
from biosc.analysis.batch import Batch, refuse_many_runs
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome, outcome_of
from biosc.analysis.supply import point_text
from biosc.distance.sources import site_points, study_road_map
from biosc.distance.table import in_force
from biosc.errors import InputError
from biosc.i18n import N_, _, money, number
from biosc.models.registry import model_of
from biosc.places.towns import nearest_towns
from biosc.roads.road_points import disc, hull, points_along_roads
from biosc.study.names import names_of
from biosc.study.outlines import with_site_at
from biosc.study.roads import TYPED
from biosc.study.study import Study
from biosc.study.unplaced import require_positions

QUESTION = N_("Where should this site go?")
POINTS = 40
# In a model that builds, where a solve takes many times as long as its bound.
SOLVED_POINTS = 5
_HAUL = "mean_haul_km"
_COLUMNS = ["lat", "lon", "objective", "gain", "status", "bound", "gap", "relaxed", _HAUL]
_NEAR_KM = 40
_SAME_USD = 0.005

Place = tuple[str, float, float]


def search_area(study: Study, site: str, within_km: float | None) -> shapely.Geometry:
    if within_km is None:
        return hull(site_points(study))
    if not 0 < within_km <= 5000:
        raise InputError(_("The distance around the site is above 0 and at most 5,000 km."))
    return disc(study.sites[site]["lat"], study.sites[site]["lon"], within_km)


def locate(
    batch: Batch, site: str, count: int = POINTS, within_km: float | None = None, best: int | None = None
) -> Analysis:
    """All points get a true solve, or else a bound, and the `best` of those a true solve."""
    require_positions(batch.study)
    study, model = batch.study, model_of(batch.study)
    site = study.active_site(site)
    best = (SOLVED_POINTS if model.builds else count) if best is None else best
    refuse_many_runs(count)
    refuse_many_runs(best)
    area = search_area(study, site, within_km)
    points = points_along_roads(study_road_map(study, batch.monitor), area, count).tolist()
    variants = {(site, lat, lon): partial(with_site_at, study, site, lat, lon) for lat, lon in points}
    if best >= len(points):
        found = batch.run(variants, _("Solving"), partial=lambda solved: _ranked(batch, site, points, {}, solved))
        return _ranked(batch, site, points, {}, found)
    bounds = batch.run(
        variants, _("Screening"), runs.bound, partial=lambda found: _ranked(batch, site, points, found, {})
    )
    # Equal bounds keep the points' own order, which covers the area.
    floors = {key: round(model.sign * one.bound, 2) for key, one in bounds.items() if one.bound is not None}
    promising = sorted(floors, key=floors.__getitem__)
    ranked = partial(_ranked, batch, site, points, bounds)
    return ranked(batch.run({key: variants[key] for key in promising[:best]}, _("Solving the best"), partial=ranked))


def _ranked(
    batch: Batch, site: str, points: list[list[float]], bounds: dict[Place, Outcome], solved: dict[Place, Outcome]
) -> Analysis:
    study, sign, present = batch.study, model_of(batch.study).sign, outcome_of(batch.present)
    rows = []
    for lat, lon in points:
        screened = bounds.get((site, lat, lon))
        outcome = solved.get((site, lat, lon)) or screened or Outcome("waiting")
        more = {"relaxed": screened and screened.bound, _HAUL: outcome.kpis.get(_HAUL)}
        rows.append({"lat": lat, "lon": lon, **outcome.row, **more})
    frame = pd.DataFrame(rows, columns=_COLUMNS).astype({name: float for name in _COLUMNS if name != "status"})
    frame["gain"] = sign * ((math.nan if present.objective is None else present.objective) - frame["objective"])
    # Of places that cost the same to the cent, the one with the shortest hauls comes first.
    order = pd.DataFrame(
        {"usd": (sign * frame["objective"]).round(2), "km": frame[_HAUL], "bound": sign * frame["bound"]}
    )
    frame = frame.loc[order.sort_values(list(order), kind="stable").index].reset_index(drop=True)
    has_plan = frame["objective"].notna()
    tables = {"points": frame[has_plan], "others": frame[~has_plan].reset_index(drop=True)}
    current = {"lat": study.sites[site]["lat"], "lon": study.sites[site]["lon"], **present.row}
    notes = _notes(study, site, present, tables) + batch.notes()
    answer = _answer(study, site, tables["points"])
    return Analysis(study, tables, {"site": site, "current": current}, notes, question=QUESTION, answer=answer)


def towns_near(study: Study, site: str, points: pd.DataFrame) -> list[str]:
    """The town near each of a site's points, if there is one, with its country if that is not the site's."""
    home = study.positions(pd.Series([site]))[0]
    return nearest_towns(points[["lat", "lon"]].to_numpy(), _NEAR_KM, seen_from=home)


def _answer(study: Study, site: str, points: pd.DataFrame) -> str:
    if points.empty:
        return ""
    top, (town,) = points.iloc[0], towns_near(study, site, points.head(1))
    words = {"site": names_of(study, "sites")[site], "place": town or point_text(top["lat"], top["lon"])}
    words |= {"figure": _(model_of(study).kpis[0].label), "usd": money(top["objective"])}
    answer = _("The best place found for {site} is near {place}. {figure}: {usd}.").format(**words)
    if top["gain"] >= _SAME_USD:
        answer += " " + _("That gains {usd} on the present place.").format(usd=money(top["gain"]))
    return answer


def _notes(study: Study, site: str, present: Outcome, tables: dict[str, pd.DataFrame]) -> list[str]:
    model, points, notes = model_of(study), tables["points"], []
    if len(points) and present.objective is not None:
        top = points.iloc[0]
        if top["gain"] < _SAME_USD:
            notes.append(_("No point that was solved beats the present place."))
        elif present.bound is None or model.sign * (top["objective"] - present.bound) >= 0:
            notes.append(_("The best gain is within the gap, so the present place may be as good."))
        tied = int(((points["objective"] - top["objective"]).abs() < _SAME_USD).sum())
        if tied > 1 and pd.notna(top[_HAUL]):
            notes.append(_tie_text(study, tied))
        open_points = int((model.sign * tables["others"]["bound"] < model.sign * top["objective"]).sum())
        if open_points:
            text = _("Points with only a bound, which does not rule them out: {count}. Solve more of them to be sure.")
            notes.append(text.format(count=number(open_points)))
    if pd.concat(tables.values())["relaxed"].round().nunique() == 1 and len(tables["others"]):
        notes.append(
            _("The bound is the same at every point, so it cannot rank them. The plan may have no use for this site.")
        )
    routes = in_force(study, [pair for pair in model.pairs(study) if site in pair])
    if np.any(routes["method"] == TYPED):
        text = _(
            "{site} has typed distances where it stands, and road distances at the points. That may explain a gain."
        )
        notes.append(text.format(site=site))
    return notes


def _tie_text(study: Study, count: int) -> str:
    text = _("{count} points give the same total, and are ranked by their mean haul.").format(count=number(count))
    if model_of(study).bids:
        text += " " + _("A buyer pays its offer wherever it stands: a longer haul comes out of the supplier's price.")
    return text
