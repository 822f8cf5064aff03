"""Windows' refusal to replace an open file, simulated."""

import errno
from pathlib import Path

import pytest

import biosc
from biosc.files import disk
from biosc.session.store import StudyStore
from biosc.study import storage


@pytest.fixture
def hold(monkeypatch):
    """Excel also keeps others from opening the file to write. A mere reader only keeps it from being replaced."""
    monkeypatch.setattr(disk, "RETRY_SECONDS", (0, 0))
    real_open, real_replace, real_unlink = Path.open, Path.replace, Path.unlink

    def hold(held, by="excel", times=1000):
        refusals = iter(range(times))

        def refuse(path):
            if path == held and next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")

        def open_(path, mode="r", *arguments, **options):
            if by == "excel" and mode not in ("r", "rb"):
                refuse(path)
            return real_open(path, mode, *arguments, **options)

        monkeypatch.setattr(Path, "open", open_)
        monkeypatch.setattr(Path, "replace", lambda path, target: refuse(target) or real_replace(path, target))
        monkeypatch.setattr(Path, "unlink", lambda path, **options: refuse(path) or real_unlink(path, **options))

    return hold


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def changed(study):
    supply = study.table("supply")
    return study.with_site("W1", name="Otro").with_table("supply", supply.iloc[1:]).with_settings(gap=0.03)


@pytest.mark.parametrize("by", ["excel", "reader"])
@pytest.mark.parametrize("name", ["study.toml", "sites.csv", "supply.csv"])
def test_a_study_stays_whole(folder, example, hold, name, by):
    storage.save(example, folder)
    (folder / "materials.csv").unlink()
    before = contents(folder)
    hold(folder / name, by)
    with pytest.raises(biosc.InputError, match=f"{name} is in use: close it in Excel"):
        storage.save(changed(example), folder)
    assert contents(folder) == before


@pytest.mark.parametrize(("name", "times"), [("supply.csv", 2), ("materials.csv", 1000)])
def test_a_brief_hold_or_an_unchanged_file_stops_nothing(folder, example, hold, name, times):
    storage.save(example, folder)
    hold(folder / name, times=times)
    storage.save(changed(example), folder)
    assert contents(folder) == storage.to_files(changed(example))


def test_a_folder_in_the_way_changes_nothing(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with pytest.raises(biosc.InputError, match="Cannot write"):
        disk.write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert contents(tmp_path) == {"a": b"old"}


def test_what_cannot_be_put_back_is_named(tmp_path, hold):
    hold(tmp_path / "b", "reader")
    (tmp_path / "b").write_bytes(b"old")

    def unlink(path, **_options):
        raise PermissionError

    with pytest.MonkeyPatch.context() as patch, pytest.raises(biosc.InputError, match=r"Only some files.*a\.csv"):
        patch.setattr(Path, "unlink", unlink)
        disk.write_files({tmp_path / "a.csv": b"new", tmp_path / "b": b"new"})


def test_an_open_workbook_is_not_replaced(example_plan, tmp_path, hold):
    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    hold(path)
    with pytest.raises(biosc.InputError, match="close it in Excel"):
        biosc.export(example_plan, path)
    assert contents(tmp_path) == {"plan.xlsx": b"old"}


def test_the_autosave(example, tmp_path, hold):
    store = StudyStore(tmp_path)
    store.save("one", example)
    before = contents(tmp_path)
    hold(tmp_path / "one.zip")
    for action in (lambda: store.save("one", changed(example)), lambda: store.delete("one")):
        with pytest.raises(biosc.InputError, match="close it in Excel") as refusal:
            action()
        assert str(tmp_path) not in str(refusal.value)
    assert contents(tmp_path) == before
    hold(tmp_path / "one.zip", times=2)
    store.save("one", changed(example))
    assert store.load("one").sites["W1"]["name"] == "Otro"
