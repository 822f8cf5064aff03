"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.common.base import Candidate, Tables, Uncertainty
from biosc.models.network.inputs import recipes_of
from biosc.models.network.network import viable_plants
from biosc.study.editing import with_values
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=("supply.tonnes",),
    prices=("demand.usd_per_t", "supply.usd_per_t"),
    demand=("demand.tonnes",),
    others=("technologies.usd_per_capacity", "trucks.fuel_usd_per_l", "discount_rate"),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    recipes, screened = recipes_of(study, ""), tables["screening"]
    built = set(zip(tables["builds"]["site"], tables["builds"]["technology"], strict=True))
    ruled_out = set(screened.loc[~screened["in_network"], "technology"]) | set(study.keyed("routes"))
    for (site, id), terms in viable_plants(study, recipes, set(recipes)).items():
        if (site, id) not in built:
            label = _("{plant} at {site}").format(plant=terms["name"] or id, site=site)
            yield Candidate(f"{site}/{id}", label, (site,), partial(_required, site, id, id in ruled_out))


def _required(site: str, technology: str, overrule: bool, study: Study) -> Study:
    study = with_values(study, "routes", {"technology": technology}, decision="use") if overrule else study
    return with_values(study, "required", {"site": site, "technology": technology})
