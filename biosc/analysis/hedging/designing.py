"""The search for the one design that does best over some futures, as a worker does it."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from biosc.analysis.hedging.choices import Choice, compiled
from biosc.errors import InputError
from biosc.i18n import _, listed
from biosc.models.common.design import Design, added_rows, design_of, investments_in
from biosc.models.common.investments import COUNT, Investment
from biosc.models.registry import model_of
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor
from biosc.solver.priority import Tier, search_by_priority
from biosc.solver.rounding import CLEAR_FRACTION, round_units
from biosc.solver.search import Search, Solution
from biosc.solver.two_stage import Stage, TwoStage
from biosc.study.study import Study

_COMPLETING_SECONDS = 5.0


@dataclass(frozen=True)
class Brief:
    """What to design for. Costs are objectives as they are minimised."""

    # The name, chance and routed study of each future. The chances add up to 1.
    futures: list[tuple[str, float, Prepared]]
    caution: float
    # Designs to start from.
    known: list[Design]
    usual_cost: float
    # No design costs less than this.
    floor: float = -math.inf


@dataclass(frozen=True)
class Designed:
    """The best design that was found, if any, and the cost that none can beat."""

    design: Design | None
    floor: float


def design(brief: Brief, monitor: Monitor) -> Designed:
    """A job for a worker."""
    study = brief.futures[0][2].study
    search = Search(study.settings["gap"], study.settings["time_limit"], Monitor(stop=monitor.stop))
    program = joined(brief, search)
    search.prove(brief.floor)
    _search(program, study, brief.known)
    if search.status == "infeasible":
        names = listed([name for name, *_rest in brief.futures])
        raise InputError(_("No one design has a plan in all of these futures: {names}.").format(names=names))
    return Designed(_read(program, study, search.best) if search.best else None, search.floor)


def joined(brief: Brief, search: Search) -> TwoStage:
    """The futures' own formulations, with one set of investments."""
    stages = []
    for name, chance, routed in brief.futures:
        program, choices = compiled(name, routed, search)
        stages.append(Stage(program, chance, choices))
    investments = _by_name(brief.futures[0][2].study)
    totals = defaultdict(list)
    for choice in choices:
        if choice.amount == COUNT and (investment := investments[choice.investment]).accumulates:
            totals[_over_all_sites(investment, choice)].append(choice)
    return TwoStage(stages, totals, brief.caution, brief.usual_cost, search)


def _by_name(study: Study) -> dict[str, Investment]:
    return {one.name: one for one in model_of(study).investments}


def _over_all_sites(investment: Investment, choice: Choice) -> Choice:
    key = tuple(value for name, value in zip(investment.key, choice.key, strict=True) if name != "site")
    return choice._replace(key=key)


def _search(program: TwoStage, study: Study, known: list[Design]) -> None:
    """Try the designs between the known ones, which is quick, then those near the relaxation, and then all."""
    search = program.search
    chosen = np.intersect1d([*program.shared.values()], program.integers).astype(np.int32)
    near = [_values(program, study, one)[chosen] for one in known]
    _search_between(program, chosen, near, share=0.25)
    if search.done or not (root := program.relax_from_scratch()):
        return
    if program.totals and not search.done:
        units, kinds = _units(program, study)
        rounded = round_units(program, root, units, kinds).values[chosen]
        _search_between(
            program, chosen, [np.floor(rounded + CLEAR_FRACTION), np.ceil(rounded - CLEAR_FRACTION)], share=0.2
        )
        list(search_by_priority(program, _tiers(program, study)))
    elif loose := program.branch(relaxed=_operating(program, chosen), gap=0.7 * search.wanted_gap):
        _complete(program, chosen, loose)
    program.branch()


def _operating(program: TwoStage, chosen: np.ndarray) -> np.ndarray:
    """The whole numbers that each future has to itself, such as its trips."""
    return np.setdiff1d(program.integers, [*chosen, *program.totals.values()]).astype(np.int32)


def _search_between(program: TwoStage, chosen: np.ndarray, counts: list[np.ndarray], share: float) -> None:
    """Offer the best design whose counts lie between these, as found in a share of the time that is left."""
    program.release_all()
    program.restrict(chosen, np.min(counts, axis=0), np.max(counts, axis=0))
    operating, gap = _operating(program, chosen), program.search.wanted_gap / 4
    if loose := program.branch(restricted=True, relaxed=operating, gap=gap, seconds=0, share=share):
        _complete(program, chosen, loose)


def _complete(program: TwoStage, chosen: np.ndarray, loose: Solution) -> None:
    """Offer a design that was found with the futures' own whole numbers relaxed."""
    search, whole = program.search, loose.values[program.integers]
    if np.allclose(whole, np.rint(whole), rtol=0, atol=CLEAR_FRACTION):
        search.offer(loose)
        return
    program.release_all()
    program.fix(chosen, loose)
    program.branch(restricted=True, gap=search.wanted_gap / 4, seconds=_COMPLETING_SECONDS, share=0.2)


def _standing(program: TwoStage, study: Study) -> dict[Choice, int]:
    """The columns that count what stands in each period. The key of each ends in its item and its period."""
    investments = _by_name(study)
    return {
        choice: column
        for choice, column in program.shared.items()
        if choice.amount == COUNT and investments[choice.investment].accumulates
    }


def _units(program: TwoStage, study: Study) -> tuple[np.ndarray, np.ndarray]:
    by_plant = defaultdict(list)
    for choice, column in _standing(program, study).items():
        by_plant[choice.investment, choice.key[:-1]].append(column)
    return np.array([*by_plant.values()], np.int32), np.array([key[-1] for _investment, key in by_plant])


def _tiers(program: TwoStage, study: Study) -> list[Tier]:
    """How many of each stand in the end, then by when, and only then where. The dearer, the sooner it is settled."""
    standing, last = _standing(program, study), study.periods[-1]
    usd: dict[str, float] = defaultdict(lambda: 1.0)
    for choice in standing:
        usd[choice.key[-2]] += abs(program.cost_of(choice))

    def tier(columns: dict[Choice, int], in_the_end: bool) -> Tier:
        own = {choice: column for choice, column in columns.items() if (choice.key[-1] == last) == in_the_end}
        return np.array([*own.values()], np.int32), np.array([usd[choice.key[-2]] for choice in own])

    return [tier(columns, in_the_end) for columns in (program.totals, standing) for in_the_end in (True, False)]


def _values(program: TwoStage, study: Study, known: Design) -> np.ndarray:
    """A design as the values of the shared columns."""
    values, investments = np.zeros(len(program.costs)), _by_name(study)
    for name, rows in investments_in(investments.values(), known).items():
        for key, level in investments[name].levels(study, rows, COUNT).items():
            if (choice := Choice(name, COUNT, key)) in program.shared:
                values[program.shared[choice]] = level
    return np.clip(values, program.lower, program.upper)


def _read(program: TwoStage, study: Study, solution: Solution) -> Design:
    investments = _by_name(study)
    levels: dict[str, dict] = {name: {amount: {} for amount in one.variables} for name, one in investments.items()}
    for choice, column in program.shared.items():
        level = float(solution.values[column])
        levels[choice.investment][choice.amount][choice.key] = round(level) if choice.amount == COUNT else level
    return design_of(investments.values(), {name: added_rows(one, levels[name]) for name, one in investments.items()})
