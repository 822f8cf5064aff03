"""What a hedged design builds that today's does not, and what it leaves out."""

from collections import defaultdict

from biosc.analysis.hedging.tables import Built
from biosc.analysis.result import Analysis
from biosc.i18n import _, number
from biosc.maps.analysis_maps import GAINED, LOST
from biosc.maps.parts import Key
from biosc.maps.scene import Scene, box_of
from biosc.models.common.results import plan_rows
from biosc.palette import CATEGORIES, GREY
from biosc.words.plans import signed

_CHANGED = CATEGORIES[1]
# A size that differs by less is the same to a planner.
_SAME_SIZE = 0.02
_MOST_ON_A_LABEL = 2


def add_design_changes(scene: Scene, found: Analysis) -> None:
    """Each site takes the colour of its difference, and is labelled with it."""
    by_item: dict[str, dict[str, list[Built]]] = defaultdict(lambda: defaultdict(list))
    for one in plan_rows(found.tables, Built):
        by_item[one.site or ""][one.what].append(one)
    labels = {
        GAINED: _("More than today's design"),
        LOST: _("Less than today's design"),
        _CHANGED: _("Other than today's design"),
        GREY: _("The same in both"),
    }
    shown, changed = set(), []
    for site in scene.sites:
        changes = [change for what, rows in by_item[site["id"]].items() if (change := _change(what, rows))]
        colours = {colour for colour, _text in changes}
        site["faint"] = not by_item[site["id"]]
        if site["faint"]:
            continue
        site["fill"] = _CHANGED if len(colours) > 1 else next(iter(colours), GREY)
        site["has_state"] = True
        shown.add(site["fill"])
        if changes:
            texts = [text for _colour, text in changes]
            site["tip"] += texts
            site["remark"] = "; ".join(texts[:_MOST_ON_A_LABEL]) + ("; …" if texts[_MOST_ON_A_LABEL:] else "")
            site["ink"], site["importance"] = site["fill"], site["importance"] + len(scene.sites)
            changed.append((site["lat"], site["lon"]))
    scene.blank_kinds()
    keys = [Key(shape="circle", colour=colour, label=label) for colour, label in labels.items() if colour in shown]
    scene.add_legend(_("Hedged design"), keys, first=True)
    scene.subject = box_of(changed) if len(changed) > 1 else None


def _change(what: str, years: list[Built]) -> tuple[str, str] | None:
    """The colour and the words for one thing at one site. None if both designs have it alike."""
    more = sum(one.count - one.base_count for one in years)
    size, size_today = sum(one.capacity or 0 for one in years), sum(one.base_capacity or 0 for one in years)
    if more:
        return GAINED if more > 0 else LOST, f"{signed(more)} {what}"
    if abs(size - size_today) > _SAME_SIZE * size_today > 0:
        text = _("{what}: size {percent}%").format(what=what, percent=signed(100 * (size / size_today - 1)))
        return GAINED if size > size_today else LOST, text
    if any(one.count != one.base_count for one in years):
        first = min(one.year or 0 for one in years if one.count)
        return _CHANGED, _("{what} in year {year}").format(what=what, year=number(first))
    return None
