"""What a plan builds at each site, in words, and what the site is doing, as its colour."""

from biosc.analysis.shipments import chosen_rows
from biosc.i18n import _, listed, number
from biosc.maps.parts import Key
from biosc.maps.scene import Scene, rings_of
from biosc.models.registry import MODELS
from biosc.palette import DARK, DEMAND_MET, MAP_STATES, shade
from biosc.places.land import province_at
from biosc.planning.plan import Plan

_FEW_SITES = 10
_PROVINCE_OPACITY = 0.25


def add_demand_met(scene: Scene, plan: Plan, period: int | None, material: str | None) -> None:
    """Shade provinces by the share of demand met. With no material: those that have a least share to meet."""
    if (rows := plan.tables.get("demand_met")) is None:
        return
    rows = chosen_rows(rows, period, material)
    if not material and (rows["least_t"] > 0).any():
        rows = rows[rows["least_t"] > 0]
    sums = rows.groupby("site")[["sold_t", "demand_t"]].sum()
    percents = (100 * sums["sold_t"] / sums["demand_t"]).to_dict()
    classes = dict(zip((_("all of it"), "90–100%", "80–90%", _("under 80%")), DEMAND_MET, strict=True))
    shown: dict[str, str] = {}
    for site in scene.sites:
        if (percent := percents.get(site["id"])) is not None:
            label = list(classes)[sum(round(percent, 1) < edge for edge in (100, 90, 80))]
            site["tip"].append(_("Demand met: {percent}%").format(percent=number(percent)))
            row = plan.study.sites[site["id"]]
            is_province = plan.study.schema.kind(row["kind"]).is_province
            if is_province and (province := province_at(site["lat"], site["lon"], row["name"] or "")):
                scene.areas.append(
                    {
                        "rings": rings_of(province),
                        "colour": classes[label],
                        "opacity": _PROVINCE_OPACITY,
                        "outlined": True,
                    }
                )
                shown[label] = shade(classes[label], 1 - _PROVINCE_OPACITY)
            else:
                shown[label] = classes[label]
                site |= {"fill": classes[label], "has_state": True}
    scene.add_legend(_("Demand met"), [Key(colour=shown[label], label=label) for label in classes if label in shown])


def add_site_states(scene: Scene, plan: Plan, period: int | None) -> None:
    """With no period: the first thing that each site does, other than the first state, which is to do nothing."""
    if "states" not in plan.tables:
        return
    colours = dict(zip(MODELS[plan.model].result("states").by_name["state"].choices, MAP_STATES, strict=False))
    idle = next(iter(colours))
    rows = chosen_rows(plan.tables["states"], period, None)
    rows = rows.sort_values("state", key=lambda states: states == idle, kind="stable").drop_duplicates("site")
    states = dict(zip(rows["site"], rows["state"], strict=True))
    for site in scene.sites:
        if state := states.get(site["id"]):
            site |= {"fill": colours[state], "has_state": True}
            site["tip"].append(_(state))


def add_state_key(scene: Scene, plan: Plan) -> None:
    """The states whose colours still show, once the buyers have theirs."""
    if "states" in plan.tables:
        shown = {site["fill"]: site["shape"] for site in scene.sites if site.get("has_state")}
        states = zip(MODELS[plan.model].result("states").by_name["state"].choices, MAP_STATES, strict=False)
        items = [Key(shape=shown[fill], colour=fill, label=_(state)) for state, fill in states if fill in shown]
        scene.add_legend(_("In the plan"), items)


def add_builds(scene: Scene, plan: Plan, period: int | None) -> None:
    """What stands in a period or, with none, all that is ever built. The largest investment comes first."""
    if "builds" not in plan.tables:
        return
    builds, sites = plan.tables["builds"], {site["id"]: site for site in scene.sites}
    standing = builds[builds["period"] <= (period or len(plan.study.periods))]
    sums = standing.groupby(["site", "name", "unit"], as_index=False)[["count", "capacity", "investment_usd"]].sum()
    sums = sums[(sums["count"] > 0) & sums["site"].isin(sites)].sort_values("investment_usd", ascending=False)
    # What many sites have would only crowd the labels, so the legend says it once.
    carriers = sums["name"].value_counts()
    common = list(carriers.index[carriers > max(sums["site"].nunique() / 3, _FEW_SITES)])
    largest_usd = sums["investment_usd"].max() or 1
    for build in sums.to_dict("records"):
        site, count = sites[build["site"]], build["count"]
        if build["name"] not in common:
            site["built"].append(f"{count:g} × {build['name']}" if count > 1 else build["name"])
        capacity = number(build["capacity"], 0 if build["capacity"] >= 100 else 1)
        site["tip"].append(f"{count:g} × {build['name']}: {capacity} {_(build['unit'])}")
        site["importance"] += build["investment_usd"] / largest_usd
    if len(sums):
        scene.site_keys.append({"shape": "built", "colour": DARK, "label": _("Built")})
    if common:
        scene.site_keys.append({"label": _("Also at many sites: {names}").format(names=listed(common))})
