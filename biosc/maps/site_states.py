"""What a plan builds at each site, as badges, and what the site is doing, as its colour."""

from itertools import count, product
from string import ascii_uppercase

from biosc.i18n import _, number
from biosc.maps.scene import Scene, rings_of
from biosc.models.registry import MODELS
from biosc.palette import DEMAND_MET, STATES, colours_for
from biosc.places.land import province_at
from biosc.planning.plan import Plan


def add_demand_met(scene: Scene, plan: Plan, period: int | None, material: str | None) -> None:
    """Shade provinces by the share of demand met. With no material: those that have a least share to meet."""
    if (rows := plan.tables.get("demand_met")) is None:
        return
    rows = rows[(rows["period"] == period) | (period is None)]
    rows = (
        rows[rows["material"] == material] if material else rows[(rows["least_t"] > 0) | (rows["least_t"] == 0).all()]
    )
    sums = rows.groupby("site")[["sold_t", "demand_t"]].sum()
    classes = dict(zip((_("all of it"), "90–100%", "80–90%", _("under 80%")), DEMAND_MET, strict=True))
    shown = set()
    for site in scene.sites:
        if site["id"] in sums.index:
            percent = 100 * sums["sold_t"][site["id"]] / sums["demand_t"][site["id"]]
            label = list(classes)[sum(round(percent, 1) < edge for edge in (100, 90, 80))]
            shown.add(label)
            site["tip"].append(_("Demand met: {percent}%").format(percent=number(percent)))
            row = plan.study.sites[site["id"]]
            is_province = plan.study.schema.kind(row["kind"]).is_province
            if is_province and (province := province_at(site["lat"], site["lon"], row["name"] or "")):
                scene.areas.append(
                    {"rings": rings_of(province), "colour": classes[label], "opacity": 0.4, "outlined": True}
                )
            else:
                site["fill"] = classes[label]
    scene.add_legend(
        _("Demand met"), [{"colour": colour, "label": label} for label, colour in classes.items() if label in shown]
    )


def add_site_states(scene: Scene, plan: Plan, period: int | None) -> None:
    """With no period: all that is ever built, and the first thing that each site does."""
    sites = {site["id"]: site for site in scene.sites}
    if "states" in plan.tables:
        colours = dict(zip(MODELS[plan.model].result("states").by_name["state"].choices, STATES, strict=False))
        rows = plan.tables["states"]
        rows = rows[(rows["period"] == period) | (period is None)]
        rows = rows.sort_values(
            "state", key=lambda states: states == next(iter(colours)), kind="stable"
        ).drop_duplicates("site")
        for row in rows[rows["site"].isin(sites)].itertuples():
            sites[row.site]["fill"] = colours[row.state]
            sites[row.site]["tip"].append(_(row.state))
        shown = set(rows["state"])
        scene.add_legend(_("In the plan"), [{"colour": colours[s], "label": _(s)} for s in colours if s in shown])
    if "builds" in plan.tables:
        builds = plan.tables["builds"]
        colours = colours_for(builds["name"].unique())
        codes = ("".join(letters) for length in count(1) for letters in product(ascii_uppercase, repeat=length))
        letters = dict(zip(colours, codes, strict=False))
        standing = builds[builds["period"] <= (period or len(plan.study.periods))]
        for (site, name, unit), sums in (
            standing.groupby(["site", "name", "unit"], sort=False)[["count", "capacity"]].sum().iterrows()
        ):
            if site in sites and sums["count"]:
                times = f"{sums['count']:g}" if sums["count"] > 1 else ""
                sites[site]["badges"].append({"name": name, "colour": colours[name], "text": times + letters[name]})
                capacity = number(sums["capacity"], 0 if sums["capacity"] >= 100 else 1)
                sites[site]["tip"].append(f"{sums['count']:g} × {name}: {capacity} {_(unit)}")
        names = standing["name"].unique()
        scene.add_legend(
            _("Built"), [{"badge": letters[name], "colour": colours[name], "label": name} for name in names]
        )
