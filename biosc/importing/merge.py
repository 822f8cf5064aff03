"""The one path from the sheets of a file to a study that holds them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from biosc.distance.checks import check_positions
from biosc.errors import InputError
from biosc.i18n import _
from biosc.importing.changes import changes_in
from biosc.importing.choices import SITES, UNUSED, Point
from biosc.importing.converting import Converter, Value
from biosc.importing.matching import Listed, decide_kinds, gather, match
from biosc.importing.materials import Materials
from biosc.importing.picking import refuse_many_sites
from biosc.importing.placing import APPROXIMATE, place
from biosc.importing.quantities import Filler, Filling, name_materials
from biosc.importing.report import Arrival, Report
from biosc.importing.sheets import Sheet
from biosc.importing.sites import unique_ids
from biosc.importing.timeline import Timeline
from biosc.importing.whole_tables import with_whole_table
from biosc.models.common.importing import feeder_id
from biosc.models.registry import MODELS
from biosc.study.draft import Draft, MarkedRow
from biosc.study.editing import free_ids
from biosc.study.marks import Mark
from biosc.study.study import Study


@dataclass(frozen=True, eq=False)
class Outcome:
    """While the report has `questions`, the study lacks the columns that they are about, and must not be kept."""

    study: Study
    report: Report


def merge(study: Study, sheets: list[Sheet], picked: Mapping[str, Point] | None = None) -> Outcome:
    """Import the sheets. `picked` holds the positions that the user gave for towns, by `Unplaced.key`."""
    report = Report()
    for problem in dict.fromkeys(problem for sheet in sheets for problem in sheet.problems):
        (report.left_out if problem.severity == "error" else report.notes).append(problem)
    whole = [sheet for sheet in sheets if sheet.table not in (SITES, UNUSED)]
    # A table that is taken whole goes in after those that it refers to. Sites may name the file's own materials.
    whole.sort(key=lambda sheet: sum(bool(column.refers) for column in study.schema.table(sheet.table).columns))
    last = [sheet for sheet in whole if study.schema.table(sheet.table).site_columns]
    for sheet in whole:
        if sheet not in last:
            study = with_whole_table(study, sheet, report)
    study = _with_sites(study, [sheet for sheet in sheets if sheet.table == SITES], picked or {}, report)
    for sheet in last:
        study = with_whole_table(study, sheet, report)
    report.left_out.sort(key=lambda problem: (problem.table, problem.row or 0))
    return Outcome(study, report)


def _with_sites(study: Study, sheets: list[Sheet], picked: Mapping[str, Point], report: Report) -> Study:
    sites = gather(study.model, sheets)
    figures = (figure for sheet in sheets for record in sheet.records for figure in record.figures)
    timeline = Timeline(study, (one.period for one in figures if one.period and one.value is not None), report)
    draft = Draft(timeline.study)
    match(draft, sites)
    refuse_many_sites(len(study.tables["sites"]) + sum(site.own is None for site in sites))
    listed = {site.own for site in sites}
    decide_kinds(draft, sites, report)
    converter = Converter(timeline, report)
    values = {site: converter.values_of(site) for site in place(sites, picked, report)}
    converter.finish()
    sound = {site: found for site, found in values.items() if found is not None}
    if not sound:
        return study
    kept = [site.own["id"] for site in sound if site.own]
    kinds = {site.kind for site in sound if site.own}
    report.missing = [
        row["name"] or row["id"] for row in draft.rows("sites") if row["kind"] in kinds and row not in listed
    ]
    _give_ids(study, list(sound))
    fillings = _with_feeders(draft, [_put_site(draft, site, found, report) for site, found in sound.items()], report)
    after = _filled(draft, fillings, report)
    fed = [feeder_id(id) for id in kept if feeder_id(id) in study.sites]
    report.changes = changes_in(study, after, [*kept, *fed])
    points = np.array([site.point for site in report.placed], float).reshape(-1, 2)
    report.notes += check_positions([site.name for site in report.placed], points)
    return after


def _give_ids(study: Study, sites: list[Listed]) -> None:
    """A new site keeps the file's id if that is free. One with none is numbered by its kind."""
    own = [site for site in sites if site.own is None and site.stated("id")]
    for site, id in zip(own, unique_ids((site.stated("id") for site in own), study.tables["sites"]["id"]), strict=True):
        site.id = id
    taken, numbering = {site.id.casefold() for site in own}, free_ids(study)
    for site in sites:
        if site.own is not None:
            site.id = site.own["id"]
        elif not site.id:
            site.id = next(id for id in numbering[site.kind] if id.casefold() not in taken)


