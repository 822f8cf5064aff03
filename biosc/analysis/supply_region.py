"""Where is biomass cheapest to gather? The cost of one need at each point of a grid over the suppliers.

Routing every supplier to every point would take minutes. So neighbours share the routes of one among them, their hub,
and each adds what its own straight line is longer or shorter than the hub's.
"""

import warnings
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2, vq
from scipy.spatial.distance import cdist

from biosc.analysis import lots as supplies
from biosc.analysis.result import Analysis
from biosc.analysis.supply import point_text
from biosc.distance.sources import study_road_map
from biosc.errors import InputError
from biosc.i18n import N_, _, number
from biosc.models.common.trade import Lot
from biosc.places.measure import straight_km, to_space
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.roads.distance_grid import Grid, Surface, road_surface
from biosc.roads.roadmap import CIRCUITY
from biosc.study.names import names_of
from biosc.study.rows import Row, column
from biosc.study.study import Study

QUESTION = N_("Where is the biomass cheapest to gather?")
MOST_HUBS = 48
_GRID_POINTS = 2_500
_MARGIN_SHARE = 0.12
_LEAST_MARGIN_KM = 15
# The grid's shorter side is at least this share of its longer one.
_NARROWEST = 0.8
# Distances held at a time, so that memory does not grow with the suppliers.
_CHUNK_CELLS = 500_000


class Point(Row, table="points", label=N_("Points"), help=N_("The points of the grid, the cheapest first.")):
    lat: float = column(N_("Latitude"), unit="°")
    lon: float = column(N_("Longitude"), unit="°")
    mean_usd_per_t: float = column(N_("Mean cost"), unit="USD/t")


@dataclass(frozen=True, eq=False)
class Region:
    """The lots, and the road distances from their hubs to a grid. It serves for any need."""

    study: Study
    lots: list[Lot]
    ground: Surface
    # For each lot, its (lat, lon) and the number of its hub.
    origins: np.ndarray
    hub_of: np.ndarray
    hubs: np.ndarray
    notes: list[str]

    @property
    def available_t(self) -> float:
        return sum(lot.tonnes for lot in self.lots)


def survey(study: Study, monitor: Monitor, materials: Collection[str] = (), used_by: Plan | None = None) -> Region:
    """Route the region once."""
    lots = supplies.lots_on_offer(study, materials, used_by)
    origins = study.positions(pd.Series([lot.site for lot in lots], dtype=str))
    is_placed = np.isfinite(origins).all(axis=1)
    lots, origins = [lot for lot, placed in zip(lots, is_placed, strict=True) if placed], origins[is_placed]
    if not lots:
        raise InputError(_("No biomass is left to gather."))
    yards = np.unique(origins, axis=0)
    hubs = _hubs_among(yards)
    around, margin_km = _area_around(yards)
    ground = road_surface(study_road_map(study, monitor), hubs, around, margin_km, monitor, _GRID_POINTS, outward=True)
    notes = supplies.notes_on_lots(study, lots, used_by is not None)
    notes.append(_("The costs are estimates on a grid. A place's own supply curve is exact."))
    return Region(study, lots, ground, origins, vq(to_space(origins), to_space(hubs))[0], hubs, notes)


def _area_around(yards: np.ndarray) -> tuple[np.ndarray, float]:
    """The corners of a box that holds the suppliers and is no mere strip, and a margin for it in km."""
    low, high = yards.min(axis=0), yards.max(axis=0)
    middle, half_sides = (low + high) / 2, np.maximum(high - low, _NARROWEST * (high - low).max()) / 2
    margin_km = max(_MARGIN_SHARE * straight_km(low, high)[0], _LEAST_MARGIN_KM)
    return np.array([middle - half_sides, middle + half_sides]), margin_km


def _hubs_among(yards: np.ndarray) -> np.ndarray:
    """All of a few suppliers; of many, the one in the middle of each cluster."""
    if len(yards) <= MOST_HUBS:
        return yards
    # A cluster that ends up empty keeps its centre, which serves as well as any.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        centres, _members = kmeans2(to_space(yards), MOST_HUBS, minit="++", rng=0)
    return yards[np.unique(vq(centres, to_space(yards))[0])]


