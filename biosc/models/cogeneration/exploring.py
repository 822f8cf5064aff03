"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.cogeneration.outputs import Operation
from biosc.models.cogeneration.tables import BIO_POWER, Crop, Depot, DesignSettings, Mill, Technology
from biosc.models.common.base import Candidate, Uncertainty
from biosc.models.common.finance import Discounting
from biosc.models.common.haulage.tables import Band, SeasonSettings
from biosc.models.common.results import Tables, plan_rows
from biosc.study.editing import with_row
from biosc.study.rows import path_of
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=(path_of(Crop.tonnes),),
    prices=(path_of(SeasonSettings.fuel_usd_per_t), path_of(Band.usd_per_t_km)),
    demand=(path_of(DesignSettings.offseason_days),),
    others=(path_of(Technology.investment_usd_per_kw), path_of(Discounting.discount_rate)),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    """At each mill: the role, the technologies and the depots that the plan does not give it."""
    for mill in plan_rows(tables, Operation):
        site = mill.site
        if study.keyed(Technology)[mill.technology].role != BIO_POWER:
            label = _("{site} becomes a bio-power plant").format(site=site)
            force = partial(with_row, row=Mill(site=site, role=BIO_POWER, technology=None))
            yield Candidate(site, label, (site,), force)
        for technology in study.rows(Technology):
            if technology.id != mill.technology:
                yield _built(technology, Mill(site=site, role=None, technology=technology.id))
        for depot in study.rows(Depot):
            if depot.id != mill.depot:
                yield _built(depot, Mill(site=site, depot=depot.id))


def _built(what: Technology | Depot, choice: Mill) -> Candidate:
    label = _("{plant} at {site}").format(plant=what.name or what.id, site=choice.site)
    return Candidate(f"{choice.site}/{what.id}", label, (choice.site,), partial(with_row, row=choice))
