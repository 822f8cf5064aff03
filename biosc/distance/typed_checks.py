"""Reasons to doubt the distances that a user typed."""

from collections.abc import Iterator, Mapping

import pandas as pd

from biosc.distance.pairs import ENDS, is_among, pair_warning, with_straight_km
from biosc.distance.stored import stored
from biosc.errors import Problem
from biosc.i18n import _, number
from biosc.study.study import Study

# Below these, a difference is within what rounding and a site's uncertain position explain.
_SLACK_SHARE = 0.1
_SLACK_KM = 2
# A road is seldom this much longer than the straight line. A lost decimal mark makes it ten times as long.
_ODD_DETOUR = 4
_ODD_DETOUR_KM = 20
# Metres make it a thousand times as long. Sites nearer than this may only share a town's position.
_METRES_DETOUR = 500
_APART_KM = 0.5
_MOST_LISTED = 20


def check_typed(study: Study) -> Iterator[Problem]:
    """Warnings of typed distances that have lapsed, look like metres, or fit neither the map nor each other."""
    table = stored(study)
    if not table.is_typed.any():
        return
    held = with_straight_km(study, table.typed)
    lapsed = table.lapsed[~is_among(table.lapsed, held)]
    if len(lapsed):
        yield pair_warning(study, _("A site has moved, so the roads replace the typed distance for {pairs}."), lapsed)
    in_metres = (held["km"] > _METRES_DETOUR * held["straight_km"]) & (held["straight_km"] > _APART_KM)
    if in_metres.any():
        text = _("These distances look like metres, but count as km: {pairs}. Divide them by 1,000.")
        yield pair_warning(study, text, held[in_metres])
    yield from _largest_doubts(study, held[~in_metres])


def _largest_doubts(study: Study, typed: pd.DataFrame) -> Iterator[Problem]:
    km_of = typed.set_index(ENDS)["km"].to_dict()
    found = []
    for row, start, end, km, straight_km in typed[[*ENDS, "km", "straight_km"]].itertuples(name=None):
        names = {"start": _title(study, start), "end": _title(study, end)}
        for size, text in _doubts(names, km, straight_km, km_of.get((end, start), km), km_of[start, end]):
            found.append((size, Problem(text, "warning", "distances", row, "km", (start, end))))
    found.sort(key=lambda doubt: -doubt[0])
    yield from (problem for _size, problem in found[:_MOST_LISTED])
    if len(found) > _MOST_LISTED:
        text = _("has {count} more doubtful distances, all smaller.").format(count=len(found) - _MOST_LISTED)
        yield Problem(text, "warning", "distances")


def _title(study: Study, site: str) -> str:
    name = study.site(site).name
    return f"{name} ({site})" if name else site


def _doubts(
    names: Mapping[str, str], km: float, straight_km: float, back_km: float, later_km: float
) -> Iterator[tuple[float, str]]:
    """Each doubt about one row, with its size in km."""
    too_short = km < straight_km - _slack_km(straight_km)
    too_long = km > max(_ODD_DETOUR * straight_km, straight_km + _ODD_DETOUR_KM) and straight_km > _APART_KM
    if too_short or too_long:
        text = _("{start} → {end} is typed as {km:g} km, but they are {straight} km apart in a straight line.")
        yield abs(straight_km - km), text.format(km=km, straight=number(straight_km), **names)
    if back_km - km > _slack_km(km):
        text = _("{start} → {end} is typed as {km:g} km, but the way back as {back:g} km.")
        yield back_km - km, text.format(km=km, back=back_km, **names)
    if abs(later_km - km) > 0:
        text = _("{start} → {end} is typed twice. The later row holds: {km:g} km.")
        yield abs(later_km - km), text.format(km=later_km, **names)


def _slack_km(km: float) -> float:
    return max(_SLACK_SHARE * km, _SLACK_KM)
