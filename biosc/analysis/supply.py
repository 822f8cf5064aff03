"""What will the biomass cost here? The supply curve of one place. It needs no solve."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from biosc.analysis import lots as supplies
from biosc.analysis.result import Analysis
from biosc.distance.cache import routed
from biosc.distance.sources import study_road_map
from biosc.distance.table import charged_km, in_force
from biosc.i18n import N_, _, decimal_mark, listed, ngettext, number
from biosc.importing.picking import find_place
from biosc.models.common.columns import MATERIAL
from biosc.models.common.trade import Lot, plan_years
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.roads.distance_grid import Surface, road_surface
from biosc.study.names import names_of
from biosc.study.references import IdFinder
from biosc.study.rows import MaterialId, Row, SiteId, column, table_of
from biosc.study.study import Study

QUESTION = N_("What will the biomass cost here?")
_CATCHMENT_POINTS = 4_900
_MOST_ROUTES_DRAWN = 200


class Step(Row, table="curve", label=N_("Supply curve"), help=N_("Each lot, the cheapest first.")):
    site: SiteId = column(N_("Supplier"), refers="sites")
    material: MaterialId = column(MATERIAL)
    km: float = column(N_("Distance"), unit="km")
    tonnes: float = column(N_("Available"), unit=N_("t/year"))
    delivered_usd_per_t: float = column(N_("Delivered cost"), unit="USD/t")
    cumulative_t: float = column(N_("Cumulative"), unit=N_("t/year"))


@dataclass(frozen=True)
class Place:
    """A site of the study, whose typed distances and tariffs then hold, or any point."""

    lat: float
    lon: float
    site: SiteId | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    """`steps` has the columns of `Step`."""

    study: Study
    place: Place
    steps: pd.DataFrame
    notes: list[str]

    @property
    def available_t(self) -> float:
        return float(self.steps["tonnes"].sum())


@dataclass(frozen=True, eq=False)
class Catchment:
    """The road distance to a place from the ground around it, and the routes of the suppliers that it draws on."""

    ground: Surface
    routes: list[np.ndarray]


def site_place(study: Study, site: SiteId) -> Place:
    return Place(study.sites[site]["lat"], study.sites[site]["lon"], site)


def place_named(study: Study, text: str) -> Place:
    """A site's id or name, `LAT,LON`, or a town."""
    ids = IdFinder(study.tables["sites"]).candidates(text)
    return site_place(study, study.active_site(ids[0])) if len(ids) == 1 else Place(*find_place(text))


def yearly_intakes(plan: Plan) -> dict[SiteId, float]:
    """The tonnes that each buyer of a plan takes in a mean year, the largest first."""
    accounts = supplies.trade_of(plan.study).accounts(plan.study, plan.tables)
    buying = sorted((site for site in accounts if accounts[site].bought_t), key=lambda site: -accounts[site].bought_t)
    return {site: accounts[site].bought_t / plan_years(plan.study) for site in buying}


def supply_curve(
    study: Study, place: Place, monitor: Monitor, materials: Collection[str] = (), used_by: Plan | None = None
) -> Curve:
    """Every lot that can reach a place, the cheapest first. What the plan `used_by` takes is left out."""
    lots = supplies.lots_on_offer(study, materials, used_by)
    suppliers = [lot.site for lot in lots]
    routes = _routes_to(study, place, list(dict.fromkeys(suppliers)), monitor).reindex(suppliers)
    km = routes["km"].to_numpy(float)
    cost = supplies.delivered_usd_per_t(lots, km, routes["charged_km"].to_numpy(float))
    if place.site:
        cost = np.array([_at_site(place.site, *one) for one in zip(lots, km, cost, strict=True)], float)
    rows = [(lot.site, lot.material, lot.tonnes) for lot in lots]
    steps = pd.DataFrame(rows, columns=["site", "material", "tonnes"]).assign(km=km, delivered_usd_per_t=cost)
    arrives = np.isfinite(cost)
    notes = supplies.notes_on_lots(study, lots, used_by is not None)
    notes += _notes_on_routes(study, steps[~arrives], routes[arrives])
    steps = steps[arrives].sort_values(["delivered_usd_per_t", "km", "site", "material"], ignore_index=True)
    steps = steps.astype({"tonnes": float}).assign(cumulative_t=lambda steps: steps["tonnes"].cumsum())
    return Curve(study, place, steps[list(table_of(Step).by_name)], notes)


def _routes_to(study: Study, place: Place, suppliers: list[SiteId], monitor: Monitor) -> pd.DataFrame:
    """`km`, `charged_km` and `method`, by supplier."""
    if place.site is None:
        routes = _road_routes(study, place, suppliers, monitor)
        truck = study_road_map(study, monitor).profile.truck
        charged = truck.charged_km(routes["km"].to_numpy(float), routes["unpaved_km"].to_numpy(float))
        return routes.assign(charged_km=charged)
    pairs = [(supplier, place.site) for supplier in suppliers if supplier != place.site]
    routes = in_force(routed(study, pairs, monitor), pairs)
    dearer = pd.Series({start: km for (start, _end), km in charged_km(study, routes).items()}, dtype=float)
    routes = routes.set_index("from").assign(charged_km=lambda routes: dearer.combine_first(routes["km"]))
    own_yard = pd.DataFrame({"km": 0.0, "charged_km": 0.0, "method": ""}, [place.site])
    return pd.concat([routes[own_yard.columns], own_yard])


