"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.common.base import Candidate, Uncertainty
from biosc.models.common.results import Tables, plan_rows
from biosc.models.network.inputs import recipes_of
from biosc.models.network.outputs import Build, Screened
from biosc.models.network.routes import viable_plants
from biosc.models.network.tables.haulage import Truck
from biosc.models.network.tables.materials import Demand, Supply
from biosc.models.network.tables.plants import Overrule, Required, Technology, TechnologyId
from biosc.models.network.tables.settings import NetworkSettings
from biosc.study.editing import with_values
from biosc.study.rows import SiteId, cells_of, path_of
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=(path_of(Supply.tonnes),),
    prices=(path_of(Demand.usd_per_t), path_of(Supply.usd_per_t)),
    demand=(path_of(Demand.tonnes),),
    others=(
        path_of(Technology.usd_per_capacity),
        path_of(Truck.fuel_usd_per_l),
        path_of(Truck.usd_per_t_km),
        path_of(NetworkSettings.discount_rate),
    ),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    """Each plant and depot that could stand at a site, and in this plan does not."""
    recipes = recipes_of(study)
    built = {(build.site, build.technology) for build in plan_rows(tables, Build)}
    ruled_out = {row.technology for row in plan_rows(tables, Screened) if not row.in_network}
    ruled_out |= set(study.keyed(Overrule))
    for (site, id), terms in viable_plants(study, recipes, set(recipes)).items():
        if (site, id) not in built:
            label = _("{plant} at {site}").format(plant=terms.name, site=site)
            yield Candidate(f"{site}/{id}", label, (site,), partial(_required, site, id, id in ruled_out))


def _required(site: SiteId, technology: TechnologyId, is_ruled_out: bool, study: Study) -> Study:
    if is_ruled_out:
        route = cells_of(Overrule(technology=technology))
        study = with_values(study, "routes", route, **cells_of(Overrule(decision="use")))
    return with_values(study, "required", cells_of(Required(site=site, technology=technology)))
