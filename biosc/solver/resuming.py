"""Taking up where an earlier solve left off. That saves time, and never changes what is proven.

The earlier plan's whole numbers give a first plan, and its basis makes the relaxation quick. Its bound is carried over
only where every plan of this model is also one of that model: the matrix is the same, and no limit is wider.
"""

import hashlib
import math
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

import highspy
import numpy as np

from biosc.solver.highs import only_costs_changed
from biosc.solver.priority import prove_by_branching
from biosc.solver.program import Program
from biosc.solver.rounding import WHOLE
from biosc.solver.search import Solution, noise
from biosc.solver.start import MOST_ROWS_AND_COLUMNS, Start

_STATUSES = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
# A plan within so many times the gap is likely to be good enough, and to lack only its proof.
_NEAR_MISS = 2
# Each is one relaxation, in which the change of the costs counts so many times.
_STRETCHES = (1.5, 3, 8, 32)


def resume(program: Program) -> Iterator[None]:
    """Begin a search: offer the earlier plan's choices, solve the relaxation, and carry the earlier bound over.

    It yields once if those choices give a plan, so that it can be shown before its proof. With no earlier solve it only
    solves the relaxation. Either way, the search then has all that the next one needs.
    """
    earlier = Earlier(program)
    if earlier.offer_choices():
        yield
    if root := earlier.relax():
        earlier.carry_bound(root)
        gap = program.search.gap
        if gap is not None and gap <= _NEAR_MISS * program.search.wanted_gap:
            prove_by_branching(program, root)


