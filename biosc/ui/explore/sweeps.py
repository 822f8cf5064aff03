"""Sweeps and the tornado."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from biosc.analysis.batch import Batch
from biosc.analysis.inputs import Input, all_inputs, spaced, usual_inputs
from biosc.analysis.result import Analysis
from biosc.analysis.sweeps import Axis, sweep, tornado, tornado_axes
from biosc.charts.analysis_charts import sweep_chart, tornado_chart
from biosc.i18n import N_, _
from biosc.models.registry import MODELS, model_of
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.study import Study
from biosc.ui.explore.running import run_and_show, show_notes, study_choice
from biosc.ui.widgets.editors import number_field
from biosc.ui.widgets.figures import show_figures
from biosc.words.names import site_title
from biosc.words.plans import kpi_heading, outcome_text

_MOST_STEPS = 50


def choose_input(
    space: Workspace, study: Study, name: str, label: str, first: tuple[str, ...] = (), optional: bool = False
) -> Input | None:
    """Those named `first` head the list, and the model's other usual ones follow."""
    usual = usual_inputs(study, (*first, *MODELS[study.model].uncertainty.all))
    inputs = {str(one): one for one in (*usual, *all_inputs(study))}
    chosen = st.selectbox(
        label,
        list(inputs),
        None if optional else 0,
        lambda key: inputs[key].label(study),
        placeholder=_("None"),
        **study_choice(space, name),
    )
    return inputs[chosen] if chosen else None


def choose_rows(space: Workspace, study: Study, name: str, one: Input) -> Input:
    """The input for all its rows, or for one site or thing."""
    table = study.schema.table(one.table) if one.table in study.tables else None
    if table and (key := next((key for key in table.key if table.by_name[key].type == "text"), "")):
        ids = list(filter(None, study.tables[table.name][key].unique()))
        titles = {id: site_title(study.sites[id]) if id in study.sites else id for id in ids}
        if picked := st.selectbox(
            _("For"), ids, None, titles.__getitem__, placeholder=_("All"), **study_choice(space, f"{name} {one} rows")
        ):
            return Input(one.table, one.column, ((key, (picked,)),))
    return one


def _choose_axis(space: Workspace, study: Study, name: str) -> Axis | None:
    label = _("Input") if name == "first" else _("A second input, for a grid")
    if not (one := choose_input(space, study, name, label, optional=name != "first")):
        return None
    left, right = st.columns(2)
    ways = {True: _("Factors"), False: _("Values")}
    scales = right.selectbox(
        _("As"),
        list(ways),
        int(one.table not in study.tables),
        ways.__getitem__,
        **study_choice(space, f"{name} {one} way"),
    )
    with left:
        one = choose_rows(space, study, name, one)
    present = 1 if scales else max(one.values(study), default=0)
    ends = [min(share * present, one.declared(study).maximum) if not scales else share for share in (0.5, 1.5)]
    columns = st.columns(3)
    with columns[0]:
        low = number_field(N_("Lowest"), f"sweep {space.slot} {name} {one} {scales} low", ends[0])
    with columns[1]:
        high = number_field(N_("Highest"), f"sweep {space.slot} {name} {one} {scales} high", ends[1])
    steps = columns[2].number_input(
        _("Steps"), 2, _MOST_STEPS, 6 if name == "first" else 3, **study_choice(space, f"{name} steps")
    )
    values = spaced(low, high, steps)
    whole = one.declared(study).type == "integer" and not scales
    return Axis(one, tuple(dict.fromkeys(float(round(value)) for value in values) if whole else values), bool(scales))


def show_sweep(space: Workspace, shown: Shown) -> None:
    study, kpis = shown.plan.study, {kpi.name: kpi for kpi in model_of(shown.plan.study).kpis}
    controls, body = st.columns([1, 2.2], gap="large")
    with controls:
        axes = list(filter(None, (_choose_axis(space, study, name) for name in ("first", "second"))))
        found = run_and_show(space, "sweep", _("Run the sweep"), partial(sweep, axes=axes), axes)
    with body:
        if not found:
            st.info(_("Solves the study for each value of an input, and finds the values at which the plan changes."))
            return
        kpi = kpis[
            st.segmented_control(
                _("Figure"),
                list(kpis),
                default=next(iter(kpis)),
                required=True,
                format_func=lambda name: _(kpis[name].label),
                label_visibility="collapsed",
                **study_choice(space, "figure"),
            )
        ]
        if (chart := sweep_chart(found, kpi)) is not None:
            st.altair_chart(chart)
        changes = found.tables.get("changes", pd.DataFrame())
        if len(changes):
            st.markdown("**" + _("Where the plan changes") + "**")
            headings = {"low": _("Between"), "high": _("and"), "gained": _("In"), "lost": _("Out")}
            show_figures(
                changes,
                dict.fromkeys(("low", "high"), 4 if changes["high"].abs().max() < 100 else 1),
                column_config=headings,
            )
        # The first notes say what that table does.
        show_notes(replace(found, notes=found.notes[len(changes) :]), "sweep")
        runs, inputs = found.tables["runs"], found.figures["inputs"]
        headings = (
            inputs
            | {"status": _("State"), "plan": _("Plan")}
            | {name: kpi_heading(one) for name, one in kpis.items()}
            | {"reason": _("Note")}
        )
        runs = runs.assign(status=list(map(outcome_text, runs["status"], runs["gap"]))).filter(headings)
        show_figures(
            runs, dict.fromkeys(inputs, 3) | {name: one.decimals for name, one in kpis.items()}, column_config=headings
        )


def show_tornado(space: Workspace, shown: Shown) -> None:
    study = shown.plan.study
    inputs = {str(one): one for one in all_inputs(study) if any(one.values(study))}
    usual = list(map(str, usual_inputs(study, MODELS[study.model].uncertainty.all)))
    controls, body = st.columns([1, 2.2], gap="large")
    with controls:
        chosen = st.multiselect(
            _("Inputs"),
            list(inputs),
            usual,
            lambda key: inputs[key].label(study),
            placeholder=_("The usual ones"),
            wrap=True,
            **study_choice(space, "tornado"),
        )
        percent = st.slider(_("Up and down by (%)"), 5, 50, 20, 5, **study_choice(space, "spread"))

        def work(batch: Batch) -> Analysis:
            return tornado(batch, tornado_axes(study, [inputs[key] for key in chosen], percent / 100))

        found = run_and_show(space, "tornado", _("Draw the tornado"), work, (chosen, percent))
    with body:
        if not found:
            st.info(_("Moves each input up and down, one at a time, to show which matter most."))
            return
        st.altair_chart(tornado_chart(found))
        show_notes(found, "tornado")
