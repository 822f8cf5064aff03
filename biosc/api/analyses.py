"""The analyses that take many solves."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

import pandas as pd

from biosc.analysis import locate as locating
from biosc.analysis import risk as risks
from biosc.analysis import sweeps
from biosc.analysis import trade_off as trade_offs
from biosc.analysis import why_not as forcing
from biosc.analysis.batch import Batch
from biosc.analysis.hedging import hedge as hedging
from biosc.analysis.hedging.futures import BASE, Drawing
from biosc.analysis.inputs import all_inputs, find_input
from biosc.analysis.result import Analysis
from biosc.api.studies import FilePath, chosen_study
from biosc.errors import InputError, warn
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.study.study import Study
from biosc.workers.cluster import Cluster
from biosc.workers.pool import Pool, Workers, cores

Values = Mapping[str, Iterable[float]]
MAX_PROCESSES = 256


@dataclass(frozen=True)
class Workforce:
    """Where a batch runs: in local `processes`, by default one a core, or on the Dask cluster at `scheduler`.

    Unless `resume`, results of the same batch from earlier are not used.
    """

    processes: int | None = None
    scheduler: str | None = None
    resume: bool = True


def study_to_analyse(
    study: Study | FilePath,
    scenario: str | None,
    monitor: Monitor | None,
    gap: float | None = None,
    time_limit: float | None = None,
) -> Study:
    chosen, notes = chosen_study(study, scenario, gap, time_limit, monitor or Monitor())
    warn(notes)
    return chosen


@contextmanager
def batch_of(study: Study, on: Workforce | None, monitor: Monitor | None) -> Iterator[Batch]:
    on, monitor = on or Workforce(), monitor or Monitor()
    workers: Workers
    if on.scheduler:
        workers = Cluster(on.scheduler, monitor)
    elif on.processes is None or 1 <= on.processes <= MAX_PROCESSES:
        workers = pool = Pool(on.processes or cores(), ("biosc.analysis.runs",), grace_seconds=0)
        pool.warm(min(pool.size, 4))
    else:
        raise InputError(_("A batch has from 1 to {limit} worker processes.").format(limit=MAX_PROCESSES))
    with closing(workers):
        yield Batch(study, workers, monitor, resume=on.resume)


def _axes(study: Study, scale: Values | None, values: Values | None) -> list[sweeps.Axis]:
    return [
        sweeps.Axis(find_input(study, name), tuple(dict.fromkeys(map(float, numbers))), scales)
        for given, scales in ((scale, True), (values, False))
        for name, numbers in (given or {}).items()
    ]


def inputs(study: Study | FilePath, scenario: str | None = None) -> pd.DataFrame:
    """The inputs that can be varied, with the least and the greatest value that each has."""
    chosen = study_to_analyse(study, scenario, None)
    rows = [
        (
            str(one),
            one.label(chosen),
            _(one.declared(chosen).unit),
            *(end(one.values(chosen), default=None) for end in (min, max)),
        )
        for one in all_inputs(chosen)
    ]
    return pd.DataFrame(rows, columns=["input", "label", "unit", "least", "greatest"])


def locate(
    study: Study | FilePath,
    site: str,
    points: int = locating.POINTS,
    *,
    within_km: float | None = None,
    best: int | None = None,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Try a site at points along the roads."""
    chosen = study_to_analyse(study, scenario, monitor)
    site = chosen.active_site(site)
    with batch_of(chosen, on, monitor) as batch:
        return locating.locate(batch, site, points, within_km, best)


def why_not(
    study: Study | FilePath,
    site: str,
    options: Sequence[str] | None = None,
    *,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Force in each thing that the plan rejects at a site, or those named, and find what it costs."""
    chosen = study_to_analyse(study, scenario, monitor)
    site = chosen.active_site(site)
    with batch_of(chosen, on, monitor) as batch:
        return forcing.why_not(batch, site, [options] if isinstance(options, str) else options)


def sweep(
    study: Study | FilePath,
    *,
    scale: Values | None = None,
    values: Values | None = None,
    rounds: int = sweeps.ROUNDS,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Solve for every combination of factors on inputs, and of values in their place."""
    chosen = study_to_analyse(study, scenario, monitor)
    sweeps.refuse_bad_sweep(chosen, axes := _axes(chosen, scale, values))
    with batch_of(chosen, on, monitor) as batch:
        return sweeps.sweep(batch, axes, rounds)


def tornado(
    study: Study | FilePath,
    spread: float = 0.2,
    *,
    scale: Values | None = None,
    values: Values | None = None,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Vary inputs one at a time: those given, between their ends, or else the model's usual ones by `spread`."""
    chosen = study_to_analyse(study, scenario, monitor)
    axes = _axes(chosen, scale, values) or sweeps.tornado_axes(chosen, None, spread)
    with batch_of(chosen, on, monitor) as batch:
        return sweeps.tornado(batch, axes)


def risk(
    study: Study | FilePath,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    draws: int = risks.DRAWS,
    seed: int = 1,
    *,
    each_site: bool = False,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Draw factors on inputs from ranges, and solve each draw with the plan's investments kept."""
    chosen = study_to_analyse(study, scenario, monitor)
    found = risks.find_ranges(chosen, ranges)
    with batch_of(chosen, on, monitor) as batch:
        return risks.risk(batch, found, draws, seed, each_site)


def hedge(
    study: Study | FilePath,
    futures: Mapping[str, float] | None = None,
    caution: float = 0,
    *,
    draws: int | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    seed: int = 1,
    shortfall_usd: float | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """Choose the investments once for several futures, in each of which the operation adapts.

    Args:
        study: A study that invests, its path, or an example's name.
        futures: Chances by the name of a scenario or kept state. `base` is the study itself.
        caution: From 0 to 1, the weight of the worst tenth of outcomes against the expected one.
        draws: Face this many draws of each future, or of the study, and be judged on as many fresh ones.
        ranges: The ranges of factors to draw from, as in `risk`.
        seed: Another seed gives other draws.
        shortfall_usd: The charge for each tonne or MWh by which a least use, delivery or collection is missed.
        on: Where the solves run.
        monitor: For progress, and to stop.

    Returns:
        An analysis whose `plans` are those of the futures, and whose `study` has the design adopted.

    Example:
        >>> found = biosc.hedge("villa-clara-design", {"drought": 0.3, "base": 0.7})
        >>> found.figures["expected"], found.figures["base_design"]
    """
    base = study_to_analyse(study, None, monitor)
    drawing = None if draws is None else Drawing(draws, risks.find_ranges(base, ranges), seed)
    if ranges and not drawing:
        raise InputError(_("Ranges are for draws. Say how many draws to make."))
    asked = hedging.Asked(base, futures or ({BASE: 1} if drawing else {}), caution, drawing, shortfall_usd)
    with batch_of(base, on, monitor) as batch:
        return hedging.hedge(batch, asked)


def trade_off(
    study: Study | FilePath,
    points: int = trade_offs.POINTS,
    *,
    scenario: str | None = None,
    on: Workforce | None = None,
    monitor: Monitor | None = None,
) -> Analysis:
    """The plans from the best for money to the least in emissions."""
    with batch_of(trade_offs.without_limit(study_to_analyse(study, scenario, monitor)), on, monitor) as batch:
        return trade_offs.trade_off(batch, points)
