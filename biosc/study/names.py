"""The names that people read in place of ids."""

from collections import Counter
from collections.abc import Iterable

from biosc.i18n import _, listed
from biosc.study.study import Study

_MOST_ROUTES = 3


def names_of(study: Study, table: str) -> dict[str, str]:
    """A table's names by id. No two are the same: where they would be, each has its id beside it."""
    frame = study.tables[table]
    rows = zip(frame["id"].tolist(), frame["name"].tolist(), strict=True)
    return _distinct({id: " ".join(name.split()) or id for id, name in rows if id})


def listed_sites(study: Study, sites: Iterable[str]) -> str:
    """The first few of some sites, by name, for a message."""
    names = names_of(study, "sites")
    return listed([names.get(site, site) for site in sites])


def listed_routes(study: Study, pairs: Iterable[tuple[str, str]], between: str = "→") -> str:
    """The first few of some pairs of sites, by name, as in “Mill → Port, Farm → Mill”."""
    names = names_of(study, "sites")
    routes = [f"{names.get(start, start)} {between} {names.get(end, end)}" for start, end in dict.fromkeys(pairs)]
    return listed(routes, _MOST_ROUTES)


def thing_names(study: Study) -> dict[str, str]:
    """The names of the materials, the technologies and all else that has an id, but for the sites."""
    names: dict[str, str] = {}
    for table in reversed(study.schema.tables):
        if table.name != "sites" and {"id", "name"} <= table.by_name.keys():
            names |= names_of(study, table.name)
    return _distinct(names | {id: _(label) for id, label in study.schema.materials.items()})


def _distinct(names: dict[str, str]) -> dict[str, str]:
    bearers = Counter(name.casefold() for name in names.values())
    if len(bearers) == len(names):
        return names
    told_apart = {id: name if bearers[name.casefold()] == 1 else f"{name} ({id})" for id, name in names.items()}
    if len(set(told_apart.values())) == len(names):
        return told_apart
    # Someone's name reads like another's name and id.
    return {id: f"{name} ({id})" for id, name in names.items()}