def _put_site(draft: Draft, site: Listed, values: list[Value], report: Report) -> Filling:
    row = site.own or MarkedRow({"id": site.id})
    is_fresh = row["kind"] != site.kind
    row.set("kind", site.kind)
    # `OBERA` in a later file is no reason to lose the accent of `Oberá`.
    if site.name and (not row["name"] or (site.stated("id") and site.stated("name"))):
        row.set("name", site.name)
    if site.point:
        for axis, degrees in zip(("lat", "lon"), site.point, strict=True):
            if row[axis] != degrees or not site.is_approximate:
                row.set(axis, degrees)
            if site.is_approximate:
                row.marks[axis] = Mark(
                    APPROXIMATE, _("The middle of {town}.").format(town=site.stated("town") or site.title)
                )
    for _sheet, record in site.rows:
        if record.outline is not None:
            row.set("outline", shapely.to_wkt(record.outline, 6))
            row.set("area_ha", record.area_ha)
    if site.own is None:
        draft.rows("sites").append(row)
    point = row["lat"], row["lon"]
    report.sites.append(Arrival(site.id, row["name"] or site.id, site.kind, point, not site.own, site.is_approximate))
    return Filling(row, values, is_fresh)


def _with_feeders(draft: Draft, fillings: list[Filling], report: Report) -> list[Filling]:
    """A mill's cane is listed under the mill, but the model wants it in a field. One is put at the mill."""
    feeders = MODELS[draft.base.model].importing.feeders
    present = {row["id"]: row for row in draft.rows("sites")} if feeders else {}
    found = []
    for filling in fillings:
        site, kind = filling.site, filling.site["kind"]
        own = [value for value in filling.values if value.target.takes_kind(kind)]
        fed = [value for value in filling.values if not value.target.takes_kind(kind)]
        found.append(replace(filling, values=own))
        id = feeder_id(site["id"])
        if id in present:
            found.append(Filling(present[id], fed, False))
        elif any(value.amount is not None for value in fed):
            label = _(draft.base.schema.kind(feeders[kind]).label)
            name = _("{kind} of {site}").format(kind=label, site=site["name"] or site["id"])
            feeder = MarkedRow({"id": id, "name": name, "kind": feeders[kind], "lat": site["lat"], "lon": site["lon"]})
            feeder.marks = dict.fromkeys(("lat", "lon"), Mark(APPROXIMATE, _("At the site that it supplies.")))
            draft.rows("sites").append(feeder)
            found.append(Filling(feeder, fed, True))
            text = _("Each supply that is listed under its buyer was put in a site of its own there ({kind}).")
            report.warn(text.format(kind=label))
    fed_names = {one.site["name"] for one in found}
    report.missing = [name for name in report.missing if name not in fed_names]
    return found


def _filled(draft: Draft, fillings: list[Filling], report: Report) -> Study:
    before, materials = draft.base, None
    if "materials" in before.tables:
        materials = Materials(draft)
        amounts = (value for filling in fillings for value in filling.values if value.amount is not None)
        if before.tables["sites"].empty and any(
            value.target.is_amount and value.target.by_material for value in amounts
        ):
            materials.drop_stand_ins()
        try:
            fillings = name_materials(fillings, materials, before, report)
        except ValueError as error:
            raise InputError(str(error)) from error
        report.materials = [row["name"] for row in materials.added]
    Filler(draft, materials).fill(fillings)
    complete = MODELS[before.model].importing.complete
    added = [row["id"] for row in materials.added] if materials else []
    return complete(draft.study(), added) if complete else draft.study()
