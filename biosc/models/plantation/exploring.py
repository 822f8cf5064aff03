"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.common.base import Candidate, Tables, Uncertainty
from biosc.study.editing import with_values
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=("supply.tonnes", "regimes.dry_t_per_ha"),
    prices=("energy.heat_usd_per_mwh", "energy.power_usd_per_mwh", "supply.usd_per_t"),
    demand=("energy.most_heat_mwh", "markets.tonnes"),
    others=("technologies.investment_usd", "discount_rate"),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    builds = tables["builds"]
    for site in study.site_ids("plant_site"):
        built = set(builds.loc[builds["site"] == site, "technology"])
        options = {} if built else {"": _("Some plant")}
        options |= {id: row["name"] or id for id, row in study.keyed("technologies").items() if id not in built}
        for id, name in options.items():
            force = partial(with_values, table="choices", key={"site": site, "technology": id}, decision="force")
            yield Candidate(
                f"{site}/{id}".rstrip("/"), _("{plant} at {site}").format(plant=name, site=site), (site,), force
            )
    planted = set(tables["plantings"]["site"])
    for stand in study.site_ids("stand"):
        if stand not in planted:
            force = partial(with_values, table="stands", key={"site": stand}, must_plant=True)
            yield Candidate(stand, _("{site} is planted").format(site=stand), (stand,), force)
