"""What the analyses vary in this model, and what they can force into a plan."""

from collections.abc import Iterator
from functools import partial

from biosc.i18n import _
from biosc.models.cogeneration.tables import BIO_POWER
from biosc.models.common.base import Candidate, Tables, Uncertainty
from biosc.study.editing import with_values
from biosc.study.study import Study

UNCERTAINTY = Uncertainty(
    supply=("supply.tonnes",),
    prices=("fuel_usd_per_t", "bands.usd_per_t_km"),
    demand=("offseason_days",),
    others=("technologies.investment_usd_per_kw", "discount_rate"),
)


def candidates(study: Study, tables: Tables) -> Iterator[Candidate]:
    technologies = study.keyed("technologies")
    for mill in tables["operation"].itertuples():
        edit = partial(with_values, table="mills", key={"site": mill.site})
        if technologies[mill.technology]["role"] != BIO_POWER:
            label = _("{site} becomes a bio-power plant").format(site=mill.site)
            yield Candidate(mill.site, label, (mill.site,), partial(edit, role=BIO_POWER, technology=""))
        for table, column, extra in (("technologies", "technology", {"role": ""}), ("depots", "depot", {})):
            for id, row in study.keyed(table).items():
                if id != getattr(mill, column):
                    label = _("{plant} at {site}").format(plant=row["name"] or id, site=mill.site)
                    yield Candidate(f"{mill.site}/{id}", label, (mill.site,), partial(edit, **{column: id}, **extra))
