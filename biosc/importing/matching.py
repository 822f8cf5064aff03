"""Which site each row is about: one that the study has, one met earlier in the file, or a new one."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from biosc.i18n import _, listed
from biosc.importing.choices import Point
from biosc.importing.kinds import kind_named, kinds_taking, likeliest_kind, takes
from biosc.importing.records import Record
from biosc.importing.report import Report
from biosc.importing.sheets import Sheet
from biosc.importing.targets import Target
from biosc.study.draft import Draft, MarkedRow
from biosc.study.references import spelling_of

# Degrees. Rows with one name that are closer than about 100 m are about one site.
_SAME_SPOT = 0.001


@dataclass(eq=False)
class Listed:
    """A site of the file, with all the rows about it. `own` is its row in the study, if it has one."""

    rows: list[tuple[Sheet, Record]] = field(default_factory=list)
    own: MarkedRow | None = None
    id: str = ""
    kind: str = ""
    point: Point | None = None
    is_approximate: bool = False

    def stated(self, role: str) -> str:
        return next((text for _sheet, record in self.rows if (text := getattr(record, role))), "")

    @property
    def name(self) -> str:
        """A site that has only its town goes by the town's name."""
        return self.stated("name") or ("" if self.stated("id") else self.stated("town") or self.stated("province"))

    @property
    def title(self) -> str:
        return self.name or self.stated("id") or self.id

    @property
    def quantities(self) -> list[tuple[Target, ...]]:
        """The likely targets of each column in which it has a figure."""
        figures = (figure for _sheet, record in self.rows for figure in record.figures)
        return list(dict.fromkeys(figure.meaning.targets for figure in figures if figure.value is not None))


def gather(model: str, sheets: list[Sheet]) -> list[Listed]:
    """The file's sites. Rows that have a position come first, so that the others can join them."""
    rows = [(sheet, record) for sheet in sheets for record in sheet.records]
    known: dict[object, list[Listed]] = defaultdict(list)
    sites = []
    for sheet, record in sorted(rows, key=lambda one: one[1].point is None):
        keys = _keys(record)
        site = next((one for key in keys for one in known[key] if _is_same(model, one, sheet, record)), None)
        if site is None:
            site = Listed(point=record.point)
            sites.append(site)
            for key in [*keys, *(spelling_of(text) for text in (record.id, record.name) if text)]:
                known[key].append(site)
        site.rows.append((sheet, record))
    return sites


def _keys(record: Record) -> list[object]:
    """Where to look for a row's site. A position is part of the key, so that namesakes cost no search."""
    words = [spelling_of(text) for text in (record.id, record.name) if text] or [spelling_of(record.title)]
    if record.point is None:
        return list(words)
    spot = tuple(round(degrees / _SAME_SPOT) for degrees in record.point)
    by_id = [words[0]] if record.id else []
    return [*by_id, *((word, spot) for word in words)]


def _is_same(model: str, site: Listed, sheet: Sheet, record: Record) -> bool:
    first_sheet, first = site.rows[0]
    if record.point and first.point and math.dist(record.point, first.point) > 2 * _SAME_SPOT:
        return False
    for role in ("id", "town", "province"):
        ours, theirs = getattr(record, role), getattr(first, role)
        if ours and theirs and spelling_of(ours) != spelling_of(theirs):
            return False
    if sheet is first_sheet:
        return not (record.kind and first.kind) or kind_named(model, record.kind) == kind_named(model, first.kind)
    # A firm may be listed as a sawmill on one sheet, and as a buyer on another.
    return bool(set(_possible_kinds(model, site)) & set(_possible_kinds(model, Listed([(sheet, record)]))))


def _told_kind(model: str, site: Listed) -> str:
    chosen = next((sheet.choices.kind for sheet, _record in site.rows if sheet.choices.kind), "")
    return kind_named(model, site.stated("kind")) or chosen


def _possible_kinds(model: str, site: Listed) -> list[str]:
    told = _told_kind(model, site)
    return [told] if told else kinds_taking(model, site.quantities)


