"""What proposing candidate sites needs to know of a network. A kind of site takes the technologies of that type."""

from biosc.models.common.auditing import sums
from biosc.models.common.base import Siting
from biosc.models.network.tables.materials import Supply
from biosc.models.network.tables.plants import Required, SiteOption, Technology
from biosc.study.rows import SiteId
from biosc.study.study import Study


def _supply_t(study: Study) -> dict[SiteId, float]:
    """Of all materials, in a mean year."""
    return sums((row.site, row.tonnes / len(study.periods)) for row in study.keyed(Supply).values())


def _can_build(study: Study, kind: str) -> bool:
    return any(technology.type == kind for technology in study.rows(Technology))


def _confined(study: Study, kind: str) -> Study:
    """An option for every site becomes one for each site of the kind, and for any where the plant is required."""
    types, options = {row.id: row.type for row in study.rows(Technology)}, study.tables["options"]
    stated = set(zip(options["site"], options["technology"], strict=True))
    general = [row for row in study.rows(SiteOption) if row.site is None and row.most != 0]
    general = [row for row in general if types.get(row.technology) == kind]
    if not general:
        return study
    copies = []
    for option in general:
        required = [row.site for row in study.rows(Required) if row.technology == option.technology]
        sites = [
            site for site in dict.fromkeys(study.site_ids(kind) + required) if (site, option.technology) not in stated
        ]
        copies += [options.loc[option.row].to_dict() | {"site": site} for site in sites]
    return study.with_table("options", options.drop([option.row for option in general])).with_rows("options", copies)


SITING = Siting(("plant", "depot"), _supply_t, _can_build, _confined)
