"""One run of a batch, as a worker does it."""

import math
import time
from dataclasses import dataclass, field, replace
from threading import Event, Thread
from typing import Any

import pyomo.environ as pyo

from biosc.errors import raise_errors
from biosc.files.collector import collector_paused
from biosc.models.common.carbon import EXCESS_PRICE
from biosc.models.common.fixing import INSISTED, Plant
from biosc.models.common.results import Tables
from biosc.models.common.shortfalls import audited
from biosc.models.registry import MODELS, model_of
from biosc.planning.optimise import judged, optimise
from biosc.planning.plan import Plan
from biosc.planning.plan_cache import plan_to_data
from biosc.planning.prepare import Prepared, checked
from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.resuming import Earlier
from biosc.solver.search import Search
from biosc.solver.start import Start
from biosc.study.schema import Cells

FAILED, BOUND = "failed", "bound"
_CLEANEST_GAP = 0.005
_CLEANEST_SECONDS = 20
_PATIENCE_SHARE = 0.2


@dataclass(frozen=True)
class Outcome:
    """What is kept of a run, all of it plain data. `status` is a plan's, or `bound`, or `failed`."""

    status: str
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    kpis: dict[str, float | None] = field(default_factory=dict)
    # From, to and tonnes, over all periods and materials.
    links: list[list[Any]] = field(default_factory=list)
    # Site, name and count.
    builds: list[list[Any]] = field(default_factory=list)
    # Why there is no plan.
    reason: str = ""
    plan: Cells | None = None
    # Its investments, where a later step builds on them.
    design: list[Cells] = field(default_factory=list)

    @property
    def row(self) -> Cells:
        return {"status": self.status, "objective": self.objective, "bound": self.bound, "gap": self.gap}


def outcome_of(plan: Plan, whole: bool = False) -> Outcome:
    """A plan that fails its audit counts as a failed run."""
    if plan.violations:
        return Outcome(FAILED, reason=plan.violations[0])
    if plan.objective is None:
        return Outcome(plan.status, reason=next((str(p) for p in plan.problems if p.severity != "warning"), ""))

    def sums(table: str, value: str, *by: str) -> list[list[Any]]:
        if table not in plan.tables:
            return []
        return [[*key, float(total)] for key, total in plan.tables[table].groupby(list(by))[value].sum().items()]

    return Outcome(
        plan.status,
        plan.objective,
        plan.bound,
        plan.gap,
        {name: None if value is None else float(value) for name, value in plan.kpis.items()},
        sums("flows", "tonnes", "from", "to"),
        sums("builds", "count", "site", "name"),
        plan=plan_to_data(replace(plan, start=None)) if whole else None,
    )


def solve(routed: Prepared, kept: Tables | None, monitor: Monitor, start: Start | None = None) -> Outcome:
    """The figures, links and builds of the best plan."""
    return outcome_of(optimise(checked(routed), kept, Monitor(stop=monitor.stop), start=start, in_batch=True))


def solve_whole(routed: Prepared, kept: Tables | None, monitor: Monitor) -> Outcome:
    """The same, with the plan itself."""
    return outcome_of(optimise(checked(routed), kept, Monitor(stop=monitor.stop)), whole=True)


def solve_insisting(plant: Plant, is_wanted: bool, routed: Prepared, kept: Tables | None, monitor: Monitor) -> Outcome:
    """The best plan that builds a plant, in any period, or the best that does not."""
    insisting = routed.study.with_settings(**{INSISTED: (plant, is_wanted)})
    return solve(replace(routed, study=insisting), kept, monitor)


def solve_near_limit(usd_per_t: float, routed: Prepared, kept: Tables | None, monitor: Monitor) -> Outcome:
    """Where no plan within the carbon limit turns up soon, let the limit give way at a price.

    The plan found is then one for a limit at its own emissions. No plan within that pays a higher charge, so the
    bound less the charge still holds.
    """
    prepared, study, found = checked(routed), routed.study, Event()
    patience = time.monotonic() + _PATIENCE_SHARE * study.settings["time_limit"]
    strict = Monitor(lambda progress: None if progress.objective is None else found.set())

    def watch() -> None:
        while not strict.stop.wait(0.1):
            if monitor.stop.is_set() or (time.monotonic() > patience and not found.is_set()):
                strict.stop.set()

    Thread(target=watch, daemon=True).start()
    try:
        plan = optimise(prepared, None, strict)
    finally:
        strict.stop.set()
    if plan.status != "no_plan":
        return outcome_of(plan, whole=True)
    seconds = (1 - _PATIENCE_SHARE) * study.settings["time_limit"]
    yielding = study.with_settings(time_limit=seconds, **{EXCESS_PRICE: usd_per_t})
    plan = optimise(replace(prepared, study=yielding), None, Monitor(stop=monitor.stop))
    if plan.objective is None:
        return outcome_of(plan)
    model = model_of(study)
    charge = model.sign * usd_per_t * max((plan.kpis["co2e_net_t"] or 0) - study.settings["carbon_limit_t"], 0)
    violations = audited(model, prepared.ordered, prepared.distances, plan.tables, plan.objective - charge).violations
    plan = judged(plan, plan.objective - charge, None if plan.bound is None else plan.bound - charge)
    return outcome_of(replace(plan, violations=violations), whole=True)


def bound(routed: Prepared, kept: Tables | None, monitor: Monitor, start: Start | None = None) -> Outcome:
    """The objective if fractions of plants could be built. No plan is better."""
    prepared, model = checked(routed), model_of(routed.study)
    raise_errors(prepared.problems)
    if prepared.is_impossible:
        return Outcome("infeasible")
    search = Search(0, prepared.study.settings["time_limit"], Monitor(stop=monitor.stop), model.maximise, start=start)
    with collector_paused():
        Earlier(Program(model.formulate(prepared.ordered, prepared.distances), search)).relax()
    return Outcome(search.status if search.bound is None else BOUND, bound=search.bound)


def cleanest(routed: Prepared, kept: Tables | None, monitor: Monitor) -> Outcome:
    """The least net emissions that were found at any cost, as the objective. The study must have a carbon limit."""
    study = routed.study
    formulated = MODELS[study.model].formulate(routed.ordered, routed.distances)
    for objective in list(formulated.component_objects(pyo.Objective)):
        objective.deactivate()
    formulated.carbon_limit.deactivate()
    formulated.cleanest = pyo.Objective(expr=formulated.net_co2e_t)
    search = Search(_CLEANEST_GAP, study.settings["time_limit"], Monitor(stop=monitor.stop))
    program = Program(formulated, search)
    program.relax_whole()
    program.branch(seconds=min(_CLEANEST_SECONDS, search.seconds_left))
    return Outcome(search.status, search.objective, search.bound if math.isfinite(search.floor) else None)
