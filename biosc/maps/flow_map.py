"""A plan's flows on a scene: as arrows from supplier to buyer, or as bands on the roads."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from biosc.analysis.shipments import ENDS, changed_pairs, chosen_rows, pair_totals, peak_tonnes, tonnes_at
from biosc.i18n import _, number
from biosc.maps.bands import add_bands
from biosc.maps.partners import add_partners
from biosc.maps.scene import Scene
from biosc.models.common.base import Pair
from biosc.palette import BUYERS, OTHER_BUYERS, material_colours, shade
from biosc.places.measure import to_plane
from biosc.planning.plan import Plan
from biosc.planning.tracks import Tracks
from biosc.words.names import material_names, site_names

# So many of the biggest buyer's suppliers are named before any other supplier.
_NAMED_SUPPLIERS = 12
_LISTED_SUPPLIERS = 3
# Where the colours do not go round, fewer are easier to tell apart.
_COLOURED_OF_MANY = 6
# As in assets/drawing/arrows.js.
_BEND = 0.2
# An arrow is in a marker's way within this share of the map's breadth.
_NEAR_SHARE = 0.035
_CLEARLY_BETTER = 0.3


@dataclass(frozen=True)
class FlowView:
    """Which flows a map shows, and how. None stands for all periods, or all materials."""

    period: int | None = None
    material: str | None = None
    on_roads: bool = False
    by_material: bool = False


def add_flows(scene: Scene, plan: Plan, tracks: Tracks, view: FlowView) -> None:
    """The flows, the sites sized and coloured by them, and the partners of a selected site."""
    all_periods = chosen_rows(plan.tables["flows"], None, view.material)
    flows = chosen_rows(all_periods, view.period, None)
    if flows.empty:
        return
    buyers = buyer_colours(plan, view.material)
    if view.by_material:
        colours = material_colours(plan.study)
        flows = flows.assign(colour=flows["material"].map(colours))
        _add_material_key(scene, plan, flows)
    else:
        flows = flows.assign(colour=flows["to"].map(buyers).fillna(OTHER_BUYERS))
        _colour_sites(scene, flows, buyers)
        _add_buyer_key(scene, plan, flows, buyers)
    _weigh_sites(scene, flows, buyers)
    _add_supplier_key(scene, plan, flows)
    # One scale serves every period, so that they can be compared.
    each_period = ["period"] if view.period else []
    scene.most_at_a_site = max(peak_tonnes(all_periods, [end, *each_period]) for end in ENDS)
    if view.on_roads:
        add_bands(scene, plan, tracks, flows, all_periods if view.period else flows.assign(period=0))
    else:
        _add_arrows(scene, plan, flows, buyers)
        scene.most_in_a_flow = peak_tonnes(all_periods, [*ENDS, *each_period, *["material"] * view.by_material])
    add_partners(scene, plan, tracks, flows)


def mark_changes(scene: Scene, before: Plan, plan: Plan, view: FlowView, edit: str) -> None:
    """Have the flows that an edit changed stand out for a moment. `edit` tells it from every other."""
    changed, ended = changed_pairs(before, plan, view.period, view.material)
    for flow in scene.flows:
        if (flow["from"], flow["to"]) in changed:
            flow["changed"] = True
    for stretch in scene.stretches:
        stretch["changed"] = not changed.isdisjoint(stretch["pairs"])
    scene.ended = ended
    scene.edit = edit if changed or ended else None


def buyer_colours(plan: Plan, material: str | None = None) -> dict[str, str]:
    """For the biggest buyers. Colours go by the study's order, so that an edit which changes their ranks swaps none."""
    received = tonnes_at(plan.tables["flows"], "to")
    if len(received) > len(BUYERS):
        received = tonnes_at(chosen_rows(plan.tables["flows"], None, material), "to")
    biggest = set(received.index if len(received) <= len(BUYERS) else received.index[:_COLOURED_OF_MANY])
    return dict(zip((site for site in plan.study.sites if site in biggest), BUYERS, strict=False))


