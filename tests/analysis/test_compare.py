import json
from dataclasses import replace

import pytest

import biosc
from biosc.files.disk import unzip, zip_files
from biosc.study.storage import add_last_scenario, to_files
from tests.support.commands import run
from tests.support.markets import hand_case
from tests.support.studies import solved, with_csv


def test_inputs_figures_and_flows_that_differ():
    study = hand_case()
    other = (
        with_csv(study, contracts="from,to,material,tonnes | A,X,chips,25")
        .with_site("B", name="Bee")
        .with_settings(gap=1e-6)
    )
    tables = biosc.compare(solved(study), solved(other)).tables
    assert tables["inputs"].to_numpy().tolist() == [
        ["settings", "", "gap", "0", "1e-06"],
        ["sites", "B", "name", "", "Bee"],
        ["contracts", "A / X / chips", "", "", "tonnes = 25"],
    ]
    assert tables["kpis"].set_index("kpi").loc["total_usd"].tolist() == pytest.approx([4170, 4230, 60])
    changes = tables["flows"].set_index(["from", "to"])["change"].to_dict()
    assert changes == pytest.approx({("A", "X"): 60, ("B", "X"): -60, ("A", "Y"): -70, ("B", "Y"): 70})


def test_a_scenario_with_no_plan_can_be_compared():
    impossible = with_csv(hand_case(), contracts="from,to,material,tonnes | A,X,chips,500")
    compared = biosc.compare(solved(hand_case()), biosc.solve(impossible))
    assert (compared.tables["flows"]["b"].sum(), compared.notes) == (0, ["One of the two has no plan."])
    json.dumps(compared.summary(), allow_nan=False)


@pytest.mark.parametrize("name", ["study", "study.zip", "study.xlsx"])
def test_a_kept_state_outlasts_edits_and_saving(name, tmp_path):
    study = with_csv(hand_case().with_scenario("first try"), demand="site,tonnes | X,10 | Y,10").with_settings(
        carbon_limit_t=1
    )
    biosc.save_study(study, tmp_path / name)
    opened = biosc.open_study(tmp_path / name)
    assert to_files(opened) == to_files(study)
    assert (solved(opened, scenario="first try").objective, solved(opened).objective) == pytest.approx((4170, 450))


@pytest.mark.parametrize("name", ["", " ", "Base", "x" * 61, "dear-haulage"])
def test_a_bad_or_taken_name_is_refused(example, name):
    with pytest.raises(biosc.InputError):
        example.with_scenario(name)


def test_keeping_and_comparing_on_the_command_line(folder):
    (folder / "power.csv").write_bytes(b"Usinas\n" + (before := (folder / "power.csv").read_bytes()))
    assert run("keep", folder, "mine").returncode == 0
    assert (folder / "power.csv").read_bytes() == b"Usinas\n" + before
    compared = json.loads(run("compare", folder, "mine", "no-power-plant", "--json").stdout)
    assert compared["inputs"] == [{"table": "sites", "row": "BP1", "column": "active", "a": "yes", "b": "no"}]
    assert all(flow["b"] == 0 for flow in compared["flows"] if flow["to"] == "BP1")


def test_a_kept_state_outlasts_a_change_of_roads(example, example_plan):
    study = example.with_scenario("before")
    study = replace(study, roads=replace(study.roads, sources=("straight",)))
    assert biosc.solve(study, "before").objective == pytest.approx(example_plan.objective)
    assert set(biosc.solve(study).tables["flows"]["method"]) == {"estimate"}


def test_keeping_leaves_the_rest_of_a_zip_as_it_was(tmp_path):
    files = to_files(hand_case()) | {"notes/idea.txt": b"mine"}
    files["study.toml"] += b"\n# A comment.\n"
    (path := tmp_path / "s.zip").write_bytes(zip_files({f"inner/{name}": content for name, content in files.items()}))
    add_last_scenario(biosc.open_study(path).with_scenario("uno"), path)
    saved = unzip("s.zip", path.read_bytes())
    assert all(saved[f"inner/{name}"].startswith(content.rstrip()) for name, content in files.items())
    assert solved(path, scenario="uno").objective == pytest.approx(4170)
