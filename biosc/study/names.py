"""The names that people read in place of ids."""

from collections import Counter

from biosc.i18n import _
from biosc.study.study import Study


def names_of(study: Study, table: str) -> dict[str, str]:
    """A table's names by id. No two are the same: where they would be, each has its id beside it."""
    frame = study.tables[table]
    return _distinct(
        {id: " ".join(name.split()) or id for id, name in zip(frame["id"], frame["name"], strict=True) if id}
    )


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