def _add_arrows(scene: Scene, plan: Plan, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    names = material_names(plan.study)
    carried: dict[tuple[str, str, str], dict[str, float]] = defaultdict(dict)
    for (start, end, colour, material), tonnes in flows.groupby([*ENDS, "colour", "material"])["tonnes"].sum().items():
        carried[start, end, colour][names[material]] = tonnes
    totals = pair_totals(flows)
    km = totals["km"].round(1).astype(object).where(totals["km"].notna(), None)
    pairs: list[Pair] = list(zip(totals["from"].tolist(), totals["to"].tolist(), strict=True))
    trips = dict(zip(pairs, zip(km.tolist(), totals["method"].tolist(), strict=True), strict=True))
    bending_left = _bending_left(plan, list(buyers))
    for (start, end, colour), load in carried.items():
        distance, method = trips[start, end]
        flow = {"from": start, "to": end, "tonnes": float(f"{sum(load.values()):.7g}"), "colour": colour}
        flow |= {"what": ", ".join(load), "km": distance, "method": method, "left": end in bending_left}
        scene.flows.append(flow)


def _bending_left(plan: Plan, buyers: list[str]) -> set[str]:
    """The buyers whose arrows bend to the left: the side on which they pass farther from the other buyers."""
    tonnes = plan.tables["flows"].groupby(ENDS, as_index=False)["tonnes"].sum()
    places = to_plane(plan.study.positions(pd.Series(buyers)))
    near = _NEAR_SHARE * np.ptp(to_plane(plan.study.positions(pd.concat([tonnes["from"], tonnes["to"]]))), axis=0).max()
    share, left = np.linspace(0.15, 0.8, 30)[:, None, None], set()
    for position, buyer in enumerate(buyers):
        own, others = tonnes[tonnes["to"] == buyer], np.delete(places, position, axis=0)
        starts = to_plane(plan.study.positions(own["from"]))
        runs = places[position] - starts
        bulges = 4 * _BEND * share * (1 - share) * runs[:, ::-1] * [1, -1]
        in_the_way = []
        for curves in (starts + share * runs + bulges, starts + share * runs - bulges):
            gaps = np.linalg.norm(curves[:, :, None] - others, axis=-1).min(axis=(0, 2), initial=np.inf)
            in_the_way.append(own["tonnes"][gaps < near].sum())
        is_clear = abs(in_the_way[0] - in_the_way[1]) > _CLEARLY_BETTER * own["tonnes"].sum()
        # With little to choose, buyers take turns, which parts their arrows where sites lie along one road.
        if in_the_way[1] < in_the_way[0] if is_clear else position % 2:
            left.add(buyer)
    return left


def _weigh_sites(scene: Scene, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    """Sizes, tooltips, and the order in which sites are named: buyers, the biggest one's suppliers, then the rest."""
    shipped, received = (tonnes_at(flows, end).to_dict() for end in ENDS)
    biggest = next(iter(received))
    its_suppliers = set(tonnes_at(flows[flows["to"] == biggest], "from").index[:_NAMED_SUPPLIERS])
    most = max(*shipped.values(), *received.values())
    ships, receives = str(_("Ships {tonnes} t")), str(_("Receives {tonnes} t"))
    for site in scene.sites:
        id = site["id"]
        site["tonnes"] = float(f"{max(shipped.get(id, 0), received.get(id, 0)):.4g}")
        site["importance"] += round(site["tonnes"] / most + (id in its_suppliers), 4)
        if id in shipped:
            site["tip"].append(ships.format(tonnes=number(shipped[id])))
        if id in received:
            site["tip"].append(receives.format(tonnes=number(received[id])))
        if id in received and id in buyers and received[id] >= shipped.get(id, 0):
            site |= {"leads": True, "remark": f"{number(received[id])} t"}
            site["importance"] += 2
        if id == biggest and len(received) > 1:
            site |= {"leads": True, "remark": _("Biggest buyer: {tonnes} t").format(tonnes=number(received[id]))}
            site["importance"] += 2


def _colour_sites(scene: Scene, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    """A buyer has its colour, and a supplier a tint of its main buyer's, unless the site's state has coloured it."""
    main_buyers = pair_totals(flows).drop_duplicates("from")
    main_buyer = dict(zip(main_buyers["from"].tolist(), main_buyers["to"].tolist(), strict=True))
    tints = {buyer: shade(colour, 0.6) for buyer, colour in buyers.items()}
    for site in scene.sites:
        if colour := buyers.get(site["id"]):
            site |= {"fill": colour, "ink": shade(colour, -0.25)}
        elif not site.get("has_state") and (tint := tints.get(main_buyer.get(site["id"], ""))):
            site["fill"] = tint
    scene.blank_kinds()


def _add_buyer_key(scene: Scene, plan: Plan, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    names, received = site_names(plan.study), tonnes_at(flows, "to")
    has_colour = received.index.isin(buyers)
    items = [
        {"colour": buyers[site], "width": 6, "label": names[site], "amount": f"{number(tonnes)} t"}
        for site, tonnes in received[has_colour].items()
    ]
    if len(others := received[~has_colour]):
        label = _("Other buyers ({count})").format(count=number(len(others)))
        items.append({"colour": OTHER_BUYERS, "width": 6, "label": label, "amount": f"{number(others.sum())} t"})
    scene.legend.insert(0, {"title": _("Shipped to"), "items": items})


def _add_supplier_key(scene: Scene, plan: Plan, flows: pd.DataFrame) -> None:
    """The biggest buyer's main suppliers, after the key to the colours."""
    names, biggest = site_names(plan.study), tonnes_at(flows, "to").index[0]
    shipped = tonnes_at(flows[flows["to"] == biggest], "from")
    listed = shipped if len(shipped) <= _LISTED_SUPPLIERS + 1 else shipped.iloc[:_LISTED_SUPPLIERS]
    items = [{"label": names[site], "amount": f"{number(tonnes)} t"} for site, tonnes in listed.items()]
    if len(rest := shipped.iloc[len(listed) :]):
        items.append({"label": _("and {count} more").format(count=len(rest)), "amount": f"{number(rest.sum())} t"})
    scene.legend.insert(1, {"title": _("Who supplies {buyer}").format(buyer=names[biggest]), "items": items})


def _add_material_key(scene: Scene, plan: Plan, flows: pd.DataFrame) -> None:
    names, colours = material_names(plan.study), material_colours(plan.study)
    items = [
        {"colour": colours[material], "width": 6, "label": names[material], "amount": f"{number(tonnes)} t"}
        for material, tonnes in tonnes_at(flows, "material").items()
    ]
    scene.legend.insert(0, {"title": _("Shipped"), "items": items})
