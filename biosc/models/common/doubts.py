"""Warnings that all models share, of inputs that give an empty or a free plan and break no rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from biosc.errors import Problem
from biosc.i18n import _, listed
from biosc.models.common.base import Pair
from biosc.study.names import listed_sites, thing_names
from biosc.study.rows import field_of
from biosc.study.study import Study

# A site, and the id of a material; that is empty where the model has only one.
Holding = tuple[str, str]
_MOST_ROUTES = 5


def unreached_demand(study: Study, table: str, places: Iterable[Holding]) -> Iterator[Problem]:
    """One warning for each material that some sites want and cannot get."""
    return _by_material(study, _("Nothing can reach the demand of {sites}, so it goes unmet."), table, places)


def unused_supply(study: Study, table: str, places: Iterable[Holding]) -> Iterator[Problem]:
    """One warning for each material that some sites have and nobody can use."""
    return _by_material(study, _("Nothing within reach can use the supply of {sites}."), table, places)


def _by_material(study: Study, text: str, table: str, places: Iterable[Holding]) -> Iterator[Problem]:
    sites_of = defaultdict(list)
    for site, material in dict.fromkeys(places):
        sites_of[material].append(site)
    for material, sites in sites_of.items():
        named = listed_sites(study, sites) + (f" ({thing_names(study).get(material, material)})" if material else "")
        yield Problem(text.format(sites=named), "warning", table, sites=tuple(sites))


def free_haulage(rate: object, row_numbers: Iterable[int | None]) -> Iterator[Problem]:
    """For the rows in which a column, such as `Band.usd_per_t_km`, is zero."""
    table, column = field_of(rate)
    text = _("is zero, so this haulage costs nothing at any distance.")
    for number in sorted(set(filter(None, row_numbers))):
        yield Problem(text, "warning", table, number, column.name)


def moved_tariffs(table: str, moved: Sequence[Pair]) -> Iterator[Problem]:
    """For the routes whose tariff is still used though a site of theirs has moved."""
    if moved:
        text = _("A site has moved, but the tariff of {routes} is still used. Check it, then untick “Site moved”.")
        yield Problem(text.format(routes=routes_text(moved)), "warning", table, sites=ends_of(moved))


def routes_text(pairs: Iterable[Pair]) -> str:
    """The first few, as in “W1 → P2”."""
    return listed([f"{start} → {end}" for start, end in dict.fromkeys(pairs)], _MOST_ROUTES)


def ends_of(pairs: Sequence[Pair]) -> tuple[str, ...]:
    """The sites of some routes, each once."""
    return tuple(dict.fromkeys(site for pair in pairs for site in pair))
