"""One sheet on the Import page: what it holds, and what each of its columns means."""

from functools import partial

import streamlit as st

from biosc.files.cells import cell_text
from biosc.i18n import N_, _, typed_number
from biosc.importing.choices import SITES, UNUSED
from biosc.importing.meanings import Meaning
from biosc.importing.pending import PendingImport
from biosc.importing.sheets import Sheet, importable_tables
from biosc.importing.targets import is_about_sites, targets_of
from biosc.importing.vocabulary import ROLES
from biosc.importing.wording import meaning_text, table_text
from biosc.maps.scene import Scene
from biosc.session.workspace import Workspace
from biosc.study.headings import declared_unit
from biosc.study.periods import calendar_text
from biosc.study.study import Study
from biosc.ui.importing.picking import pick_rows
from biosc.ui.importing.questions import factor_field
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.messages import plain

_ORDERS = {"judge": N_("Judge from the map"), "keep": N_("As the file has it"), "swap": N_("Swapped")}
_SWAPS = {"judge": None, "keep": False, "swap": True}
_FACTORS = {
    "density": N_("Tonnes in one m³"),
    "wet": N_("Tonnes hauled for one dry tonne"),
    "days": N_("Working days a year"),
    "hours": N_("Working hours a year"),
    "rate": N_("Exchange rate"),
}
_WIDTHS = [3, 4.2, 2, 1.6]
# Past this, columns that are not used are only listed until the user asks for them.
_MOST_COLUMNS = 30


def show_sheet(space: Workspace, pending: PendingImport, study: Study, sheet: Sheet, scene: Scene) -> list[int] | None:
    """Returns the positions of the records that the user picked, or None for all."""
    key = f"import {pending.id} {study.model} {sheet.title}"
    with st.container(horizontal=True, wrap=False):
        _choose_table(pending, study, sheet, key)
        if sheet.table == SITES:
            _choose_kind(pending, study, sheet, key)
    if sheet.table != SITES:
        if sheet.table != UNUSED:
            st.dataframe(sheet.source.cells.head(8).map(cell_text), hide_index=True, row_height=28)
        return None
    _show_columns(pending, study, sheet, key)
    for factor in sheet.choices.factors:
        factor_field(pending, sheet.title, factor, _(_FACTORS[factor]))
    has_failed = any(problem.severity == "error" and problem.row is None for problem in sheet.problems)
    with st.expander(_("Coordinates and towns"), expanded=has_failed or bool(sheet.choices.crs)):
        _choose_coordinates(pending, sheet, key)
    if not any(record.point for record in sheet.records):
        return None
    with st.expander(_("Pick by area, attribute or distance")):
        return pick_rows(space, study, sheet, scene, key)


def _choose_table(pending: PendingImport, study: Study, sheet: Sheet, key: str) -> None:
    whole = [table.name for table in importable_tables(study) if not is_about_sites(table)]
    options = [SITES, *whole, UNUSED]
    box = mirror(f"{key} table", sheet.table, lambda table: pending.choose(sheet.title, table=table))
    st.selectbox(_("This sheet holds"), options, options.index(sheet.table), partial(table_text, study), **box)


def _choose_kind(pending: PendingImport, study: Study, sheet: Sheet, key: str) -> None:
    labels = {"": _("Tell from the sheet")} | {kind.name: _(kind.label) for kind in study.schema.kinds}
    box = mirror(f"{key} kind", sheet.choices.kind, lambda kind: pending.choose(sheet.title, kind=kind))
    st.selectbox(_("Kind of site"), list(labels), list(labels).index(sheet.choices.kind), labels.__getitem__, **box)


def _show_columns(pending: PendingImport, study: Study, sheet: Sheet, key: str) -> None:
    labels = {UNUSED: _("Not used")} | {role: _(label) for role, label in ROLES.items()}
    labels |= {name: target.label for name, target in targets_of(study.model).items()}
    shown = sheet.meanings
    if len(shown) > _MOST_COLUMNS and not st.toggle(_("Correct any of the columns"), key=f"{key} all"):
        rows = {_("Column"): [one.heading for one in shown], _("Taken as"): [meaning_text(sheet, one) for one in shown]}
        st.dataframe(rows, hide_index=True, row_height=28, height=260)
        return
    with st.container(key=f"import_columns_{abs(hash(key))}", gap="xxsmall"):
        for place, title in zip(
            st.columns(_WIDTHS), (_("Column"), _("Taken as"), _("Material"), _("Unit")), strict=True
        ):
            place.caption(title)
        for meaning in shown:
            _show_column(pending, sheet, meaning, labels, f"{key} {meaning.heading}")


def _show_column(pending: PendingImport, sheet: Sheet, meaning: Meaning, labels: dict[str, str], key: str) -> None:
    heading = meaning.heading
    name, taken_as, material, unit = st.columns(_WIDTHS, vertical_alignment="center", gap="xsmall")
    sample = next((typed_number(cell) for cell in sheet.source.cells[heading].head(20) if cell != ""), "")
    detail = meaning.why_not or " · ".join(
        filter(None, [meaning.period and calendar_text(meaning.period), sample[:24]])
    )
    name.markdown(f"{plain(heading[:60])}  \n:gray[:small[{plain(detail)}]]" if detail else plain(heading[:60]))

    def field(what: str, shown: str) -> dict:
        choose = partial(pending.choose_for, sheet.title, what, heading)
        return {"label_visibility": "collapsed", **mirror(f"{key} {what}", shown, choose)}

    target = sheet.target_of(meaning)
    chosen = meaning.role or (target.name if target else UNUSED)
    label = _("Meaning of {column}").format(column=plain(heading))
    taken_as.selectbox(label, list(labels), list(labels).index(chosen), labels.__getitem__, **field("meanings", chosen))
    if target and target.by_material:
        label = _("Material of {column}").format(column=plain(heading))
        hint = _("By row") if any(one.role == "material" for one in sheet.meanings) else _("Any")
        material.text_input(label, meaning.material, placeholder=hint, **field("materials", meaning.material))
    if target and declared_unit(target.column):
        label, shown = _("Unit of {column}").format(column=plain(heading)), meaning.unit.text if meaning.unit else ""
        unit.text_input(label, shown, placeholder=_(target.column.unit), **field("units", shown))


def _choose_coordinates(pending: PendingImport, sheet: Sheet, key: str) -> None:
    choices, choose = sheet.choices, partial(pending.choose, sheet.title)
    left, right = st.columns(2)
    crs = mirror(f"{key} crs", choices.crs or "", lambda text: choose(crs=text.strip() or None))
    left.text_input(_("Coordinate system, if the file states none"), choices.crs or "", placeholder="EPSG:32721", **crs)
    order = next(name for name, swap in _SWAPS.items() if swap is choices.swap)
    box = mirror(f"{key} order", order, lambda name: choose(swap=_SWAPS[name]))
    options = list(_ORDERS)
    right.selectbox(_("Order of the coordinates"), options, options.index(order), lambda one: _(_ORDERS[one]), **box)
    for place, role, label in (
        (left, "province", _("Province of all towns")),
        (right, "country", _("Country of all towns")),
    ):
        shown = choices.constants.get(role, "")
        field = mirror(f"{key} {role}", shown, partial(pending.choose_for, sheet.title, "constants", role))
        place.text_input(label, shown, **field)
