"""A plan's flows on a scene: as arrows from supplier to buyer, or as bands on the roads."""

from dataclasses import dataclass

import pandas as pd

from biosc.analysis.shipments import ENDS, changed_pairs, chosen_rows, pair_tonnes, peak_tonnes, suppliers_of, tonnes_at
from biosc.i18n import _, listed, number, short_number
from biosc.maps.arrows import add_arrows
from biosc.maps.bands import add_bands
from biosc.maps.legs import add_legs
from biosc.maps.partners import add_partners
from biosc.maps.parts import Key
from biosc.maps.scene import Scene
from biosc.palette import BUYERS, OTHER_BUYERS, material_colours, shade
from biosc.planning.plan import Plan
from biosc.planning.tracks import TracksOnDemand
from biosc.study.legs import ROAD, TERMINAL, modes_of
from biosc.words.names import material_names, site_names

# So many of the biggest buyer's suppliers are named before any other supplier.
_NAMED_SUPPLIERS = 12
_LISTED_SUPPLIERS = 3
_LISTED_MATERIALS = 2
# Those are its main suppliers only if they ship this share of what it gets.
_MAIN_SHARE = 0.25
# Where the colours do not go round, fewer are easier to tell apart.
_COLOURED_OF_MANY = 6
# Words need a darker shade than arrows to be read.
_DARKER = -0.32


@dataclass(frozen=True)
class FlowView:
    """Which flows a map shows, and how. None stands for all periods, or all materials."""

    period: int | None = None
    material: str | None = None
    on_roads: bool = False
    by_material: bool = False


def add_flows(scene: Scene, plan: Plan, tracks: TracksOnDemand, view: FlowView) -> None:
    """The flows, the sites sized and coloured by them, and the partners of a selected site."""
    # As Python's own strings, which the sums below would otherwise each make anew.
    all_periods = chosen_rows(plan.tables["flows"], None, view.material).astype(dict.fromkeys(ENDS, object))
    flows = chosen_rows(all_periods, view.period, None)
    if flows.empty:
        return
    buyers, biggest = buyer_colours(plan, view.material), _bought(plan, flows).index[0]
    suppliers = suppliers_of(flows, biggest)
    if view.by_material:
        scene.by_material, colours = True, material_colours(plan.study)
        flows = flows.assign(colour=flows["material"].map(colours))
        _add_material_key(scene, plan, flows)
    else:
        flows = flows.assign(colour=flows["to"].map(buyers).fillna(OTHER_BUYERS))
        _colour_sites(scene, flows, buyers)
        _add_buyer_key(scene, plan, flows, buyers)
    _weigh_sites(scene, flows, buyers, biggest, suppliers)
    if flows["to"].nunique() > 1:
        _name_main_suppliers(scene, suppliers, None if view.by_material else buyers.get(biggest))
    _add_supplier_key(scene, plan, flows, biggest, suppliers)
    # One scale serves every period, so that they can be compared.
    each_period = ["period"] if view.period else []
    scene.most_at_a_site = max(peak_tonnes(all_periods, [end, *each_period]) for end in ENDS)
    by_road, all_by_road = (rows[modes_of(rows) == ROAD] for rows in (flows, all_periods))
    if len(by_road) and view.on_roads:
        add_bands(scene, plan, tracks(), by_road, all_by_road if view.period else by_road.assign(period=0))
    elif len(by_road):
        add_arrows(scene, plan, by_road, list(buyers))
        each_material = ["material"] if view.by_material else []
        scene.most_in_a_flow = peak_tonnes(all_by_road, [*ENDS, *each_period, *each_material])
    add_legs(scene, plan, tracks, flows)
    add_partners(scene, plan, tracks, flows)


def mark_changes(scene: Scene, before: Plan, plan: Plan, view: FlowView, edit: str) -> None:
    """Have the flows that an edit changed stand out for a moment. `edit` tells it from every other."""
    changed, ended = changed_pairs(before, plan, view.period, view.material)
    for flow in scene.flows:
        if (flow["from"], flow["to"]) in changed:
            flow["changed"] = True
    for stretch in scene.stretches:
        stretch["changed"] = not changed.isdisjoint(stretch.get("pairs", []))
    scene.ended = ended
    scene.edit = edit if changed or ended else None


def buyer_colours(plan: Plan, material: str | None = None) -> dict[str, str]:
    """For the biggest buyers. Colours go by the study's order, so that an edit which changes their ranks swaps none."""
    received = _bought(plan, plan.tables["flows"])
    if len(received) > len(BUYERS):
        received = _bought(plan, chosen_rows(plan.tables["flows"], None, material))
    biggest = set(received.index if len(received) <= len(BUYERS) else received.index[:_COLOURED_OF_MANY])
    return dict(zip((site for site in plan.study.sites if site in biggest), BUYERS, strict=False))


def _bought(plan: Plan, flows: pd.DataFrame) -> pd.Series:
    """What each site receives, the largest first. A terminal only passes it on, unless no other site receives any."""
    received = tonnes_at(flows, "to")
    bought = received.drop(plan.study.site_ids(TERMINAL), errors="ignore")
    return bought if len(bought) else received


