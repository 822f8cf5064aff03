"""Prices at a plan's sites, and between them: a surface of what a tonne fetches or costs, by road."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import shapely

from biosc.analysis.shipments import chosen_rows, tonnes_at
from biosc.distance.sources import site_points, study_road_map
from biosc.models.registry import MODELS
from biosc.places.land import land_within, province_at
from biosc.places.measure import straight_km
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.roads.distance_grid import Surface, road_surface
from biosc.study.schema import Column
from biosc.study.study import Study

_LEAST_MARGIN_KM = 30
_MOST_MARGIN_KM = 400
_MARGIN_SHARE = 0.9
_REGION_DEGREES = 0.02
# How far a straight line may miss the plan's haulage, as a share of its mean, and still stand for it.
_TARIFF_MISFIT = 0.1
# Each bidder takes a search of the roads.
_MOST_BIDDERS = 60
# A plan's surface ends past its farthest site, by this share of its longest haul.
_BEYOND_THE_SITES = 0.3

# offers: the buyers' own offers. worth: what a further tonne is worth to each buyer. hauled: the same, where it is
# worth nothing and must be taken all the same. delivered: what it costs from each maker. The last two are costs, and
# their bids are negative, so that the highest is still the best.
Basis = Literal["offers", "worth", "hauled", "delivered"]


@dataclass(frozen=True, eq=False)
class BidSurface:
    """Road distances from a grid to every bidder, and their bids, in the form of `Model.bids`."""

    bidders: list[str]
    bids: pd.DataFrame
    surface: Surface
    basis: Basis = "offers"
    # The study's provinces if it has any, or else the land. The surface says nothing beyond them.
    region: shapely.Geometry | None = None

    def between(self, values: np.ndarray, low: float, high: float) -> list[np.ndarray]:
        """As `Surface.between`, within the region."""
        rings = self.surface.between(values, low, high) if low < high else []
        if self.region is None or not rings:
            return rings
        edges = shapely.union_all([shapely.LineString(ring) for ring in rings])
        parts = shapely.get_parts(shapely.intersection(shapely.make_valid(shapely.build_area(edges)), self.region))
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]

    def contours(self, values: np.ndarray, level: float) -> list[np.ndarray]:
        """As `Surface.contours`, within the region."""
        lines = self.surface.contours(values, level)
        if self.region is None or not lines:
            return lines
        inside = shapely.intersection([shapely.LineString(line) for line in lines], self.region)
        return [shapely.get_coordinates(line) for line in shapely.get_parts(inside) if line.length]

    def bidding(self, material: str, period: int | None) -> "Bidding | None":
        """The bids for one material in a period or, with none, their means. None if no bid reaches any point."""
        rows = chosen_rows(self.bids, period, material)
        bids = rows.groupby("site")[["offer", "haul_usd_per_t_km", "floor"]].mean()
        netbacks = self._netbacks(bids)
        if np.isnan(netbacks).all():
            return None
        # Period by period, or one that bids only in the best years would seem to bid so in all.
        by_period = (own.set_index("site") for _period, own in rows.groupby("period"))
        highest = [np.fmax.reduce(self._netbacks(own), axis=-1) for own in by_period]
        best = np.ma.masked_invalid(highest).mean(axis=0).filled(np.nan)
        return Bidding(self, bids["offer"], netbacks, best, float(bids["floor"].mean()))

    def _netbacks(self, bids: pd.DataFrame) -> np.ndarray:
        km = self.surface.charged_km[..., [self.bidders.index(site) for site in bids.index]]
        return np.asarray(bids["offer"].to_numpy() - bids["haul_usd_per_t_km"].to_numpy() * km)


@dataclass(frozen=True, eq=False)
class Bidding:
    """The bids for one material, at every point of a grid."""

    grid: BidSurface
    # By bidder.
    offers: pd.Series
    # The offer less haulage, by latitude, longitude and bidder.
    netbacks: np.ndarray
    # The highest netback at each point.
    best: np.ndarray
    floor: float

    @cached_property
    def leads(self) -> dict[str, np.ndarray]:
        """For each bidder, by how much it beats the floor and every other bid at each point."""
        # A bidder with no route bids just under the floor; a hair's breadth settles exact ties.
        known = np.nan_to_num(self.netbacks, nan=self.floor - 1) - 1e-9 * np.arange(len(self.offers))
        leads = {}
        for position, bidder in enumerate(self.offers.index):
            rivals = np.delete(known, position, axis=-1).max(axis=-1, initial=self.floor)
            leads[bidder] = np.where(np.isnan(self.best), np.nan, known[..., position] - rivals)
        return leads


def price_columns(plan: Plan) -> list[Column]:
    """The columns of a plan's prices that can be mapped."""
    return [column for column in MODELS[plan.model].result("prices").columns if column.unit == "USD/t"]


def site_prices(plan: Plan, column: Column, material: str, period: int | None) -> pd.Series:
    """By site, the highest first. Over several periods it is the mean, weighted by tonnes where the plan gives them."""
    rows = chosen_rows(plan.tables["prices"], period, material).dropna(subset=column.name)
    weights = rows["tonnes"] if "tonnes" in rows else pd.Series(1.0, rows.index)
    means = (rows[column.name] * weights).groupby(rows["site"]).sum() / weights.groupby(rows["site"]).sum()
    return means.dropna().sort_values(ascending=False, kind="stable")


