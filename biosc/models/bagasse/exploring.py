"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.bagasse.province import pairs
from biosc.models.bagasse.starting import starting_rows
from biosc.models.base import Candidate, Tables, Uncertainty
from biosc.study.editing import with_starting_rows, with_values
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=("mills.cane_t",),
    prices=("tariffs.usd_per_t", "fuel_usd_per_t"),
    demand=("plants.demand_t",),
    others=("bagasse_per_t_cane", "steam_per_t_cane"),
    shortfalls=("short_t",),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    used = set(zip(tables["flows"]["from"], tables["flows"]["to"], strict=True))
    for tributary, plant in pairs(study):
        if (tributary, plant) not in used:
            label = _("{supplier} supplies {buyer}").format(supplier=tributary, buyer=plant)
            force = partial(with_values, table="assignments", key={"from": tributary}, to=plant)
            yield Candidate(f"{tributary}/{plant}", label, (tributary, plant), force)
    for site in study.site_ids("tributary"):
        label = _("{site} becomes a bio-power plant, investment apart").format(site=site)
        yield Candidate(site, label, (site,), partial(_as_a_plant, site))


def _as_a_plant(site: str, study: Study) -> Study:
    turned = study.with_site(site, kind="bio_power")
    return with_starting_rows(turned, [turned.sites[site]], starting_rows)
