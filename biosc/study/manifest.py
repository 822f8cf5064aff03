"""study.toml: the format version, the model, the settings, the roads and the scenarios."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import tomli_w

from biosc.errors import InputError, Problem
from biosc.files.text import decode
from biosc.i18n import _
from biosc.study.reading import suggestion
from biosc.study.roads import Roads
from biosc.study.schema import Cells, Schema
from biosc.study.study import Change, Scenario, Study

MANIFEST = "study.toml"
FORMAT_VERSION = 1
MAX_MANIFEST_BYTES = 5_000_000


def write_manifest(study: Study) -> bytes:
    """The content of a study's study.toml."""
    return tomli_w.dumps(manifest_of(study)).encode()


def with_scenario_added(content: bytes, study: Study, name: str) -> bytes:
    """A study.toml with one of the study's scenarios added at its end, so that its comments stay."""
    entry = tomli_w.dumps({"scenarios": {name: manifest_of(study)["scenarios"][name]}})
    text = f"{decode(MANIFEST, content)[0].rstrip()}\n\n{entry}"
    try:
        parse_toml(text)
    except InputError:
        # Scenarios that are written inline cannot be added to.
        return write_manifest(study)
    return text.encode()


def manifest_of(study: Study) -> Cells:
    """What study.toml holds, as plain data."""

    def filled(entries: Cells) -> Cells:
        return {key: value for key, value in entries.items() if value}

    def entry(scenario: Scenario) -> Cells:
        changes = [filled(asdict(change)) for change in scenario.changes]
        return filled(
            {
                "description": scenario.description,
                "folder": scenario.folder,
                "settings": scenario.settings,
                "changes": changes,
            }
        )

    scenarios = {name: entry(scenario) for name, scenario in study.scenarios.items()}
    manifest = {
        "format": FORMAT_VERSION,
        "model": study.model,
        "title": study.title,
        "description": study.description,
        "settings": {name: value for name, value in study.settings.items() if value is not None},
        "roads": _roads_entry(study.roads),
    }
    return manifest | filled({"scenarios": scenarios})


def read_manifest(content: bytes, schemas: Mapping[str, Schema]) -> Study:
    """A study with everything but its tables and road files."""
    _refuse_large(len(content))
    return study_from(parse_toml(decode(MANIFEST, content)[0]), schemas)


def _refuse_large(size: int) -> None:
    if size > MAX_MANIFEST_BYTES:
        raise _fault(_("is over the limit of {limit} MB.").format(limit=MAX_MANIFEST_BYTES // 1_000_000))


def parse_toml(text: str, place: str = MANIFEST) -> Cells:
    """TOML as plain data. A fault is said to be in `place`, with its likely cause."""
    _refuse_large(len(text))
    written = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(written)
    except (ValueError, RecursionError) as error:
        why = _("cannot be read: {why}.").format(why=error) + _hint(written, str(error))
        raise InputError([Problem(why, table=place)]) from error


def study_from(manifest: Cells, schemas: Mapping[str, Schema], place: str = MANIFEST) -> Study:
    """`place` is where faults are said to be."""
    try:
        return _study_from(manifest, schemas)
    except InputError as error:
        raise InputError([replace(problem, table=place) for problem in error.problems]) from None


def _study_from(manifest: Cells, schemas: Mapping[str, Schema]) -> Study:
    version = manifest.get("format", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        text = _("has format {theirs}, from a newer biosc; this one reads up to {ours}. Upgrade biosc to open it.")
        raise _fault(text.format(theirs=version, ours=FORMAT_VERSION))
    _require("", manifest, format=int, model=str, title=str, description=str, settings=dict, roads=dict, scenarios=dict)
    if manifest.get("model") not in schemas:
        raise _fault(_("model must be one of: {models}.").format(models=", ".join(schemas)))
    return Study(
        schemas[manifest["model"]],
        manifest.get("title", ""),
        manifest.get("description", ""),
        manifest.get("settings", {}),
        scenarios={name: _scenario(name, entry) for name, entry in manifest.get("scenarios", {}).items()},
        roads=_roads(manifest.get("roads", {})),
    )


def _hint(written: str, error: str) -> str:
    """The usual causes, which the parser's own words do not name."""
    place = re.search(r"at line (\d+)", error)
    line = written.split("\n")[int(place[1]) - 1] if place else ""
    if re.search(r"=\s*[“”‘’]", line):
        return " " + _('Use straight quotes: "text".')
    if re.search(r"=\s*-?\d+,\d", line):
        return " " + _("Write decimals with a point: 0.5.")
    return " " + _("Type the line again: it has a no-break space.") if "\u00a0" in line else ""


def _roads_entry(roads: Roads) -> Cells:
    entry = {"sources": roads.sources, "by": roads.by, "tracks": roads.tracks}
    return entry | {"crs": roads.crs} if roads.crs else entry


def _roads(entry: Cells) -> Roads:
    _require("roads.", entry, sources=list, by=str, tracks=bool, crs=str)
    if entry.get("by", "length") not in ("length", "time"):
        raise _fault(_("roads.by must be length or time."))
    sources = tuple(map(str, entry.get("sources") or Roads.sources))
    return Roads(sources, entry.get("by", "length"), entry.get("tracks", False), crs=entry.get("crs", ""))


def _scenario(name: str, entry: Any) -> Scenario:
    _require(f"scenarios.{name}.", entry, description=str, settings=dict, changes=list, folder=str)
    if not re.fullmatch(r"(scenarios/[\w-]{1,60})?", entry.get("folder", "")):
        raise _fault(_("the folder of scenario “{name}” must be like scenarios/1.").format(name=name))
    for change in entry.get("changes", []):
        where = f"scenarios.{name}.changes."
        _require(where, change, table=str, where=dict, set=dict, scale=dict, add=dict, remove=bool)
        actions = [bool(change.get("set") or change.get("scale")), bool(change.get("add")), bool(change.get("remove"))]
        if "table" not in change or sum(actions) != 1:
            text = _("each change of scenario “{name}” needs a table, and one of: set or scale, add, remove.")
            raise _fault(text.format(name=name))
    changes = tuple(Change(**change) for change in entry.get("changes", []))
    return Scenario(entry.get("description", ""), entry.get("settings", {}), changes, entry.get("folder", ""))


def _require(prefix: str, entry: Any, /, **types: type) -> None:
    words = {
        int: _("a whole number"),
        str: _("a text in quotes"),
        dict: _("a table"),
        list: _("a list"),
        bool: _("true or false"),
    }
    if not isinstance(entry, dict):
        raise _fault(_("{key} must be {type}.").format(key=prefix.rstrip("."), type=words[dict]))
    for key, value in entry.items():
        if key not in types:
            raise _fault(_("{key} is not a known key.").format(key=prefix + key) + suggestion(key, types))
        if not isinstance(value, types[key]):
            raise _fault(_("{key} must be {type}.").format(key=prefix + key, type=words[types[key]]))


def _fault(text: str) -> InputError:
    return InputError([Problem(text, table=MANIFEST)])
