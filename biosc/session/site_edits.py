"""Edits to one site or many, each one step of Undo. They go to the base study, unless its scenario would hide them."""

from collections.abc import Callable, Collection
from functools import partial

from biosc.errors import InputError, Problem
from biosc.i18n import _, listed, typed_number
from biosc.models.registry import MODELS
from biosc.session.workspace import Workspace
from biosc.study.editing import delete_sites
from biosc.study.many_sites import scaled, with_kind, with_sites_set
from biosc.study.scenarios import apply_scenario
from biosc.study.schema import Column, Table
from biosc.study.study import Study


def set_values(space: Workspace, ids: Collection[str], **values: object) -> None:
    _edit(space, ids, lambda study: with_sites_set(study, ids, **values), **values)


def switch(space: Workspace, ids: Collection[str], on: bool) -> None:
    set_values(space, ids, active=on)


def delete(space: Workspace, ids: Collection[str]) -> None:
    if _edit(space, ids, lambda study: delete_sites(study, ids)):
        space.selected = None


def scale(space: Workspace, ids: Collection[str], table: Table, column: Column, factor: float) -> None:
    if _edit(space, ids, partial(scaled, ids=ids, table=table, column=column, factor=factor)):
        text = _("{quantity} was multiplied by {factor}.").format(quantity=column.heading, factor=typed_number(factor))
        space.notices.append(Problem(text, "warning"))


def change_kind(space: Workspace, ids: Collection[str], kind: str) -> None:
    before = space.study
    starting_rows = MODELS[before.model].starting_rows
    _edit(space, ids, lambda study: with_kind(study, ids, kind, starting_rows), kind=kind)
    after = space.study.tables
    lost = [
        _(table.label)
        for table in before.schema.tables
        if table.site_columns and len(after[table.name]) < len(before.tables[table.name])
    ]
    if lost:
        text = _("The rows that the new kind cannot have were removed from: {tables}. Undo brings them back.")
        space.notices.append(Problem(text.format(tables=listed(lost)), "warning"))


def _edit(space: Workspace, ids: Collection[str], change: Callable[[Study], Study], /, **values: object) -> bool:
    """`values` are what the sites must have afterwards, on screen."""

    def checked(study: Study) -> Study:
        if space.shows_kept_state:
            # The workspace refuses this, with its own advice.
            return study.with_table("sites", study.tables["sites"])
        edited = change(study)
        hidden = set(ids) - set(study.tables["sites"]["id"])
        if hidden and not space.scenario:
            raise InputError(_("There is no site “{site}”.").format(site=min(hidden)))
        if space.scenario and values:
            hidden |= _differing(apply_scenario(edited, space.scenario), set(ids), values)
        if hidden:
            text = _("Scenario “{name}” sets this for {site}. Choose the base scenario to change it.")
            raise InputError(text.format(name=space.scenario, site=listed(sorted(hidden))))
        return edited

    return space.try_edit(checked)


def _differing(study: Study, ids: set[str], values: dict[str, object]) -> set[str]:
    sites = (site for site in study.all_rows("sites") if site["id"] in ids)
    return {site["id"] for site in sites if any((site[name] or None) != (values[name] or None) for name in values)}
