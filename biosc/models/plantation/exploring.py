"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.common.auditing import sums
from biosc.models.common.base import Candidate, Siting, Uncertainty
from biosc.models.common.finance import Discounting
from biosc.models.common.results import Build, Tables, plan_rows
from biosc.models.plantation.outputs import Planted
from biosc.models.plantation.region import plantings_of
from biosc.models.plantation.tables import (
    PLANT_SITE,
    STAND,
    Choice,
    EnergyTerms,
    Market,
    Material,
    Regime,
    Stand,
    Supply,
    Technology,
)
from biosc.study.editing import with_row
from biosc.study.rows import path_of
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=(path_of(Supply.tonnes), path_of(Regime.dry_t_per_ha)),
    prices=(path_of(EnergyTerms.heat_usd_per_mwh), path_of(EnergyTerms.power_usd_per_mwh), path_of(Supply.usd_per_t)),
    demand=(path_of(EnergyTerms.most_heat_mwh), path_of(Market.tonnes)),
    others=(path_of(Technology.investment_usd), path_of(Discounting.discount_rate)),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    """Each plant that the plan does not build, and each stand that it does not plant."""
    builds = plan_rows(tables, Build)
    for site in study.site_ids(PLANT_SITE):
        built = {build.technology for build in builds if build.site == site}
        names = {} if built else {"": _("Some plant")}
        names |= {plant.id: plant.name or plant.id for plant in study.rows(Technology) if plant.id not in built}
        for technology, name in names.items():
            force = partial(with_row, row=Choice(site=site, technology=technology, decision="force"))
            label = _("{plant} at {site}").format(plant=name, site=site)
            yield Candidate(f"{site}/{technology}".rstrip("/"), label, (site,), force)
    planted = {planting.site for planting in plan_rows(tables, Planted)}
    for stand in study.site_ids(STAND):
        if stand not in planted:
            force = partial(with_row, row=Stand(site=stand, must_plant=True))
            yield Candidate(stand, _("{site} is planted").format(site=stand), (stand,), force)


def _supply_t(study: Study) -> dict[str, float]:
    """In a mean year, as hauled: the sawmills' by-products, and each stand under the regime that yields most."""
    tonnes = sums((row.site, row.tonnes) for row in study.keyed(Supply).values())
    for stand in study.site_ids(STAND):
        for planting in plantings_of(study, stand):
            dry_share = 1 - study.keyed(Material)[planting.regime.material].moisture_wet
            tonnes[stand] = max(tonnes[stand], sum(planting.dry_t.values()) / dry_share)
    return {site: total_t / len(study.periods) for site, total_t in tonnes.items()}


SITING = Siting(kinds=(PLANT_SITE,), supply_t=_supply_t)
