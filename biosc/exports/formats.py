"""Every format that can be taken away, by its file's suffix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from biosc.analysis.result import Analysis
from biosc.errors import InputError, raise_errors
from biosc.exports.geopackage import geopackage
from biosc.exports.maps import map_png, map_svg
from biosc.files.disk import zip_files
from biosc.i18n import N_, _, in_currency
from biosc.models.registry import model_of
from biosc.planning.plan import Plan, plan_files
from biosc.planning.prepare import prepare
from biosc.planning.saved_plans import carrying
from biosc.progress import Monitor
from biosc.solver.files import model_file
from biosc.study.storage import to_files
from biosc.study.study import Study
from biosc.study.unplaced import require_positions
from biosc.study.workbook import to_workbook
from biosc.words.plans import kpi_heading, state_text


@dataclass(frozen=True)
class Format:
    """Unless it `needs_plan`, `writer` also takes a study with no plan. Unless it `uses_plan`, none is sought."""

    label: str
    help: str
    writer: Callable[[Plan, Monitor], bytes]
    needs_plan: bool = False
    uses_plan: bool = True

    def write(self, plan: Plan, monitor: Monitor) -> bytes:
        if self.needs_plan:
            # Each of those has a map.
            require_positions(plan.study)
        with in_currency(plan.study.currency):
            return self.writer(plan, monitor)

    def holding(self, answers: Sequence[Analysis]) -> "Format":
        """The report with these answers in it. Any other format is as it was."""
        return replace(self, writer=partial(_report, answers=answers)) if self.writer is _report else self


def _report(plan: Plan, monitor: Monitor, answers: Sequence[Analysis] = ()) -> bytes:
    # The charting libraries take half a second to load, which every other command can save.
    from biosc.exports.report import html_report

    return html_report(plan, monitor, answers)


def _workbook(plan: Plan, monitor: Monitor) -> bytes:
    if plan.objective is None:
        return to_workbook(plan.study)
    rows = [(_("State"), state_text(plan)), (_("Bound (USD)"), plan.bound)]
    rows += [(kpi_heading(kpi), plan.kpis[kpi.name]) for kpi in model_of(plan.study).kpis]
    rows += [(_("Note"), str(text)) for text in (*plan.violations, *plan.notes, *plan.problems)]
    return to_workbook(
        carrying(plan), {"summary": pd.DataFrame(rows, columns=[_("Figure"), _("Value")]), **plan.tables}
    )


def _archive(plan: Plan, monitor: Monitor) -> bytes:
    results = {} if plan.objective is None else plan_files(plan)
    return zip_files(to_files(carrying(plan)) | {f"plan/{name}": content for name, content in results.items()})


def _model(suffix: str, plan: Plan, monitor: Monitor) -> bytes:
    prepared, model = prepare(plan.study, monitor), model_of(plan.study)
    raise_errors(prepared.problems)
    if prepared.is_impossible:
        raise InputError([problem for problem in prepared.problems if problem.severity == "impossible"])
    return model_file(model.formulate(prepared.ordered, prepared.distances), model.maximise, suffix)


FORMATS = {
    ".html": Format(
        N_("Report"), N_("Maps, charts and assumptions in one page. It opens offline and prints."), _report, True
    ),
    ".png": Format(N_("Map as PNG"), N_("Who supplies whom, for a slide or for print."), map_png, True),
    ".svg": Format(N_("Map as SVG"), N_("The same map, to edit in a drawing program."), map_svg, True),
    ".xlsx": Format(N_("Excel workbook"), N_("Inputs and results. It opens again as the same study."), _workbook),
    ".gpkg": Format(N_("GeoPackage"), N_("Sites, routes, flows, prices and basins, for QGIS."), geopackage, True),
    ".zip": Format(N_("Study as a zip"), N_("Inputs and results as CSV. It opens again as the same study."), _archive),
    ".lp": Format(
        N_("Model as LP"), N_("The equations, readable, for another solver."), partial(_model, ".lp"), uses_plan=False
    ),
    ".mps": Format(
        N_("Model as MPS"),
        N_("The same, in the format that every solver reads. A profit is negated, to be minimised."),
        partial(_model, ".mps"),
        uses_plan=False,
    ),
}


def find_format(name: str) -> Format:
    if not (found := next((one for suffix, one in FORMATS.items() if name.lower().endswith(suffix)), None)):
        raise InputError(_("{name} must end in one of: {suffixes}.").format(name=name, suffixes=", ".join(FORMATS)))
    return found


def standing_alone(state: Study, scenario: str | None) -> Study:
    """A scenario as a study of its own, so that its inputs are those of its results."""
    if not scenario or scenario not in state.scenarios:
        return state
    return replace(state, title=f"{state.title} ({scenario})", scenarios={})
