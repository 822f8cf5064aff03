"""The exported models, solved by Debian's coinor-cbc and glpk-utils, and by HiGHS from the file."""

import os
import re
import shutil
import subprocess
import tempfile

import highspy
import pyomo.environ as pyo
import pytest

import biosc
from biosc.exports.formats import FORMATS
from biosc.models.registry import MODELS
from biosc.solver.files import model_file
from tests.support.studies import clicked_together, solved


def run(program, *arguments):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("BIOSC_REQUIRE_SOLVERS") else pytest.skip)(f"{program} is not installed")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=True, timeout=120).stdout


def cbc(path):
    answer = path.with_suffix(".cbc")
    log = run("cbc", path, "solve", "solution", answer)
    assert not re.search(r"###|Bad image|No match", log), log
    return float(re.match(r"Optimal - objective value (\S+)", answer.read_text())[1])


def glpk(path):
    answer = path.with_suffix(".glpk")
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "--mipgap", "1e-8", "--output", answer)
    assert re.search(r"Status: +(INTEGER )?OPTIMAL", answer.read_text())
    return float(re.search(r"Objective: .* = (\S+)", answer.read_text())[1])


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return solver.getObjectiveValue()


def optima(path, maximise):
    sign = -1 if maximise and path.suffix == ".mps" else 1
    return [sign * solver(path) for solver in (cbc, glpk, highs)]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_the_same_optimum(name, suffix, tmp_path):
    study = clicked_together(name).with_settings(gap=0, **{"months": 2} if name == "prices" else {})
    biosc.export(study, path := tmp_path / f"m{suffix}")
    objective = solved(study).objective
    assert objective
    assert optima(path, MODELS[name].maximise) == pytest.approx([objective] * 3, rel=1e-6)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_the_published_bagasse_total(suffix, tmp_path):
    biosc.export("villa-clara-bagasse", path := tmp_path / f"m{suffix}", scenario="cane-30")
    assert optima(path, False) == pytest.approx([646_236] * 3, abs=1)
    assert "shipped_t(JM,QB,bagasse)" in path.read_text()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("maximise", [False, True])
def test_integers_bounds_constants_and_odd_ids_survive(maximise, suffix, tmp_path):
    ids = ["Oberá " * 40, "Obera " * 40, "=1+1: <x>"]
    model = pyo.ConcreteModel()
    model.open = pyo.Var(ids, within=pyo.Binary)
    model.open[ids[2]].bounds = 1, 1
    model.n = pyo.Var(within=pyo.NonNegativeIntegers)
    model.x = pyo.Var()
    model.either = pyo.Constraint(expr=2 * model.open[ids[0]] + 2 * model.open[ids[1]] <= 3)
    model.room = pyo.Constraint(expr=2 * model.n <= 7)
    model.span = pyo.Constraint(expr=(-4, model.x, -2))
    gain = 100 + 10 * model.open[ids[0]] + 8 * model.open[ids[1]] - 20 * model.open[ids[2]] + model.n - model.x
    model.aim = pyo.Objective(expr=gain if maximise else -gain, sense=pyo.maximize if maximise else pyo.minimize)
    (path := tmp_path / f"m{suffix}").write_bytes(model_file(model, maximise, suffix))
    # 100 + 10 - 20 + 3 + 4. Without integers it would be 101.5.
    assert optima(path, maximise) == [97 if maximise else -97] * 3
    assert (b"negated" in path.read_bytes()) == (maximise and suffix == ".mps")


@pytest.mark.slow
def test_a_temporary_folder_with_an_accent(tmp_path, monkeypatch):
    """HiGHS opens paths with the narrow `fopen`, which on Windows misses such a folder."""
    (folder := tmp_path / "José").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(highspy.Highs, "writeModel", lambda *_arguments: highspy.HighsStatus.kError)
    plan = solved(clicked_together("bagasse"))
    for suffix in FORMATS:
        biosc.export(plan, folder / f"año{suffix}")
    assert {file.suffix for file in folder.iterdir() if file.stat().st_size} == set(FORMATS)
