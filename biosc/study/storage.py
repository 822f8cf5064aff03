"""A study as files: a folder, or the same in a zip."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

import pandas as pd

from biosc.errors import InputError, NotAStudyError, Problem, errors_in, warn
from biosc.files import disk
from biosc.files.cells import to_csv_bytes
from biosc.files.grid import TABLE_SUFFIXES
from biosc.i18n import _, listed
from biosc.study.manifest import MANIFEST, read_manifest, with_scenario_added, write_manifest
from biosc.study.reading import suggestion
from biosc.study.schema import Schema
from biosc.study.study import MAX_STATES, Study
from biosc.study.table_reading import file_reader, with_tables_read
from biosc.study.validation import validate

ROADS_FOLDER, LAYERS_FOLDER = "roads", "layers"
SAVED_PLAN = "saved_plan.json.gz"


def to_files(study: Study) -> dict[str, bytes]:
    """The content of each of a study's files, by its path within the study."""
    return {MANIFEST: write_manifest(study), **_table_files("", study.tables), **attached_files(study)}


def attached_files(study: Study) -> dict[str, bytes]:
    """The road files, the reference layers, the tables of kept states, and the saved plan."""
    files = {f"{ROADS_FOLDER}/{name}": content for name, content in study.roads.files.items()}
    files |= {f"{LAYERS_FOLDER}/{name}": content for name, content in study.reference_layers.items()}
    for scenario in study.scenarios.values():
        files |= _table_files(f"{scenario.folder}/", scenario.tables)
    if study.saved_plan:
        files[SAVED_PLAN] = study.saved_plan
    return files