def _road_routes(
    study: Study, place: Place, suppliers: list[SiteId], monitor: Monitor, with_paths: bool = False
) -> pd.DataFrame:
    points = np.vstack([[place.lat, place.lon], study.positions(pd.Series(suppliers, dtype=str))])
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    pairs = np.column_stack([np.arange(1, len(placed)), np.zeros(len(placed) - 1, int)])
    routes = study_road_map(study, monitor).routes(points[placed], pairs, monitor, with_paths)
    return routes.set_axis([suppliers[at - 1] for at in placed[1:]])


def _at_site(site: SiteId, lot: Lot, km: float, by_road: float) -> float:
    """A site's own lot needs no truck, and an agreed tariff overrules the rates."""
    if lot.site == site:
        return lot.usd_per_t
    agreed = lot.agreed.get(site)
    return lot.usd_per_t + agreed.usd_per_t if agreed and agreed.holds_for(km) else by_road


def _notes_on_routes(study: Study, stranded: pd.DataFrame, routes: pd.DataFrame) -> list[str]:
    names, notes = names_of(study, "sites"), []
    if len(stranded):
        text = _("{tonnes} t a year cannot be hauled here, and are left out: {sites}.")
        sites = [names[site] for site in stranded["site"].unique()]
        notes.append(text.format(tonnes=number(stranded["tonnes"].sum()), sites=listed(sites, 4)))
    if estimated := [names[site] for site in routes.index[routes["method"] == "estimate"].unique()]:
        notes.append(
            _("The distance is an estimate from the straight line for: {sites}.").format(sites=listed(estimated, 4))
        )
    return notes


def taken_tonnes(steps: pd.DataFrame, need_t: float) -> pd.Series:
    """What a need takes of each lot of a curve."""
    before_t = steps["cumulative_t"].shift(fill_value=0.0)
    return (need_t - before_t).clip(0, steps["tonnes"]).round(6)


def meet_need(curve: Curve, need_t: float | None = None) -> Analysis:
    """The mean cost of gathering so many tonnes a year, the cost of the last, and the farthest that one travels."""
    need_t = supplies.usual_need(curve.available_t) if need_t is None else need_t
    supplies.refuse_bad_need(need_t)
    steps = curve.steps.assign(taken_t=taken_tonnes(curve.steps, need_t))
    used = steps[steps["taken_t"] > 0]
    figures = {
        **vars(curve.place),
        "need_t": need_t,
        "available_t": curve.available_t,
        "suppliers": used["site"].nunique(),
        **dict.fromkeys(["mean_usd_per_t", "last_usd_per_t", "radius_km"]),
    }
    if len(used):
        figures["mean_usd_per_t"] = float(np.average(used["delivered_usd_per_t"], weights=used["taken_t"]))
        figures["last_usd_per_t"] = float(used["delivered_usd_per_t"].iloc[-1])
        # A lot that comes on an agreed tariff may have no road.
        figures["radius_km"] = float(used["km"].fillna(0).max())
    answer = [
        _answer(curve, figures),
        *_against_a_market(curve.study),
        *supplies.made_up_warning(supplies.made_up_inputs(curve.study)),
    ]
    tables = {"curve": curve.steps}
    return Analysis(
        curve.study, tables, figures, curve.notes, question=QUESTION, answer=" ".join(answer), declared=(Step,)
    )


def _against_a_market(study: Study) -> list[str]:
    text = _("That is at the floor prices; where buyers compete, the plan pays more.")
    return [text] if MODELS[study.model].bids else []


def _answer(curve: Curve, figures: dict[str, Any]) -> str:
    place = curve.place
    where = names_of(curve.study, "sites")[place.site] if place.site else point_text(place.lat, place.lon)
    if not figures["suppliers"]:
        return _("No biomass is to be had at {place}.").format(place=where)
    words = {name: number(figures[f"{name}_t"]) for name in ("need", "available")}
    words |= {name: number(figures[f"{name}_usd_per_t"], 2) for name in ("mean", "last")}
    words |= {"place": where, "km": number(figures["radius_km"]), "count": number(figures["suppliers"])}
    if round(figures["need_t"]) > round(figures["available_t"]):
        text = _(
            "Only {available} of the {need} t a year can reach {place}, "
            "at {mean} USD/t on average and from up to {km} km away."
        )
    else:
        text = ngettext(
            "At {place}, {need} t a year cost {mean} USD/t delivered, from {count} supplier {km} km away, "
            "and the last tonne costs {last} USD.",
            "At {place}, {need} t a year cost {mean} USD/t delivered, from {count} suppliers within {km} km, "
            "and the last tonne costs {last} USD.",
            figures["suppliers"],
        )
    return text.format(**words)


def point_text(lat: float, lon: float) -> str:
    """Where the comma is the decimal mark, a semicolon parts the two."""
    between = ";" if decimal_mark() == "," else ","
    return f"({number(lat, 3)}{between} {number(lon, 3)})"


def catchment_of(found: Analysis, monitor: Monitor) -> Catchment:
    """The ground and the roads to draw for what `meet_need` found."""
    study, steps, figures = found.study, found.tables["curve"], found.figures
    place = Place(figures["lat"], figures["lon"])
    here = np.array([[place.lat, place.lon]])
    # No road is shorter than the straight line, so this square holds the whole catchment.
    margin_km = 1.05 * (figures["radius_km"] or 0) + 1
    ground = road_surface(study_road_map(study, monitor), here, here, margin_km, monitor, _CATCHMENT_POINTS)
    used = steps[taken_tonnes(steps, figures["need_t"]) > 0]
    largest = list(used.groupby("site")["tonnes"].sum().nlargest(_MOST_ROUTES_DRAWN).index)
    paths = _road_routes(study, place, largest, monitor, with_paths=True)["path"]
    return Catchment(ground, [path for path in paths if isinstance(path, np.ndarray)])
