"""Plans as plain data, and their entries in the cache."""

import gzip
import json
import zlib
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd

from biosc.errors import InputError, Problem
from biosc.files.disk import write_bytes
from biosc.i18n import current_language
from biosc.planning import cache
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.solver.start import Start
from biosc.study.digests import tables_digest
from biosc.study.schema import Cells
from biosc.study.study import Study

_FIELDS = ("status", "objective", "bound", "gap", "seconds", "kpis", "violations", "notes", "kept")


def plan_to_data(plan: Plan) -> Cells:
    """All but its study, as JSON can hold it."""
    tables = {
        name: {column: [str(cells.dtype), cells.tolist()] for column, cells in frame.items()}
        for name, frame in plan.tables.items()
    }
    problems = list(map(asdict, plan.problems))
    start = plan.start and plan.start.to_text()
    return {name: getattr(plan, name) for name in _FIELDS} | {"tables": tables, "problems": problems, "start": start}


def plan_from_data(study: Study, data: Cells) -> Plan:
    tables = {
        name: pd.DataFrame({column: pd.Series(cells, dtype=type) for column, (type, cells) in columns.items()})
        for name, columns in data["tables"].items()
    }
    problems = [Problem(**one | {"sites": tuple(one["sites"])}) for one in data["problems"]]
    start = Start.from_text(data["start"]) if data.get("start") else None
    return Plan(study, tables=tables, problems=problems, start=start, **{name: data[name] for name in _FIELDS})


def _paths(prepared: Prepared) -> tuple[Path, Path]:
    """The entry for every language, and that for the present one."""
    routes = tables_digest({"routes": prepared.routes[["from", "to", "km", "method", "unpaved_km"]]})
    routes += repr((prepared.legs.km, prepared.legs.methods))
    study = prepared.without_road_files().study
    for_all = cache.entry(study, ".json.gz", routes, without=("distances",))
    return for_all, for_all.with_name(f"{current_language()}-{for_all.name}")


def recall(prepared: Prepared) -> Plan | None:
    for path in _paths(prepared):
        with suppress(OSError, EOFError, ValueError, KeyError, TypeError, zlib.error):
            plan = plan_from_data(prepared.study, json.loads(gzip.decompress(path.read_bytes())))
            path.touch()
            return replace(plan, problems=plan.problems + prepared.problems)
    return None


def remember(prepared: Prepared, plan: Plan) -> None:
    """Keep a plan that is proven and audited. One that has no words of its own serves every language."""
    if plan.status != "optimal" or plan.kept or plan.violations:
        return
    own = replace(plan, problems=[problem for problem in plan.problems if problem not in prepared.problems])
    with suppress(InputError, OSError):
        cache.make_room()
        for_all, for_this_language = _paths(prepared)
        path = for_this_language if own.problems or own.notes else for_all
        write_bytes(path, gzip.compress(json.dumps(plan_to_data(own)).encode(), 1))
