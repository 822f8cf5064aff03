"""The rail and river legs between a study's terminals: typed, or else along its lines. They are few, and not saved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np
import pandas as pd

from biosc.distance.leg_files import leg_map
from biosc.errors import InputError, Problem
from biosc.i18n import _, number
from biosc.places.measure import straight_km
from biosc.progress import Monitor
from biosc.roads.leg_map import REACH_KM, LegMap, Way
from biosc.study.legs import MODE_LABELS, RAIL, WATER, Leg, LegTerms, terminals_of, terms_for_leg
from biosc.study.names import listed_routes, listed_sites
from biosc.study.roads import TYPED
from biosc.study.study import Study

MOST_TERMINALS = 100
# A typed leg is doubted below this share of the straight line, and any leg over this many times it.
_LEAST_SHARE, _LARGE_DETOUR = 0.9, 3
_SLACK_KM = 10


@dataclass(frozen=True, eq=False)
class Legs:
    """The legs that can be used, with their km and their method, and the reasons to doubt them."""

    km: dict[Leg, float] = field(default_factory=dict)
    methods: dict[Leg, str] = field(default_factory=dict)
    # As (lat, lon), for those that the lines join.
    paths: dict[Leg, np.ndarray] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def legs_of(study: Study, monitor: Monitor) -> Legs:
    """Every two terminals of a mode have a leg, if it is typed or the lines join them, and it is not barred."""
    found = Legs()
    for mode in (RAIL, WATER):
        terminals = terminals_of(study, mode)
        if len(terminals) > MOST_TERMINALS:
            text = _("is over the limit of {limit} terminals of one mode.").format(limit=MOST_TERMINALS)
            raise InputError([Problem(text, table="terminals")])
        lines, notes = leg_map(study.roads, mode, monitor)
        if not terminals:
            continue
        points = study.positions(pd.Series(terminals, dtype=str))
        ways = lines.ways(points, monitor) if lines else {}
        for (start, origin), (end, destination) in permutations(enumerate(terminals), 2):
            _add(found, study, (origin, destination, mode), ways.get((start, end)))
        found.problems.extend([*_unserved(study, found, mode, lines), *notes])
    found.problems.extend(_doubts(study, found))
    return found


def _add(legs: Legs, study: Study, leg: Leg, way: Way | None) -> None:
    terms = terms_for_leg(study, leg)
    if terms and terms.barred:
        return
    if way:
        legs.km[leg], legs.methods[leg], legs.paths[leg] = way
    if terms and terms.km is not None:
        legs.km[leg], legs.methods[leg] = terms.km, TYPED


def _unserved(study: Study, legs: Legs, mode: str, lines: LegMap | None) -> Iterator[Problem]:
    """Terminals with no leg, and groups of terminals that the lines leave apart."""
    terminals, by_mode = terminals_of(study, mode), _(MODE_LABELS[mode])
    served = {site for origin, destination, its_mode in legs.km if its_mode == mode for site in (origin, destination)}
    alone = [site for site in terminals if site not in served]
    access_km = (
        lines.access_km(study.positions(pd.Series(alone, dtype=str))) if lines and alone else np.zeros(len(alone))
    )
    if far := [site for site, km in zip(alone, access_km, strict=True) if km > REACH_KM]:
        text = _("{mode}: over {km} km from any line, and so with no leg: {sites}. Move them, or type their distances.")
        yield Problem(
            text.format(mode=by_mode, km=REACH_KM, sites=listed_sites(study, far)), "warning", sites=tuple(far)
        )
    if alone := [site for site in alone if site not in far]:
        text = _("{mode}: no leg reaches {sites}. Add another terminal and the lines, or type a distance.")
        yield Problem(text.format(mode=by_mode, sites=listed_sites(study, alone)), "warning", sites=tuple(alone))
    apart = [
        (origin, destination)
        for origin, destination in permutations([site for site in terminals if site in served], 2)
        if origin < destination and lines and _is_missing(study, legs, (origin, destination, mode))
    ]
    if apart:
        text = _("{mode}: no line of one gauge joins {pairs}.") if mode == RAIL else _("{mode}: no line joins {pairs}.")
        yield Problem(text.format(mode=by_mode, pairs=listed_routes(study, apart, "–")), "warning")


def _is_missing(study: Study, legs: Legs, leg: Leg) -> bool:
    terms = terms_for_leg(study, leg)
    return leg not in legs.km and not (terms and terms.barred)


def _doubts(study: Study, legs: Legs) -> Iterator[Problem]:
    for row in study.rows(LegTerms) if "legs" in study.tables else ():
        ends = row.origin, row.destination
        if strangers := [site for site in ends if site not in terminals_of(study, row.mode)]:
            text = _("is not used: the table of terminals has no row of this mode for {sites}.")
            yield Problem(text.format(sites=listed_sites(study, strangers)), "warning", "legs", row.row, "mode", ends)
        elif row.moved and row.km is not None:
            text = _("A terminal has moved since this distance was typed. Check it, and untick “Site moved”.")
            yield Problem(text, "warning", "legs", row.row, "km", ends)
    for (origin, destination, mode), km in legs.km.items():
        if origin > destination and legs.km.get((destination, origin, mode)) == km:
            continue
        start, end = ((study.sites[site]["lat"], study.sites[site]["lon"]) for site in (origin, destination))
        (straight,) = straight_km(start, end)
        if straight and not _LEAST_SHARE * straight - _SLACK_KM <= km <= _LARGE_DETOUR * straight + _SLACK_KM:
            text = _("{mode}: {start} → {end} is {km} km, but they are {straight} km apart in a straight line.")
            figures = {"km": number(km), "straight": number(straight)}
            text = text.format(mode=_(MODE_LABELS[mode]), start=origin, end=destination, **figures)
            yield Problem(text, "warning", sites=(origin, destination))
