"""One HTML file with the maps, the charts and the assumptions. It has no script, and asks for nothing."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import vl_convert
from babel.dates import format_date
from markupsafe import Markup

from biosc.analysis.result import Analysis
from biosc.charts.answer_charts import ANSWER_CHARTS
from biosc.charts.plan_charts import draw_chart
from biosc.exports.answers import answer_scene, with_usual_answers
from biosc.exports.maps import flow_scene, price_scenes
from biosc.i18n import N_, _, current_language, number, typed_number
from biosc.maps.picture import svg_picture
from biosc.maps.scene import Scene
from biosc.models.common.base import Kpi
from biosc.models.registry import MODELS, model_of
from biosc.planning.plan import Plan
from biosc.progress import Monitor, Progress
from biosc.study.common import MARK_MEANINGS, MARK_NAMES
from biosc.study.marks import Mark, marks_of
from biosc.study.names import names_of
from biosc.study.roads import TYPED
from biosc.study.rows import table_of
from biosc.study.schema import Cells, Column, Table
from biosc.study.study import Study
from biosc.words.answers import decimals_of, readable_table
from biosc.words.plans import headline_text, kpi_text, problem_text, shown_value, state_text
from biosc.words.tables import readable

MOST_ROWS = 150
_MOST_ROWS_OF_AN_ANSWER = 20
_DIGITS, _DEGREE_DIGITS = 5, 7
_MAP_SIZE = (710, 600)
# The dashboard counts the axes and the legend in a chart's height.
_WITHOUT_AXES_PX = 90
_RESULT_TABLES = ("builds", "costs", "cash_flow", "carbon")
_FONT = "Liberation Sans, Arial, sans-serif"
# Values reach the template as data, so a name such as {{7*7}} is never run.
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def html_report(plan: Plan, monitor: Monitor, answers: Sequence[Analysis] = ()) -> bytes:
    model, study = model_of(plan.study), plan.study
    monitor.report(Progress(_("Drawing the maps"), 0.1))
    scenes = [flow_scene(plan, monitor), *price_scenes(plan, monitor)]
    maps = list(map(_map, scenes))
    answered = [_answer(found, monitor) for found in with_usual_answers(plan, answers, monitor)]
    monitor.raise_if_stopped()
    monitor.report(Progress(_("Drawing the charts"), 0.5))
    notes: dict[Mark, int] = {}
    has_warnings = plan.violations or not all(problem.is_note for problem in plan.problems)
    page = _TEMPLATES.get_template("report.html").render(
        language=current_language(),
        title=study.title or _("Untitled study"),
        description=study.description,
        question=_(model.question),
        made=f"{_(model.title)} · biosc {version('biosc')} · {format_date(date.today(), 'long', current_language())}",
        state=state_text(plan),
        is_sound=plan.is_sound,
        kpis=[_headline(plan, kpi) for kpi in model.kpis],
        warnings=[*plan.violations, *plan.notes, *(problem_text(problem, study.schema) for problem in plan.problems)],
        answers=answered,
        maps=maps,
        charts=[
            picture
            for chart in model.charts
            if (picture := _chart(_(chart.title), draw_chart(plan, chart), chart.style == "sankey"))
        ],
        results=[
            _links(plan),
            *(_result(model.result(name), readable(plan, name)) for name in _RESULT_TABLES if name in plan.tables),
        ],
        inputs=[_settings(study, notes), *filter(None, (_input(study, table, notes) for table in study.schema.tables))],
        marks=[(name, _(label), _(MARK_MEANINGS[name])) for name, label in MARK_NAMES.items()],
        notes=[(position, mark.name, _(MARK_NAMES[mark.name]), mark.note) for mark, position in notes.items()],
        words={
            "warnings": _("Warnings") if has_warnings else _("Notes"),
            "answers": _("In short"),
            "maps": _("Maps"),
            "charts": _("Charts"),
            "results": _("Results"),
            "inputs": _("Assumptions"),
            "marks": _(
                "A value's shade gives its mark, and its small number the note on its source. "
                "One with neither is the author's own, or a default."
            ),
            "notes": _("Where the values come from"),
        },
    )
    return page.encode()


def _headline(plan: Plan, kpi: Kpi) -> tuple[str, str, str]:
    """Its label, its rounded figure, and the full one if that differs: paper has no hover."""
    value = plan.kpis[kpi.name]
    rounded, in_full = headline_text(kpi, value, plan.study), kpi_text(kpi, value)
    return _(kpi.label), rounded, "" if in_full == rounded or kpi.is_period else in_full


def _map(scene: Scene) -> Markup:
    """The report has the study's title already."""
    return Markup(svg_picture(replace(scene, title=scene.subtitle, subtitle=""), size=_MAP_SIZE))


def _answer(found: Analysis, monitor: Monitor) -> Cells:
    scene, draw = answer_scene(found, monitor), ANSWER_CHARTS.get(found.question)
    return {
        "question": _(found.question),
        "sentence": found.answer,
        "map": scene and _map(scene),
        "chart": draw and _chart(_(found.question), draw(found), wide=True),
        "tables": [_answer_table(found, table_of(declared)) for declared in found.declared],
        "notes": found.notes,
    }


