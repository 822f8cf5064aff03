"""Sites with no position. A study can be solved with them where their links are typed, but it cannot be mapped."""

from biosc.errors import InputError, Problem
from biosc.i18n import _
from biosc.study.names import listed_sites
from biosc.study.roads import TYPED
from biosc.study.study import Study


def unplaced_sites(study: Study) -> list[str]:
    """Those that are on, and have neither coordinate."""
    return [id for id, site in study.sites.items() if site["lat"] is None and site["lon"] is None]


def placed_sites(study: Study) -> list[str]:
    """The others that are on."""
    unplaced = set(unplaced_sites(study))
    return [id for id in study.sites if id not in unplaced]


def excused_rows(study: Study) -> set[int]:
    """The rows of the sites that need no position to be solved: each has a typed distance, or a lane with a tariff."""
    if not (unplaced := unplaced_sites(study)):
        return set()
    distances = study.tables["distances"]
    links = [distances[distances["method"].isin(["", TYPED])]]
    if (lanes := study.tables.get("lanes")) is not None and "usd_per_t" in lanes:
        links.append(lanes[lanes["usd_per_t"].notna()])
    linked = {site for rows in links for end in ("from", "to") for site in rows[end].unique()}
    return {study.sites[site]["row"] for site in unplaced if site in linked}


def require_positions(study: Study) -> None:
    """For whatever draws a map, or measures from a new place."""
    if unplaced := unplaced_sites(study):
        text = _("A map needs the position of every site. These have none: {sites}.")
        raise InputError(
            [Problem(text.format(sites=listed_sites(study, unplaced)), table="sites", sites=tuple(unplaced))]
        )