def _table_files(prefix: str, tables: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    return {f"{prefix}{name}.csv": to_csv_bytes(frame) for name, frame in tables.items()}


def to_zip(study: Study) -> bytes:
    """The content of a study's `.zip`."""
    return disk.zip_files(to_files(study))


def save(study: Study, path: Path) -> None:
    """Write a `.zip`, or else a folder."""
    if path.suffix.lower() == ".zip":
        disk.write_bytes(path, to_zip(study))
        return
    _write_in_folder(path, files := to_files(study))
    own = {name.lower() for name in files}
    present = (f"{folder}/{one.name}" for folder in (ROADS_FOLDER, LAYERS_FOLDER) for one in (path / folder).glob("*"))
    if others := sorted(name for name in present if name.lower() not in own):
        text = _("The folder also holds {files}, which may be read as part of this study. Remove what is not.")
        warn([Problem(text.format(files=listed(others)), "warning")])


def add_last_scenario(study: Study, path: Path) -> None:
    """Add it to the saved study. All else there stays as it was written, comments included."""
    name, scenario = list(study.scenarios.items())[-1]
    if path.is_dir():
        files = {file.name: disk.read_bytes(file) for file in path.iterdir() if file.name.lower() == MANIFEST}
    else:
        files = disk.unzip(path.name, disk.read_bytes(path))
    manifest = next(PurePosixPath(file) for file in files if PurePosixPath(file).name.lower() == MANIFEST)
    files |= _table_files(f"{manifest.parent / scenario.folder}/", scenario.tables)
    # Last, so that it never names a folder that a crash kept from being written.
    files[str(manifest)] = with_scenario_added(files.pop(str(manifest)), study, name)
    if path.is_dir():
        _write_in_folder(path, files)
    else:
        disk.write_bytes(path, disk.zip_files(files))


def keep_distances(folder: Path, read: Study, routed: Study) -> list[Problem]:
    """Save in a study's folder the distances that were used, and any roads downloaded for them."""
    files = {
        f"{ROADS_FOLDER}/{name}": routed.roads.files[name]
        for name in routed.roads.files.keys() - read.roads.files.keys()
    }
    if not routed.tables["distances"].equals(read.tables["distances"]):
        files["distances.csv"] = to_csv_bytes(routed.tables["distances"])
    try:
        _write_in_folder(folder, files)
    except InputError as error:
        return [Problem(_("The distances were not saved. {why}").format(why=error), "warning")]
    if "distances.csv" not in files:
        return []
    text = _("{file} was rewritten with the distances in use.").format(file=folder / "distances.csv")
    return [Problem(text, "warning")]


def _write_in_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write each of a study's files over the one that was read for it, whatever the letter case of that."""

    def as_read(target: Path) -> Path:
        present = target.parent.iterdir() if target.parent.is_dir() else ()
        return next((path for path in present if path.name.lower() == target.name.lower()), target)

    disk.write_files({as_read(folder / name): content for name, content in files.items()})


def load(path: Path, schemas: Mapping[str, Schema]) -> tuple[Study, list[Problem]]:
    """The study in a folder or a `.zip`, and the warnings from reading it."""
    if path.name.lower() == MANIFEST:
        path = path.parent
    if not path.is_dir():
        return from_zip(path.name, disk.read_bytes(path), schemas)
    names = {table.name for schema in schemas.values() for table in schema.tables}
    tables = [
        file for file in path.iterdir() if file.suffix.lower() in (".csv", ".toml") or _table_in(file.name) in names
    ]
    attached = [file for folder in (ROADS_FOLDER, LAYERS_FOLDER, "scenarios/*") for file in path.glob(f"{folder}/*")]
    files = [file for file in (*tables, *attached, path / SAVED_PLAN) if file.is_file()]
    if not any(file.name.lower() == MANIFEST for file in files):
        raise _not_a_study(str(path))
    visible = [file for file in files if not file.name.startswith((".", "~"))]
    return _from_files({file.relative_to(path).as_posix(): disk.read_bytes(file) for file in visible}, schemas)


def from_zip(name: str, content: bytes, schemas: Mapping[str, Schema]) -> tuple[Study, list[Problem]]:
    """The study in an archive, at its top or in one folder, as zipping a folder leaves it."""
    files = {PurePosixPath(path): data for path, data in disk.unzip(name, content).items()}
    roots = [path.parent for path in files if path.name.lower() == MANIFEST]
    if not roots:
        raise _not_a_study(name)
    if len(roots) > 1:
        raise InputError(_("{name} holds more than one study.").format(name=name))
    inside = {str(path.relative_to(roots[0])): data for path, data in files.items() if path.is_relative_to(roots[0])}
    return _from_files(inside, schemas)


def _not_a_study(name: str) -> InputError:
    return NotAStudyError(_("{name} is not a study: it has no study.toml.").format(name=name))


def _from_files(files: Mapping[str, bytes], schemas: Mapping[str, Schema]) -> tuple[Study, list[Problem]]:
    """A study and the warnings from reading it.

    A cell that cannot be read raises, along with every other fault. Faults that a study can hold, such as
    a value out of range, are left for `validate`, so that work in progress can be saved and opened.
    """
    top = {name.lower(): content for name, content in files.items() if "/" not in name}
    study = read_manifest(top.pop(MANIFEST), schemas)
    study, problems = _with_tables(study, top)
    if len(top) + 1 < sum("/" not in name for name in files):
        problems.append(Problem(_("Two files of the study differ only in letter case. Remove one.")))
    return completed(study, files, problems)


def _table_in(file: str) -> str:
    """The table that a file's name stands for. Windows hides endings, so people save `supply.csv.xlsx`."""
    stem, *suffixes = file.lower().split(".")
    return stem if suffixes and set(suffixes) <= set(TABLE_SUFFIXES) else ""


def _with_tables(study: Study, files: Mapping[str, bytes]) -> tuple[Study, list[Problem]]:
    """The study with the tables in these files. A table's CSV is read, or else its file of any other format."""
    usual_names = [f"{table}.csv" for table in study.tables]
    chosen: dict[str, str] = {}
    problems = []
    for name in sorted(files, key=lambda name: (name not in usual_names, name)):
        table = _table_in(name)
        if table in chosen:
            text = _("{name} is not used, as {used} is. If it has your changes, delete {used}.")
            problems.append(Problem(text.format(name=name, used=chosen[table]), "warning"))
        elif table in study.tables:
            chosen[table] = name
        elif name.endswith(".csv"):
            text = _("{name} is not a table of this model, and is not used.").format(name=name)
            problems.append(Problem(text + suggestion(name, usual_names), "warning"))
    for name in chosen.values():
        if not files[name].strip():
            problems.append(Problem(_("{name} is empty, so its table has no rows.").format(name=name), "warning"))
    readers = {table: file_reader(table, name, files[name]) for table, name in chosen.items()}
    study, found = with_tables_read(replace(study, tables={}), readers)
    return study, found + problems


def completed(study: Study, files: Mapping[str, bytes], problems: list[Problem]) -> tuple[Study, list[Problem]]:
    """A study whose own tables have been read, with what `attached_files` holds. Raises on the errors found."""

    def inside(folder: str) -> dict[str, bytes]:
        return {path.name: files[str(path)] for path in map(PurePosixPath, files) if str(path.parent) == folder}

    scenarios = dict(study.scenarios)
    kept_states = {name: scenario for name, scenario in scenarios.items() if scenario.folder}
    if len(kept_states) > MAX_STATES:
        raise InputError(_("A study keeps at most {limit} states. Delete one first.").format(limit=MAX_STATES))
    for name, scenario in kept_states.items():
        own_files = {file.lower(): content for file, content in inside(scenario.folder).items()}
        if not own_files:
            text = _("Scenario “{name}” lacks its folder, {folder}.")
            raise InputError(text.format(name=name, folder=scenario.folder))
        state, found = _with_tables(study, own_files)
        scenarios[name] = replace(scenario, tables=state.tables)
        problems = problems + [replace(one, table=f"{scenario.folder}/{one.table}") for one in found]
    roads = replace(study.roads, files=inside(ROADS_FOLDER))
    study = replace(study, scenarios=scenarios, roads=roads, reference_layers=inside(LAYERS_FOLDER))
    study = replace(study, saved_plan=files.get(SAVED_PLAN, b""))
    if errors_in(problems):
        raise InputError(problems + _further_faults(study, problems))
    return study, problems


def _further_faults(study: Study, found: list[Problem]) -> list[Problem]:
    """What validation adds to the faults found in reading, without their echoes."""
    cells = {(problem.table, problem.row, problem.column) for problem in found}
    if any(not (problem.row and problem.column) for problem in errors_in(found)):
        return []
    return [problem for problem in validate(study) if (problem.table, problem.row, problem.column) not in cells]