def _weigh_sites(scene: Scene, flows: pd.DataFrame, buyers: dict[str, str], biggest: str, suppliers: pd.Series) -> None:
    """Sizes, tooltips, and the order in which sites are named: buyers, the biggest one's suppliers, then the rest."""
    shipped, received = (tonnes_at(flows, end).to_dict() for end in ENDS)
    its_suppliers = set(suppliers.index[:_NAMED_SUPPLIERS])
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
        if id == biggest and len(received) > 1:
            site["is_biggest_buyer"] = site["leads"] = site["framed"] = True
            site["remark"] = _("Biggest buyer: {tonnes} t").format(tonnes=_figure(received[id]))
            site["importance"] += 4
        elif id in buyers and id in received and received[id] >= shipped.get(id, 0):
            site["leads"] = True
            site["remark"] = f"{_figure(received[id])} t"
            site["importance"] += 2


def _colour_sites(scene: Scene, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    """A buyer has its colour, and a supplier a tint of its main buyer's, unless the site's state has coloured it."""
    pairs = pair_tonnes(flows)
    # The largest comes last, and stands.
    main_buyer = dict(sorted(sorted(pairs, reverse=True), key=pairs.__getitem__))
    tints = {buyer: shade(colour, 0.6) for buyer, colour in buyers.items()}
    for site in scene.sites:
        if colour := buyers.get(site["id"]):
            site |= {"fill": colour, "ink": shade(colour, _DARKER)}
        elif not site.get("has_state") and (tint := tints.get(main_buyer.get(site["id"], ""))):
            site["fill"] = tint
    scene.blank_kinds()


def _name_main_suppliers(scene: Scene, suppliers: pd.Series, colour: str | None) -> None:
    """The biggest buyer's say what they send it, in its colour: one in its own town has no arrow to show that."""
    main = _listed(suppliers).to_dict()
    if sum(main.values()) < _MAIN_SHARE * suppliers.sum():
        return
    for site in scene.sites:
        if site["id"] in main and "remark" not in site:
            site["remark"] = _("{tonnes} t to the biggest buyer").format(tonnes=_figure(main[site["id"]]))
            site["importance"] += 1.5
            if colour:
                site["ink"] = shade(colour, _DARKER)


def _add_buyer_key(scene: Scene, plan: Plan, flows: pd.DataFrame, buyers: dict[str, str]) -> None:
    names, received = site_names(plan.study), _bought(plan, flows)
    has_colour = received.index.isin(buyers)
    keys = [_flow_key(buyers[site], names[site], tonnes) for site, tonnes in received[has_colour].items()]
    if len(others := received[~has_colour]):
        label = _("Other buyers ({count})").format(count=number(len(others)))
        keys.append(_flow_key(OTHER_BUYERS, label, others.sum()))
    if len(passed_on := tonnes_at(flows[modes_of(flows) == ROAD], "to").drop(received.index, errors="ignore")):
        keys.append(_flow_key(OTHER_BUYERS, _("Passed on at terminals"), passed_on.sum()))
    scene.add_legend(_("Shipped to"), keys, first=True)


def _add_material_key(scene: Scene, plan: Plan, flows: pd.DataFrame) -> None:
    names, colours = material_names(plan.study), material_colours(plan.study)
    keys = [_flow_key(colours[one], names[one], tonnes) for one, tonnes in tonnes_at(flows, "material").items()]
    scene.add_legend(_("Shipped"), keys, first=True)


def _figure(tonnes: float) -> str:
    """Millions are rounded, to be read at a glance. Tooltips have every digit."""
    return short_number(tonnes) if tonnes >= 1e6 else number(tonnes)


def _flow_key(colour: str, label: str, tonnes: float) -> Key:
    return Key(colour=colour, width=6, label=label, amount=f"{_figure(tonnes)} t")


def _add_supplier_key(scene: Scene, plan: Plan, flows: pd.DataFrame, biggest: str, shipped: pd.Series) -> None:
    """The biggest buyer's main suppliers, after the key to the colours."""
    names = site_names(plan.study)
    named = _listed(shipped)
    keys = [Key(label=names[site], amount=f"{_figure(tonnes)} t") for site, tonnes in named.items()]
    tied = shipped[shipped.round() == round(shipped.iloc[0])]
    if len(tied) > len(named):
        # To name a few of these would be to rank them by the alphabet.
        kinds = {_(plan.study.schema.kind(plan.study.sites[site]["kind"]).label) for site in tied.index}
        text = _("{count} sites ({kinds}), {tonnes} t each")
        label = text.format(count=len(tied), kinds=", ".join(sorted(kinds)).lower(), tonnes=_figure(tied.iloc[0]))
        named, keys = tied, [Key(label=label, amount=f"{_figure(tied.sum())} t")]
    if len(rest := shipped.drop(named.index)):
        keys.append(Key(label=_("and {count} more").format(count=len(rest)), amount=f"{_figure(rest.sum())} t"))
    if flows["material"].nunique() > 1:
        keys.append(Key(label=_mix(plan, flows[flows["to"] == biggest])))
    scene.legend.insert(1, {"title": _("Who supplies {buyer}").format(buyer=names[biggest]), "items": keys})


def _mix(plan: Plan, flows: pd.DataFrame) -> str:
    """What some flows mostly carry."""
    names, tonnes = material_names(plan.study), tonnes_at(flows, "material")
    largest = [f"{names[str(one)]} ({_figure(amount)} t)" for one, amount in tonnes.items()]
    return _("It gets {materials}").format(materials=listed(largest, _LISTED_MATERIALS))


def _listed(shipped: pd.Series) -> pd.Series:
    """A single one is never left over, since to name it takes no more room than to count it."""
    return shipped if len(shipped) <= _LISTED_SUPPLIERS + 1 else shipped.iloc[:_LISTED_SUPPLIERS]
