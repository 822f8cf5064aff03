"""Price maps: each supplier's price, the netback surface and the supply basins."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from biosc.distance.sources import site_points, study_road_map
from biosc.i18n import _, number
from biosc.maps.scene import Scene, rounded
from biosc.models.registry import MODELS
from biosc.palette import GREY, RAMP, colours_for
from biosc.places.measure import straight_km
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.roads.distance_grid import Surface, road_surface
from biosc.study.schema import Column
from biosc.study.study import Study

_LEAST_MARGIN_KM = 30
_MARGIN_SHARE = 0.9


@dataclass(frozen=True, eq=False)
class BidSurface:
    """Road distances from a grid to every buyer, and what each of them bids."""

    buyers: list[str]
    bids: pd.DataFrame
    surface: Surface

    def netbacks(self, material: str, period: int | None) -> tuple[list[str], np.ndarray, float]:
        """The bidders, the offer less haulage of each at every point, and the floor price.

        With no period, each of these is the mean over the periods.
        """
        bids = _select(self.bids, material, period).groupby("site")[["offer", "haul_usd_per_t_km", "floor"]].mean()
        km = self.surface.charged_km[..., [self.buyers.index(site) for site in bids.index]]
        netbacks = bids["offer"].to_numpy() - bids["haul_usd_per_t_km"].to_numpy() * km
        return list(bids.index), netbacks, float(bids["floor"].mean())


def bid_surface(study: Study, monitor: Monitor) -> BidSurface | None:
    read_bids = MODELS[study.model].bids
    if not read_bids or (bids := read_bids(study)).empty:
        return None
    buyers, around = list(bids["site"].unique()), site_points(study)
    margin = max(_MARGIN_SHARE * straight_km(around.min(axis=0), around.max(axis=0))[0], _LEAST_MARGIN_KM)
    surface = road_surface(study_road_map(study, monitor), study.positions(pd.Series(buyers)), around, margin, monitor)
    return BidSurface(buyers, bids, surface)


def _select(rows: pd.DataFrame, material: str, period: int | None) -> pd.DataFrame:
    return rows[(rows["material"] == material) & ((rows["period"] == period) | (period is None))]


def price_columns(plan: Plan) -> list[Column]:
    return [column for column in MODELS[plan.model].result("prices").columns if column.unit == "USD/t"]


def site_prices(plan: Plan, column: Column, material: str, period: int | None) -> pd.Series:
    """By site. Over several periods it is the mean, weighted by tonnes where the plan gives them."""
    rows = _select(plan.tables["prices"], material, period).dropna(subset=column.name)
    weights = rows["tonnes"] if "tonnes" in rows else pd.Series(1.0, rows.index)
    return (rows[column.name] * weights).groupby(rows["site"]).sum() / weights.groupby(rows["site"]).sum()


def add_site_prices(scene: Scene, prices: pd.Series, meaning: str, coloured: bool = True) -> None:
    if prices.empty:
        return
    classes = _classes(prices.min(), prices.max())
    for site in scene.sites:
        if (price := prices.get(site["id"])) is not None:
            site["label"] += f" · {number(price, 1)}"
            site["tip"].append(f"{meaning}: {number(price, 2)} USD/t")
            if coloured:
                site["fill"] = next((colour for _low, high, colour in classes if price <= high), classes[-1][2])
    if coloured:
        scene.add_legend(f"{meaning} (USD/t)", _class_items(classes))


def add_netback(scene: Scene, bids: BidSurface, material: str, period: int | None) -> None:
    buyers, netbacks, floor = bids.netbacks(material, period)
    if not buyers or np.isnan(netbacks).all():
        return
    best = np.fmax.reduce(netbacks, axis=-1)
    classes = _classes(floor, np.nanmax(best)) if np.nanmax(best) > floor else []
    classes = [(max(low, floor), high, colour) for low, high, colour in classes]
    for low, high, colour in classes:
        _add_area(scene, bids.surface.between(best, low, high), colour, 0.6)
    scene.add_legend(_("Best netback (USD/t)"), [*_class_items(classes), _add_below_floor(scene, bids, best, floor)])


def basin_rings(bids: BidSurface, material: str, period: int | None) -> dict[str, list[np.ndarray]]:
    """For each bidder, the rings of the area in which it bids highest and reaches the floor."""
    buyers, netbacks, floor = bids.netbacks(material, period)
    if not buyers or np.isnan(netbacks).all():
        return {}
    # A buyer with no route bids just under the floor; a hair's breadth settles exact ties.
    known, basins = np.nan_to_num(netbacks, nan=floor - 1) - 1e-9 * np.arange(len(buyers)), {}
    for position, buyer in enumerate(buyers):
        lead = known[..., position] - np.delete(known, position, axis=-1).max(axis=-1, initial=floor)
        basins[buyer] = bids.surface.between(np.where(np.isnan(netbacks).all(axis=-1), np.nan, lead), 0, math.inf)
    return basins


def add_basins(scene: Scene, bids: BidSurface, material: str, period: int | None) -> None:
    if not (basins := basin_rings(bids, material, period)):
        return
    _buyers, netbacks, floor = bids.netbacks(material, period)
    best, colours, items = np.fmax.reduce(netbacks, axis=-1), colours_for(bids.buyers), []
    for buyer, rings in basins.items():
        _add_area(scene, rings, colours[buyer], 0.45, outlined=True)
        items.append({"colour": colours[buyer], "label": buyer if rings else _("{buyer}: nowhere").format(buyer=buyer)})
        for site in scene.sites:
            if site["id"] == buyer:
                site["fill"] = colours[buyer]
    scene.add_legend(_("Highest bidder"), [*items, _add_below_floor(scene, bids, best, floor)])


def _add_below_floor(scene: Scene, bids: BidSurface, best: np.ndarray, floor: float) -> dict[str, str]:
    _add_area(scene, bids.surface.between(best, -math.inf, floor), GREY, 0.35)
    return {"colour": GREY, "label": _("Nobody reaches the floor of {floor} USD/t").format(floor=number(floor, 2))}


def _add_area(scene: Scene, rings: list[np.ndarray], colour: str, opacity: float, outlined: bool = False) -> None:
    if rings:
        scene.areas.append(
            {"rings": list(map(rounded, rings)), "colour": colour, "opacity": opacity, "outlined": outlined}
        )


def _classes(low: float, high: float) -> list[tuple[float, float, str]]:
    """Round classes that cover a range, each with its colour."""
    span = max(high - low, 0.01 * abs(high), 0.01)
    power = 10 ** math.floor(math.log10(span / len(RAMP)))
    for step in (power * factor for factor in (1, 2, 2.5, 5, 10, 20)):
        first = math.floor(low / step)
        count = max(math.ceil(high / step) - first, 1)
        if count <= len(RAMP):
            break
    colours = [RAMP[round(i)] for i in np.linspace(0, len(RAMP) - 1, count)] if count > 1 else [RAMP[3]]
    edges = pairwise((first + i) * step for i in range(count + 1))
    return [(a, b, colour) for (a, b), colour in zip(edges, colours, strict=True)]


def _class_items(classes: list[tuple[float, float, str]]) -> list[dict[str, str]]:
    edges = [edge for low, high, _colour in classes for edge in (low, high)]
    decimals = next((d for d in range(3) if all(math.isclose(round(edge, d), edge) for edge in edges)), 3)
    return [
        {"colour": c, "label": _("{low} to {high}").format(low=number(a, decimals), high=number(b, decimals))}
        for a, b, c in reversed(classes)
    ]
