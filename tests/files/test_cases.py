"""Files as people make them, each with one trap, through the command line.

The study in `base` is one plant that buys from three sawmills for three months. Its cost, worked out by hand, is
199,875 USD; a case holds only the files that differ from it. The site files were made from known positions.
"""

import json
import re
import shutil
import warnings
from pathlib import Path

import pytest

import biosc
from biosc.cli import main
from tests.support.commands import rows

FOLDER = Path(__file__).parents[1] / "data" / "files"
CASES = {case["id"]: case for case in json.loads((FOLDER / "expected.json").read_text("utf-8"))}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, which saves seconds a case. Gives its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr("sys.argv", ["biosc", *words])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as ended:
            warnings.simplefilter("always", biosc.BioscWarning)
            main()
        return ended.value.code or 0, *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", CASES)
def test_a_file_gives_the_right_values_or_names_the_cause(name, run, tmp_path):
    case = CASES[name]
    shutil.copytree(FOLDER / "base", tmp_path / "study", ignore=shutil.ignore_patterns(*case.get("without", [])))
    shutil.copytree(FOLDER / name, tmp_path, dirs_exist_ok=True)
    said = ""
    for words in case["commands"]:
        code, output, messages = run(*words)
        said += messages
        assert code == (2 if case.get("refused") else 0), said
    if "says" in case:
        assert re.search(case["says"], said)
    right = case.get("right", {})
    if "objective" in right:
        assert json.loads(output)["objective"] == pytest.approx(right["objective"], abs=right["tolerance"])
    if "rows" in right:
        for wanted, row in zip(right["rows"], rows(output), strict=True):
            for column, value in wanted.items():
                if isinstance(value, str):
                    assert row[column] == value
                else:
                    assert float(row[column]) == pytest.approx(value, abs=right["tolerance"][column])


def test_flags_take_a_decimal_comma(run, tmp_path):
    shutil.copytree(FOLDER / "area-column", tmp_path, dirs_exist_ok=True)
    output = run("sites", "sitios.csv", "--min-ha", "17,5", "--max-ha", "25,5")[1]
    assert [row["area_ha"] for row in rows(output)] == ["25", "18"]
    code, _output, said = run("sites", "sitios.csv", "--min-ha", "1,500")
    assert code == 2
    assert "could be 1.5 or 1500" in said