def gather(region: Region, need_t: float | None = None) -> Analysis:
    """The mean cost of so many tonnes a year, at each point that they can reach."""
    need_t = supplies.usual_need(region.available_t) if need_t is None else need_t
    supplies.refuse_bad_need(need_t)
    grid = region.ground.points
    chunks = np.array_split(np.arange(len(grid)), 1 + len(grid) * len(region.lots) // _CHUNK_CELLS)
    tonnes = np.array([lot.tonnes for lot in region.lots])
    costs = np.concatenate([_mean_costs(_delivered(region, grid, chunk), tonnes, need_t) for chunk in chunks])
    points = pd.DataFrame({"lat": grid[:, 0], "lon": grid[:, 1], "mean_usd_per_t": costs})
    points = points.dropna().sort_values("mean_usd_per_t", kind="stable", ignore_index=True)
    best = points.iloc[0].to_dict() if len(points) else dict.fromkeys(points)
    figures = {"need_t": need_t, "available_t": region.available_t, **best}
    figures |= {"grid_lat": region.ground.lat.tolist(), "grid_lon": region.ground.lon.tolist()}
    answer = [_answer(region, need_t, points), *supplies.made_up_warning(supplies.made_up_inputs(region.study))]
    tables = {"points": points}
    return Analysis(
        region.study, tables, figures, region.notes, question=QUESTION, answer=" ".join(answer), declared=(Point,)
    )


def _delivered(region: Region, grid: np.ndarray, chunk: np.ndarray) -> np.ndarray:
    """The cost of each lot at some points of the grid."""
    points, hub_count = to_space(grid[chunk]), len(region.hubs)
    straight = cdist(points, to_space(region.origins))
    farther = CIRCUITY * (straight - cdist(points, to_space(region.hubs))[:, region.hub_of])
    by_road = (
        km.reshape(-1, hub_count)[chunk][:, region.hub_of] for km in (region.ground.km, region.ground.charged_km)
    )
    km, charged_km = (np.maximum(from_hub + farther, straight) for from_hub in by_road)
    return supplies.delivered_usd_per_t(region.lots, km, charged_km)


def _mean_costs(delivered: np.ndarray, tonnes: np.ndarray, need_t: float) -> np.ndarray:
    """For each row of costs, that of meeting the need from the cheapest lots. NaN where they fall short."""
    # Sorting is several times as fast with no NaN.
    delivered = np.where(np.isnan(delivered), np.inf, delivered)
    order = np.argsort(delivered, axis=1)
    costs, sizes = np.take_along_axis(delivered, order, axis=1), tonnes[order]
    arrives = np.isfinite(costs)
    taken = np.clip(need_t - (sizes.cumsum(axis=1) - sizes), 0, sizes) * arrives
    gathered_t = taken.sum(axis=1)
    usd = (taken * np.where(arrives, costs, 0)).sum(axis=1)
    return np.where(np.isclose(gathered_t, need_t), usd / need_t, np.nan)


def costs_on_grid(found: Analysis) -> tuple[Grid, np.ndarray]:
    """What `gather` found, as a grid to trace and its values."""
    grid = found.tables["points"].pivot(index="lat", columns="lon", values="mean_usd_per_t")
    lat, lon = found.figures["grid_lat"], found.figures["grid_lon"]
    return Grid(np.array(lat), np.array(lon)), grid.reindex(index=lat, columns=lon).to_numpy()


def _answer(region: Region, need_t: float, points: pd.DataFrame) -> str:
    if points.empty:
        text = _("No place can gather {need} t a year: the suppliers have {available} t in all.")
        return text.format(need=number(need_t), available=number(region.available_t))
    lat, lon, cost = points.iloc[0]
    nearest = region.lots[int(straight_km(region.origins, (lat, lon)).argmin())].site
    text = _("{need} t a year are cheapest to gather near {site}, at {place}: about {cost} USD/t delivered.")
    site = names_of(region.study, "sites")[nearest]
    return text.format(need=number(need_t), site=site, place=point_text(lat, lon), cost=number(cost, 1))