class Earlier:
    """The start that a search was given, as it applies to one program."""

    def __init__(self, program: Program) -> None:
        self._program, self._search = program, program.search
        self._start = program.search.start or Start()
        self._labels = program.matrix.labels
        self._rules = _rules_of(program)
        self._search.next_start = _NextStart(self._rules, self._labels, program.integers, program.offset)

    def choices(self) -> np.ndarray:
        """The earlier plan's value for each column that is a whole number, within its present limits."""
        program = self._program
        chosen = dict(zip(self._start.labels.tolist(), self._start.choices.tolist(), strict=True))
        values = np.zeros(len(program.costs))
        values[program.integers] = [chosen.get(label, 0) for label in self._labels.tolist()]
        return np.clip(values, np.ceil(program.lower - WHOLE), np.floor(program.upper + WHOLE))

    def offer_choices(self) -> bool:
        """Offer the best plan that makes the earlier choices. False if there is none."""
        program = self._program
        has_choices = (program.lower < program.upper)[program.integers].any()
        if self._search.start is None or not has_choices:
            return False
        values = self.choices()[program.integers]
        program.restrict(program.integers, values, values)
        has_basis = self._start.digest == self._rules.digest and self._take_basis(self._start.plan_basis)
        with only_costs_changed(program.relaxation) if has_basis and self._has_the_same_rules() else nullcontext():
            solution = program.relax()
        self._search.offer(solution)
        return solution is not None

    def relax(self) -> Solution | None:
        """As `Program.relax_whole`, from the earlier basis. One of another matrix is a poorer guess, and no more."""
        program, highs = self._program, self._program.relaxation
        program.release_all()
        if not self._take_basis(self._start.basis) and self._search.best:
            # The plan's own basis is a worse start than none, with which HiGHS presolves.
            highs.clearSolver()
        with only_costs_changed(highs) if self._has_the_same_rules() else nullcontext():
            root = program.relax_whole()
        if root and self._rules.digest and len(program.costs):
            rules = replace(self._rules, basis=_codes_of(highs.getBasis()))
            self._search.next_start = _NextStart(rules, self._labels, program.integers, program.offset)
        return root

    def _take_basis(self, codes: np.ndarray) -> bool:
        """False if it is not of this program's size."""
        columns = len(self._program.costs)
        if not columns or (columns, len(self._rules.lower)) != (len(self._start.costs), len(codes)):
            return False
        basis = highspy.HighsBasis()
        statuses = [_STATUSES.get(code, highspy.HighsBasisStatus.kNonbasic) for code in codes.tolist()]
        basis.col_status, basis.row_status = statuses[:columns], statuses[columns:]
        basis.alien = self._start.digest != self._rules.digest
        self._program.relaxation.setBasis(basis)
        return True

    def carry_bound(self, root: Solution) -> None:
        """Prove what follows from the earlier bound, given the relaxation that has just been solved.

        Every plan x has old · x ≥ floor. For any t ≥ 1 its new cost is a mean of that and of a stretched cost:
        new · x = (1 − 1/t) old · x + (1/t) (old + t (new − old)) · x. The relaxation bounds the second term.
        The best t proves as much as a row `old · x ≥ floor` would, which is dense and makes the relaxation slow.
        It goes on past the gap asked for, since the next solve can carry only what this one proves.
        """
        program, search, start = self._program, self._search, self._start
        if not self._has_no_new_plans():
            return
        change = program.costs - start.costs
        if not change.any():
            search.prove(start.floor + program.offset)
            return
        proven, basis = root.cost - program.offset, program.relaxation.getBasis()
        for stretch in _STRETCHES:
            program.charge(start.costs + stretch * change)
            with only_costs_changed(program.relaxation):
                stretched = program.relax()
            if not stretched:
                break
            floor = start.floor + (stretched.cost - program.offset - start.floor) / stretch
            # It is concave in 1/t, so once it falls it goes on falling.
            if floor <= proven + noise(proven):
                break
            proven = floor
            search.prove(floor + program.offset)
        program.charge(program.costs)
        program.relaxation.setBasis(basis)

    def _has_the_same_rules(self) -> bool:
        old, new = self._start, self._rules
        has_same_limits = np.array_equal(old.lower, new.lower) and np.array_equal(old.upper, new.upper)
        return bool(len(old.basis)) and old.digest == new.digest and has_same_limits

    def _has_no_new_plans(self) -> bool:
        old, new = self._start, self._rules
        if not new.digest or old.digest != new.digest or not math.isfinite(old.floor):
            return False
        if (old.lower.shape, old.costs.shape) != (new.lower.shape, new.costs.shape):
            return False
        return bool((new.lower >= old.lower).all() and (new.upper <= old.upper).all())


class _NextStart:
    """Makes the start that goes with a plan. It keeps no Pyomo model alive."""

    def __init__(self, rules: Start, labels: np.ndarray, integers: np.ndarray, offset: float) -> None:
        self._rules, self._labels, self._integers, self._offset = rules, labels, integers, offset

    def __call__(self, best: Solution, floor: float, basis: highspy.HighsBasis | None) -> Start:
        choices = np.rint(best.values[self._integers])
        made = choices != 0
        start = replace(self._rules, labels=self._labels[made], choices=choices[made], floor=floor - self._offset)
        if basis and start.digest and len(codes := _codes_of(basis)) == len(start.lower):
            return replace(start, plan_basis=codes)
        return start


def _codes_of(basis: highspy.HighsBasis) -> np.ndarray:
    return np.array([status.value for status in basis.col_status + basis.row_status], np.int8)


def _rules_of(program: Program) -> Start:
    if not program.is_complete or sum(program.coefficients.shape) > MOST_ROWS_AND_COLUMNS:
        return Start()
    matrix, digest = program.coefficients, hashlib.sha256()
    for part in (matrix.shape, matrix.indptr, matrix.indices, matrix.data, program.integers):
        digest.update(np.asarray(part, float).tobytes())
    lower, upper = (
        np.concatenate([program.lower, program.row_lower]),
        np.concatenate([program.upper, program.row_upper]),
    )
    return Start(digest=digest.hexdigest(), lower=lower, upper=upper, costs=program.costs)
