import io
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import biosc
from biosc.files import disk
from biosc.study.roads import Roads
from biosc.study.storage import to_files

SAVED = sorted((Path(__file__).parents[1] / "data" / "saved").glob("format*"))


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def messages(study):
    return [str(problem) for problem in biosc.check(study) if problem.severity != "warning"]


@pytest.mark.parametrize("name", ["copy", "copy.zip"])
def test_a_study_comes_back_whole(example, tmp_path, name):
    study = example.with_site("W1", name='=1+1, "Ñ"', active=False).with_table(
        "shares", example.table("shares").assign(note="mine")
    )
    study = replace(study, roads=Roads(("a.osm", "main"), "time", True, {"a.osm": b"<osm/>"}))
    biosc.save_study(study, tmp_path / name)
    with pytest.warns(biosc.BioscWarning, match="column note"):
        again = biosc.open_study(tmp_path / name)
    assert all(again.tables[table].equals(study.tables[table]) for table in study.tables)
    assert (again.title, again.settings, again.scenarios, again.roads) == (
        study.title,
        study.settings,
        study.scenarios,
        study.roads,
    )


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_study_saved_by_an_earlier_version_opens_and_gives_its_result(path):
    plan = biosc.solve(path)
    assert plan.objective == pytest.approx(float(path.stem.split("_")[-1]), rel=plan.study.settings["gap"] + 1e-6)


@pytest.mark.parametrize("path", [path for path in SAVED if "kept" in path.stem], ids=lambda path: path.suffix)
def test_a_state_kept_by_an_earlier_version_gives_its_own_result(path):
    assert biosc.solve(path, scenario="Less cane").objective == pytest.approx(646_236, abs=5)


def test_a_zipped_folder_with_other_letter_case_opens(example, folder, tmp_path):
    edit(folder / "supply.csv", "W1,chips_30", "w1,CHIPS_30")
    (folder / "supply.csv").rename(folder / "Supply.CSV")
    archive = shutil.make_archive(tmp_path / "sent", "zip", folder.parent, folder.name)
    assert to_files(biosc.open_study(archive)) == to_files(example)


def test_every_fault_is_reported_with_table_row_and_column(folder):
    edit(folder / "demand.csv", "5200", "lots")
    edit(folder / "offers.csv", "PM1,chips_30", "PM9,chips_30")
    edit(folder / "materials.csv", "0.3,", "30,")
    edit(folder / "supply.csv", "W1,chips_30,7", "\n\nW1,chips_30,")
    edit(folder / "power.csv", "BP1", "W1")
    assert sorted(messages(folder)) == [
        "demand, row 2, column tonnes: “lots” is not a number.",
        "materials, row 2, column moisture_wet: 30 is above the most allowed, 0.85. Write 30% as 0.3.",
        "offers, row 2, column site: “PM9” is not an id in sites. Did you mean “PM3”?",
        "power, row 2, column site: “W1” is a sawmill, but this column takes: power_plant.",
        "supply, row 5, column site: repeats row 2 (W1, chips_30).",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 99", "from a newer biosc"),
        ('model = "prices"', 'model = "other"', "model must be one of"),
        ("months = 12", "months = 1.5", "1.5 is not a whole number"),
        ("months = 12", 'months = "x"', "not a number"),
        ("months = 12", "monts = 12", "Did you mean “months”?"),
        ("months = 12", "months = ", "study.toml: cannot be read"),
        ("months = 12", "months = " + "[" * 5000, "study.toml: cannot be read"),
        ("[roads]", "[road]", "Did you mean “roads”?"),
        ('"main"', '"/etc/passwd"', "which is not main, osm, straight or a file in the roads folder"),
        ('id = "BP1"', 'id = "BP7"', "scenario “no-power-plant”, change 1: no row of sites matches"),
    ],
    ids=range(10),
)
def test_a_fault_in_the_manifest_is_named(folder, old, new, message):
    edit(folder / "study.toml", old, new)
    assert message in messages(folder)[0]


def test_an_archive_that_unpacks_too_large_is_refused_unopened(tmp_path, monkeypatch):
    monkeypatch.setattr(disk, "MAX_UNPACKED_MB", 1)
    (tmp_path / "big.zip").write_bytes(disk.zip_files({"study.toml": b" " * 2 * disk.MB}))
    assert messages(tmp_path / "big.zip") == ["big.zip unpacks to more than 1 MB."]


def test_paths_in_an_archive_cannot_lead_out_of_the_study(example, tmp_path):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in (to_files(example) | {"roads/../../escaped": b"x"}).items():
            archive.writestr(name, content)
    (tmp_path / "sent.zip").write_bytes(buffer.getvalue())
    assert biosc.open_study(tmp_path / "sent.zip").roads.files == {}


def test_new_never_overwrites(folder):
    with pytest.raises(biosc.InputError, match="already exists"):
        biosc.new("entre-rios-prices", folder)
