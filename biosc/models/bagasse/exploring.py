"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.bagasse.outputs import Flow
from biosc.models.bagasse.province import pairs
from biosc.models.bagasse.starting import starting_rows
from biosc.models.bagasse.tables import BIO_POWER, TRIBUTARY, Assignment, BagasseSettings, Mill, Plant
from biosc.models.common.base import Candidate, Uncertainty
from biosc.models.common.haulage.tables import Quote, SeasonSettings
from biosc.models.common.results import Tables, plan_rows
from biosc.study.editing import with_row, with_starting_rows
from biosc.study.rows import SiteId, path_of
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=(path_of(Mill.cane_t),),
    prices=(path_of(Quote.usd_per_t), path_of(SeasonSettings.fuel_usd_per_t)),
    demand=(path_of(Plant.demand_t),),
    others=(path_of(BagasseSettings.bagasse_per_t_cane), path_of(BagasseSettings.steam_per_t_cane)),
    shortfalls=("short_t",),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    """Each assignment that the plan does not make, and each tributary as a plant."""
    used = {(flow.origin, flow.destination) for flow in plan_rows(tables, Flow)}
    for tributary, plant in pairs(study):
        if (tributary, plant) not in used:
            label = _("{supplier} supplies {buyer}").format(supplier=tributary, buyer=plant)
            force = partial(with_row, row=Assignment(origin=tributary, destination=plant))
            yield Candidate(f"{tributary}/{plant}", label, (tributary, plant), force)
    for site in study.site_ids(TRIBUTARY):
        label = _("{site} becomes a bio-power plant, investment apart").format(site=site)
        yield Candidate(site, label, (site,), partial(_as_a_plant, site))


def _as_a_plant(site: SiteId, study: Study) -> Study:
    turned = study.with_site(site, kind=BIO_POWER)
    return with_starting_rows(turned, [turned.sites[site]], starting_rows)
