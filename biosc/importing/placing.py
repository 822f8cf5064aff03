"""Positions for the sites that a file gives only by their town."""

from collections.abc import Mapping

from biosc.errors import Problem
from biosc.i18n import _, fold, listed
from biosc.importing.choices import Point
from biosc.importing.matching import Listed
from biosc.importing.report import Report, Unplaced
from biosc.places.towns import Town, towns_named

APPROXIMATE = "approximate"


def place(sites: list[Listed], picked: Mapping[str, Point], report: Report) -> list[Listed]:
    """The sites that have a position, or can be given one. `picked` holds the user's, by `Unplaced.key`."""
    unplaced: dict[str, Unplaced] = {}
    renamed: dict[str, str] = {}
    placed = []
    for site in sites:
        if site.point or _stays(site):
            placed.append(site)
            continue
        town, province, country = (site.stated(role) for role in ("town", "province", "country"))
        key = "/".join(map(fold, (town or site.title, province, country)))
        options = towns_named(town, province, country) if town else []
        if key in picked:
            site.point = picked[key]
        elif len(options) == 1 and not options[0].unchecked:
            site.point = options[0].lat, options[0].lon
            renamed |= {} if options[0].exact else {town: options[0].label}
        elif site.own is None:
            question = unplaced.setdefault(key, Unplaced(key, town or site.title, province, country, options))
            question.sites.append(site.title)
            why = _why_not(town, options)
            report.left_out += [Problem(why, table=sheet.title, row=record.row) for sheet, record in site.rows]
            continue
        site.is_approximate = site.point is not None
        placed.append(site)
    report.unplaced += unplaced.values()
    if renamed:
        pairs = [f"{town} = {label}" for town, label in renamed.items()]
        report.warn(_("Towns found under another name: {towns}.").format(towns=listed(pairs)))
    return placed


def _stays(site: Listed) -> bool:
    """A site that the user has put in its true place is not sent back to the middle of its town."""
    if site.own is None:
        return False
    if site.own["lat"] is None and site.stated("town"):
        return False
    marks = (site.own.marks.get(axis) for axis in ("lat", "lon"))
    return not site.stated("town") or not all(mark and mark.name == APPROXIMATE for mark in marks)


def town_label(town: Town) -> str:
    """With its position, since namesakes may share a province."""
    return f"{town.label} ({town.lat:.2f}; {town.lon:.2f})"


def _why_not(town: str, options: list[Town]) -> str:
    if not town:
        return _("has no position, and names no site of the study.")
    if not options:
        return _("“{town}” is not among the towns that biosc knows. Give its position.").format(town=town[:60])
    labels = listed(list(map(town_label, options)), 6)
    if options[0].unchecked:
        text = _("biosc does not know “{region}”, so “{town}” may not be {options}. Give its position.")
        return text.format(region=options[0].unchecked, town=town, options=labels)
    return _("“{town}” could be any of: {options}. Give its position.").format(town=town, options=labels)
