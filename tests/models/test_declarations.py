"""Inputs are declared once, with their types and their meaning."""

import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest

from biosc.models.registry import MODELS
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from tests.support.studies import clicked_together

ROOT = Path(__file__).parents[2]
# A file of each model, a column or a setting as it is used there, and a slip of the keyboard.
SLIPS = [
    ("prices/formulation.py", "closing_stock_t", "closing_stok_t"),
    ("prices/exploring.py", "Offer.offer_usd_per_t", "Offer.offer_usd_pr_t"),
    ("plantation/formulation.py", "terms.least_heat_mwh", "terms.least_heat_mw"),
    ("plantation/starting.py", "rotation_years", "rotation_yaers"),
    ("plantation/audit.py", "cut.wet_t", "cut.wet_tt"),
    ("bagasse/province.py", "settings.density_t_per_m3", "settings.density_t_per_m2"),
    ("cogeneration/chain.py", "settings.offseason_days", "settings.off_season_days"),
    ("cogeneration/checks.py", '"cane", "straw"', '"cane", "strow"'),
]


@pytest.mark.slow
def test_mypy_finds_a_misspelt_column_or_setting(tmp_path):
    command = [sys.executable, "-m", "mypy"]
    for number, (name, right, wrong) in enumerate(SLIPS):
        source = (ROOT / "biosc" / "models" / name).read_text("utf-8")
        assert right in source
        copy = tmp_path / f"slip_{number}.py"
        copy.write_text(source.replace(right, wrong, 1), "utf-8")
        command.append(str(copy))
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    for number, (_name, _right, wrong) in enumerate(SLIPS):
        word = wrong.replace(".", " ").split()[-1].strip('"')
        assert any(f"slip_{number}.py" in line and word in line for line in report.splitlines()), wrong


@pytest.mark.parametrize("name", MODELS)
def test_every_input_is_explained(name):
    schema = MODELS[name].schema
    columns = {(table.name, column.name): column for table in schema.tables for column in table.columns}
    columns |= {("settings", setting.name): setting for setting in schema.settings}
    assert [where for where, column in columns.items() if column.help.rstrip(".") in ("", column.label)] == []


@pytest.mark.parametrize("name", ["prices", "plantation", "bagasse", "cogeneration"])
def test_every_constraint_is_put_in_words_and_is_on_the_models_page(name):
    prepared = prepare(clicked_together(name), Monitor())
    model = MODELS[name].formulate(prepared.ordered, prepared.distances)
    assert [family.name for family in model.component_objects(pyo.Constraint) if not family.doc] == []
    page = (ROOT / "docs" / "models" / f"{name}.md").read_text("utf-8")
    parts = model.component_objects((pyo.Var, pyo.Constraint, pyo.Objective))
    assert [part.name for part in parts if f"`{part.name}`" not in page] == []