def _answer_table(found: Analysis, table: Table) -> Cells:
    frame = readable_table(found, table)
    columns = [table.by_name[name] for name in frame]

    def text(column: Column, value: Any) -> str:
        if pd.isna(value):
            return ""
        return number(value, decimals_of(column)) if column.numeric else str(value)

    shown = frame.head(_MOST_ROWS_OF_AN_ANSWER).to_dict("records")
    rows = [[{"text": text(column, row[column.name])} for column in columns] for row in shown]
    rest = _("and {count} more rows").format(count=number(len(frame) - len(rows))) if len(frame) > len(rows) else ""
    return _table(_(table.label), _(table.help), columns, rows, len(rows)) | {"rest": rest}


def _chart(title: str, figure: Any, wide: bool) -> Cells | None:
    if figure is None:
        return None
    spec = figure.to_dict()
    spec |= {
        "width": 900 if wide else 460,
        "height": spec["height"] - _WITHOUT_AXES_PX,
        "autosize": {"type": "fit-x", "contains": "padding"},
    }
    spec["config"] |= {
        "font": _FONT,
        "view": {"stroke": None},
        "axis": {"gridColor": "#e8e8e8", "titleFontWeight": "normal", "labelFontSize": 11},
    }
    picture = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return {
        "title": title,
        "wide": wide,
        "source": "data:image/svg+xml;base64," + base64.b64encode(picture.encode()).decode(),
    }


def _text(column: Column, value: Any) -> str:
    if not isinstance(value, int | float) or isinstance(value, bool):
        return shown_value(column, value)
    # A whole number of four digits may be a year.
    if abs(value) >= (1e4 if column.type == "integer" else 1e3):
        return number(value, 1 if abs(value) < 1e4 and round(value, 1) % 1 else 0)
    return typed_number(float(f"{value:.{_DEGREE_DIGITS if column.unit == '°' else _DIGITS}g}"))


def _table(title: str, help: str, columns: list[Column], rows: list[list[Cells]], count: int) -> Cells:
    rest = _("and {count} more rows, which the Excel workbook has").format(count=number(count - len(rows)))
    return {
        "title": title,
        "help": help,
        "columns": [(c.heading, c.numeric) for c in columns],
        "rows": rows,
        "rest": rest if count > len(rows) else "",
    }


def _result(table: Table, frame: pd.DataFrame) -> Cells:
    columns = [column for column in table.columns if column.name != "technology" or "name" not in table.by_name]
    rounded = frame.round(
        {column.name: 0 if column.unit in ("USD", "t", "t CO2e") else 3 for column in columns if column.numeric}
    )
    rows = [
        [{"text": _text(column, row[column.name])} for column in columns]
        for row in rounded.head(MOST_ROWS).to_dict("records")
    ]
    return _table(_(table.label), _(table.help), columns, rows, len(frame))


def _links(plan: Plan) -> Cells:
    flows = MODELS[plan.model].result("flows")
    sums = (
        readable(plan, "flows")
        .groupby(["from", "to", "material"], as_index=False)
        .agg({"tonnes": "sum", "km": "first", "cost": "sum", "method": "first"})
    )
    columns = (*(flows.by_name[name] for name in sums if name != "method"), Column("method", N_("Method"), "text"))
    return _result(
        Table("", flows.label, "", columns), sums.sort_values("tonnes", ascending=False).round({"km": 1})
    ) | {"help": _("Over all periods, the largest first.")}


def _marked(column: Column, value: Any, mark: Mark | None, notes: dict[Mark, int]) -> Cells:
    return {"text": _text(column, value)} | (
        {"mark": mark.name, "note": notes.setdefault(mark, len(notes) + 1)} if mark else {}
    )


def _settings(study: Study, notes: dict[Mark, int]) -> Cells:
    marks = marks_of(study, "settings")
    rows = [
        [{"text": one.heading}, _marked(one, study.settings[one.name], marks.get((0, one.name)), notes)]
        for one in study.schema.settings
    ]
    return _table(_("Settings"), "", [Column("", N_("Name"), "text"), Column("", N_("Value"))], rows, len(rows))


def _input(study: Study, table: Table, notes: dict[Mark, int]) -> Cells | None:
    rows, marks = study.all_rows(table.name), marks_of(study, table.name)
    columns = [c for c in table.columns if c.name != "outline" and any(row[c.name] is not None for row in rows)]
    if table.name == "distances":
        rows, columns = (
            [row for row in rows if row["method"] == TYPED],
            [c for c in columns if c.name in ("from", "to", "km", "method")],
        )
    if not rows or table.name == "marks":
        return None
    names = {c.name: names_of(study, c.refers) for c in columns if c.refers and "name" in study.tables[c.refers]}

    def cell(row: Cells, column: Column) -> Cells:
        value = names.get(column.name, {}).get(row[column.name], row[column.name])
        return _marked(column, value, marks.get((row["row"], column.name)), notes)

    cells = [[cell(row, column) for column in columns] for row in rows[:MOST_ROWS]]
    return _table(_(table.label), "" if table.name == "distances" else _(table.help), columns, cells, len(rows))