def price_surface(plan: Plan, material: str, monitor: Monitor) -> BidSurface | None:
    """From the buyers' offers where the model has any, and else from the plan. None where it would have no meaning."""
    if MODELS[plan.model].bids:
        return bid_surface(plan.study, monitor)
    if not (found := plan_bids(plan, material)):
        return None
    bids, basis = found
    priced = chosen_rows(plan.tables["prices"], None, material)["site"]
    around = plan.study.positions(pd.concat([priced, bids["site"]]).drop_duplicates())
    return _measured(plan.study, bids, basis, around, monitor)


def bid_surface(study: Study, monitor: Monitor) -> BidSurface | None:
    """The surface of the buyers' own offers, for all materials. None in a model with no offers."""
    read_bids = MODELS[study.model].bids
    if not read_bids or (bids := read_bids(study)).empty:
        return None
    return _measured(study, bids, "offers", site_points(study), monitor)


def _measured(study: Study, bids: pd.DataFrame, basis: Basis, around: np.ndarray, monitor: Monitor) -> BidSurface:
    bidders = list(bids["site"].unique())
    across_km = straight_km(around.min(axis=0), around.max(axis=0))[0]
    margin_km = float(np.clip(_MARGIN_SHARE * across_km, _LEAST_MARGIN_KM, _MOST_MARGIN_KM))
    places = study.positions(pd.Series(bidders))
    surface = road_surface(study_road_map(study, monitor), places, around, margin_km, monitor)
    return BidSurface(bidders, bids, surface, basis, _region(study) or _land(surface))


def _land(surface: Surface) -> shapely.Geometry:
    """In (lat, lon). The grid itself runs a little way out to sea."""
    land = land_within(surface.lat[0], surface.lon[0], surface.lat[-1], surface.lon[-1])
    return shapely.transform(land, lambda points: points[:, ::-1])


def _region(study: Study) -> shapely.Geometry | None:
    """In (lat, lon), as the surface's rings are. None unless every site lies in one of the study's provinces."""
    sites = [site for site in study.sites.values() if study.schema.kind(site["kind"]).is_province]
    provinces = [province_at(site["lat"], site["lon"], site["name"] or "") for site in sites]
    if not provinces or not all(provinces):
        return None
    region = shapely.union_all(provinces).simplify(_REGION_DEGREES)
    region = shapely.transform(shapely.make_valid(region), lambda points: points[:, ::-1])
    return region if shapely.dwithin(region, shapely.points(site_points(study)), 10 * _REGION_DEGREES).all() else None


def plan_bids(plan: Plan, material: str) -> tuple[pd.DataFrame, Basis] | None:
    """The bids that a plan's marginal prices imply for a material. None unless it is hauled at a steady rate a km.

    A material that many sites ship to few is gathered, and has a worth. One that few ship to many is delivered.
    """
    flows = chosen_rows(plan.tables["flows"], None, material).dropna(subset="km")
    prices = chosen_rows(plan.tables["prices"], None, material).dropna(subset="price")
    flows = flows.merge(prices[["site", "period", "price"]].rename(columns={"site": "from"}), on=["from", "period"])
    if flows.empty or not (tariff := _straight_tariff(flows)):
        return None
    fixed_usd_per_t, usd_per_t_km = tariff
    beyond = _BEYOND_THE_SITES * usd_per_t_km * flows["km"].max()
    basis: Basis
    if len(tonnes_at(flows, "from")) >= len(tonnes_at(flows, "to")):
        # No supplier's price is below a buyer's worth less haulage, so the least delivered price is that worth.
        offers = flows.assign(site=flows["to"], offer=flows["price"] + usd_per_t_km * flows["km"])
        is_a_burden = prices["price"].max() <= 0 and prices["price"].min() < 0
        basis = "hauled" if is_a_burden else "worth"
        worst = prices.groupby("period")["price"].min()
    else:
        at_sources = prices[prices["site"].isin(flows["from"])]
        offers = at_sources.assign(offer=-at_sources["price"] - fixed_usd_per_t)
        basis, worst = "delivered", -prices.groupby("period")["price"].max()
    bids = offers.groupby(["site", "material", "period"], as_index=False)["offer"].min()
    if bids["site"].nunique() > _MOST_BIDDERS:
        return None
    floors = bids["period"].map(worst - beyond)
    return bids.assign(haul_usd_per_t_km=usd_per_t_km, floor=floors), basis


def _straight_tariff(flows: pd.DataFrame) -> tuple[float, float] | None:
    """The fixed part and the part by km of what these flows pay a tonne, if such a line describes them."""
    km, usd_per_t = flows["km"].to_numpy(), (flows["cost"] / flows["tonnes"]).to_numpy()
    if np.ptp(km) > 0:
        by_km, fixed = np.polyfit(km, usd_per_t, 1)
    elif km[0] > 0:
        by_km, fixed = usd_per_t.mean() / km[0], 0
    else:
        return None
    misfit = np.sqrt(np.mean((fixed + by_km * km - usd_per_t) ** 2))
    if by_km <= 0 or misfit > _TARIFF_MISFIT * usd_per_t.mean():
        return None
    return float(fixed), float(by_km)


def basin_rings(bids: BidSurface, material: str, period: int | None) -> dict[str, list[np.ndarray]]:
    """For each bidder, the rings of the area in which it bids highest and reaches the floor."""
    if not (bidding := bids.bidding(material, period)):
        return {}
    return {bidder: bids.between(lead, 0, math.inf) for bidder, lead in bidding.leads.items()}