def match(draft: Draft, sites: list[Listed]) -> None:
    """Pair the file's sites with the study's: by id, then by name, and then, for a nameless one, by its spot."""
    by_id: dict[object, list[MarkedRow]] = defaultdict(list)
    by_name: dict[object, list[MarkedRow]] = defaultdict(list)
    for row in draft.rows("sites"):
        by_id[spelling_of(row["id"] or "")].append(row)
        by_name[spelling_of(row["name"] or "")].append(row)
        by_name[_spot_of((row["lat"] or 0, row["lon"] or 0))].append(row)
    taken: set[MarkedRow] = set()

    def pair(site: Listed, candidates: list[MarkedRow]) -> None:
        free = [row for row in candidates if row not in taken and _can_be(draft, site, row)]
        if site.own is None and free:
            site.own = min(free, key=lambda row: math.dist(site.point or (0, 0), (row["lat"] or 0, row["lon"] or 0)))
            taken.add(site.own)

    for site in sites:
        pair(site, by_id[spelling_of(site.stated("id"))] if site.stated("id") else [])
    # A site that has not moved is paired before a namesake that has.
    for site in sites:
        here = by_name[_spot_of(site.point)] if site.point else []
        pair(site, [row for row in here if not site.title or spelling_of(row["name"] or "") == spelling_of(site.name)])
    for site in sites:
        if site.own is None and site.name:
            pair(site, by_name[spelling_of(site.name)] or by_id[spelling_of(site.name)])


def _spot_of(point: Point) -> Point:
    return round(point[0], 5), round(point[1], 5)


def _can_be(draft: Draft, site: Listed, row: MarkedRow) -> bool:
    model, kind = draft.base.model, row["kind"]
    if stated := kind_named(model, site.stated("kind")):
        return kind == stated or kind in draft.base.schema.kind(stated).becomes
    quantities = site.quantities
    return not quantities or any(takes(model, target, kind) for targets in quantities for target in targets)


def decide_kinds(draft: Draft, sites: list[Listed], report: Report) -> None:
    """A kind that is stated or chosen wins. A site that the study has keeps its own unless its row states another."""
    schema, model = draft.base.schema, draft.base.model
    guessed: dict[tuple[str, str], list[str]] = defaultdict(list)
    likeliest: dict[object, tuple[str, bool]] = {}
    for site in sites:
        sheet, record = site.rows[0]
        own = site.own["kind"] if site.own else ""
        site.kind = kind_named(model, site.stated("kind")) or own or _told_kind(model, site)
        if site.kind:
            continue
        quantities = site.quantities
        has_area = record.outline is not None or any(one[0].table.name == "sites" for one in quantities)
        clues = sheet, tuple(quantities), has_area, kind_named(model, site.name)
        if clues not in likeliest:
            possible = _kinds_named_by_sheet(model, sheet, quantities) or kinds_taking(model, quantities)
            likeliest[clues] = likeliest_kind(model, possible, [*sheet.hints, site.name], has_area)
        site.kind, is_sure = likeliest[clues]
        if not is_sure or site.stated("kind"):
            guessed[sheet.title, site.kind].append(site.title or str(record.row))
    for (title, kind), names in guessed.items():
        text = _("tells no kind that this study knows for {sites}, so they were taken as: {kind}.")
        report.warn(text.format(sites=listed(names, 4), kind=_(schema.kind(kind).label)), title)


def _kinds_named_by_sheet(model: str, sheet: Sheet, quantities: list[tuple[Target, ...]]) -> list[str]:
    """A list of `Aserraderos` with their tonnes is of sawmills, even beside a price that only a buyer could take."""
    amounts = [targets for targets in quantities if targets[0].is_amount]
    names = [meaning.heading for meaning in sheet.meanings if meaning.role == "name"]
    named = [kind_named(model, text) for text in (*names, sheet.title)]
    return [kind for kind in kinds_taking(model, amounts) if kind in named] if amounts else []
