"""Several selected sites, and what can be done to them all in one step."""

from collections import Counter
from functools import partial

import streamlit as st

from biosc.errors import InputError
from biosc.i18n import _, listed, ngettext, number, typed_number
from biosc.session import site_edits
from biosc.session.workspace import Workspace
from biosc.study.many_sites import quantities
from biosc.study.schema import Cells, Column
from biosc.ui.data.inputs import note_the_scenario
from biosc.ui.widgets.cells import read_typed
from biosc.ui.widgets.changes import persistent, sent_value
from biosc.ui.widgets.messages import beside, plain, show_beside
from biosc.ui.workbench.titles import closable_title

_MOST_NAMED = 5


def show_selection(space: Workspace, sites: list[Cells]) -> None:
    ids = frozenset(site["id"] for site in sites)
    kinds = {kind.name: _(kind.label) for kind in space.study.schema.kinds}
    title = ngettext("{count} site selected", "{count} sites selected", len(ids)).format(count=number(len(ids)))
    closable_title(title, partial(setattr, space, "selected", None))
    counts = Counter(kinds.get(site["kind"], site["kind"]) for site in sites)
    tally = ", ".join(f"{kind} ({number(count)})" for kind, count in counts.items())
    st.caption(plain(f"{tally}: {listed([site['name'] or site['id'] for site in sites], _MOST_NAMED)}"))
    note_the_scenario(space)
    _switch_and_delete(space, ids, {site["active"] for site in sites})
    _scale(space, ids)
    _change_kind(space, ids, kinds)


def _switch_and_delete(space: Workspace, ids: frozenset[str], states: set[bool]) -> None:
    place = "selection buttons"
    with st.container(horizontal=True, gap="xsmall"):
        for label, on in ((_("Switch off"), False), (_("Switch on"), True)):
            st.button(label, on_click=beside(place, site_edits.switch), args=(space, ids, on), disabled=states == {on})
        st.button(_("Delete"), on_click=beside(place, site_edits.delete), args=(space, ids))
    show_beside(place)


def _scale(space: Workspace, ids: frozenset[str]) -> None:
    offered = {f"{table.name}.{column.name}": (table, column) for table, column in quantities(space.in_editors, ids)}
    if not offered:
        return
    place, choice, factor_field = "selection scale", persistent("quantity to scale"), persistent("factor to scale by")

    def label(name: str) -> str:
        table, column = offered[name]
        return column.heading if column.label == table.label else f"{_(table.label)}: {column.heading}"

    def scale() -> None:
        # As they are now: the factor may arrive together with the click.
        name, typed = sent_value(choice["key"]), sent_value(factor_field["key"])
        site_edits.scale(space, ids, *offered[name], _factor(typed))

    st.selectbox(_("Quantity to scale"), list(offered), format_func=label, **choice)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        hint = _("{factor} adds 10%").format(factor=typed_number(1.1))
        st.text_input(_("Multiply by"), placeholder=hint, **factor_field)
        st.button(_("Scale"), on_click=beside(place, scale))
    show_beside(place)


def _factor(typed: str | None) -> float:
    advice = _("Type the number to multiply by, such as {factor}.").format(factor=typed_number(1.1))
    # 10% could mean a tenth, or a tenth more.
    if not typed or not typed.strip() or "%" in typed:
        raise InputError(advice)
    try:
        return float(read_typed(Column("factor", ""), typed))
    except ValueError as error:
        raise InputError(f"{error} {advice}") from error


def _change_kind(space: Workspace, ids: frozenset[str], kinds: dict[str, str]) -> None:
    place, choice = "selection kind", persistent(f"kind to turn into {space.study.model}")

    def change() -> None:
        site_edits.change_kind(space, ids, sent_value(choice["key"]))

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.selectbox(_("New kind"), list(kinds), format_func=kinds.__getitem__, **choice)
        st.button(_("Change kind"), on_click=beside(place, change))
    show_beside(place)
