"""Opening, checking and solving studies."""

import time
from dataclasses import replace
from os import PathLike
from pathlib import Path

from biosc import launch
from biosc.distance import sources
from biosc.errors import InputError, Problem, raise_errors, warn
from biosc.i18n import _, use_currency
from biosc.models.common.design import keeps_design
from biosc.planning import catalogue
from biosc.planning import examples as bundled
from biosc.planning.keeping import investments_of, unscreened
from biosc.planning.optimise import optimise
from biosc.planning.plan import Plan
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.study import storage
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Study
from biosc.study.validation import validate

FilePath = str | PathLike[str]


def app(port: int | None = None, host: str = "127.0.0.1", browser: bool = True, *, room: bool = False) -> None:
    """Run the dashboard until it is interrupted. On any host but this machine's own, it is a `room`."""
    launch.run_dashboard(port, host, browser, room)


def examples() -> dict[str, str]:
    """The titles of the bundled examples, by name."""
    return {name: bundled.example(name).title for name in bundled.example_names()}


def new(example: str, folder: FilePath) -> Path:
    """Copy an example into a new or empty folder. The name of a model gives an empty study of it."""
    study, target = catalogue.example_or_blank(example), Path(folder)
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(_("{folder} already exists and is not an empty folder.").format(folder=target))
    storage.save(study, target)
    return target


def blank_study(model: str) -> Study:
    """A study with no sites."""
    return catalogue.blank(model)


def open_study(source: Study | FilePath) -> Study:
    """Open a folder, a `.zip`, an `.xlsx` or an example by name."""
    study, notes = _opened(source)
    warn(notes)
    return study


def save_study(study: Study, path: FilePath) -> None:
    """Write a `.zip`, an `.xlsx`, or else a folder."""
    catalogue.save(study, Path(path))


def check(study: Study | FilePath, scenario: str | None = None, *, monitor: Monitor | None = None) -> list[Problem]:
    """Every error and warning about the inputs and distances; with no scenario named, those of all."""
    try:
        base, notes = _opened(study)
    except InputError as error:
        return error.problems
    monitor = monitor or Monitor()
    problems = notes + _problems(base, scenario, monitor)
    if scenario is None and all(problem.severity == "warning" for problem in problems):
        for name in base.scenarios:
            faults = [p for p in _problems(base, name, monitor) if p.severity != "warning"]
            problems += [replace(p, text=_("{text} (scenario {name})").format(text=p.text, name=name)) for p in faults]
    return problems


def _problems(base: Study, scenario: str | None, monitor: Monitor) -> list[Problem]:
    try:
        return prepare(_with_download(apply_scenario(base, scenario), monitor), monitor).problems
    except InputError as error:
        return error.problems


def solve(
    study: Study | FilePath,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    *,
    keep: Plan | None = None,
    start: Plan | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Solve and audit. Bad input raises `InputError`; an impossible study gives an `infeasible` plan.

    Args:
        study: A study, a path or an example's name.
        scenario: One of the study's scenarios.
        gap: How far from the best possible the plan may be, as a fraction. By default, the study's setting.
        time_limit: In seconds from this call. The best plan so far comes back within it and a tenth.
        keep: A plan whose investments stay as they are. Only the rest is solved.
        start: A plan of a similar study, to start from. It only saves time: the gap is proven as without it.
        monitor: Hears of progress, and can stop the solve.

    Returns:
        The plan, with its status, figures, tables and audit.

    Example:
        >>> study = biosc.open_study("argentina-ethanol")
        >>> plan = biosc.solve(study)
        >>> moved = biosc.solve(study.with_site("TUC", lat=-27.0, lon=-65.3), start=plan)
    """
    monitor, started = monitor or Monitor(), time.monotonic()
    chosen, notes = chosen_study(study, scenario, gap, time_limit, monitor)
    if keep and keep.model != chosen.model:
        raise InputError(_("The plan to keep is of another model."))
    if start and start.model != chosen.model:
        raise InputError(_("The plan to start from is of another model."))
    # The plan to keep takes the place of any adopted design.
    free = chosen.with_settings(keeps_design=False) if keep and keeps_design(chosen) else chosen
    prepared = prepare(unscreened(free) if keep else free, monitor)
    kept = investments_of(keep) if keep else None
    plan = optimise(prepared, kept, monitor, start=start.start if start else None, started=started)
    return replace(plan, study=replace(plan.study, settings=chosen.settings), problems=plan.problems + notes)


def chosen_study(
    study: Study | FilePath, scenario: str | None, gap: float | None, time_limit: float | None, monitor: Monitor
) -> tuple[Study, list[Problem]]:
    """The study as it is to be solved, and the warnings from reading it."""
    base, notes = _opened(study)
    limits = {name: value for name, value in {"gap": gap, "time_limit": time_limit}.items() if value is not None}
    return _with_download(apply_scenario(base, scenario).with_settings(**limits), monitor), notes


def _opened(study: Study | FilePath) -> tuple[Study, list[Problem]]:
    opened, notes = (study, []) if isinstance(study, Study) else catalogue.find(Path(study))
    # Whatever is said from here on is about this study.
    use_currency(opened.currency)
    return opened, notes


def _with_download(study: Study, monitor: Monitor) -> Study:
    if not sources.lacks_download(study.roads):
        return study
    raise_errors(validate(study))
    return replace(study, roads=sources.downloaded(study.roads, sources.site_points(study), monitor))
