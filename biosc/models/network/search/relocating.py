"""Improving a plan by moving its plants to sites that are nearer to those they trade with."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from biosc.models.network.search.pricing import LaneProgram
from biosc.solver.search import Solution, noise

# The sites that are tried for each plant in each pass.
_SITES_TRIED = 3
_NO_LANE = -1


@dataclass(frozen=True)
class _Gate:
    """One input or output of a technology, at all of its options."""

    # The node of each option.
    nodes: np.ndarray
    # For every lane, its node on the plant's side and on the partner's.
    own_end: np.ndarray
    other_end: np.ndarray
    # By the partner's row and the option: the cheapest lane between them.
    row_of_partner: np.ndarray
    lanes: np.ndarray


class _Move(NamedTuple):
    """The plants of one option go to another."""

    option: int
    target: int
    # By how much the cost would rise if they kept their loads, and the target's place by that among the option's.
    usd: float
    rank: int
    # What those loads would take.
    lanes: np.ndarray
    years: np.ndarray


class Relocator:
    """A move is judged first by what the plant's present loads would cost from there, and then by the relaxation."""

    def __init__(self, program: LaneProgram) -> None:
        self._program = program
        network = program.table.network
        by_technology = defaultdict(list)
        for position, option in enumerate(network.options):
            if option in network.recipes:
                by_technology[option[1]].append(position)
        self._groups = [(np.array(options), list(self._gates(options))) for options in by_technology.values()]
        self._dearest_usd_per_t = program.table.cost.max(initial=0)
        # By option and year, for one of the least size.
        least = np.array([terms.min_capacity for terms in network.options.values()])
        self._unit_usd = program.costs[program.units] + least[:, None] * program.costs[program.capacity]
        self._seen: set[bytes] = set()

    def _gates(self, options: list[int]) -> Iterator[_Gate]:
        table, all_options = self._program.table, list(self._program.table.network.options)
        recipes = [table.network.recipes[all_options[option]] for option in options]
        for at_options, per_t in zip(zip(*recipes, strict=True), recipes[0].values(), strict=True):
            nodes = np.array([table.node_number[node] for node in at_options])
            own_end, other_end = (table.start, table.end) if per_t > 0 else (table.end, table.start)
            option_at = np.full(len(table.node_number), -1)
            option_at[nodes] = np.arange(len(nodes))
            joined = np.flatnonzero(option_at[own_end] >= 0)
            # The cheapest is written last.
            joined = joined[np.argsort(-table.cost[joined, 0])]
            partners = np.unique(other_end[joined])
            row_of_partner = np.zeros(len(table.node_number), int)
            row_of_partner[partners] = np.arange(len(partners))
            lanes = np.full((len(partners), len(nodes)), _NO_LANE, np.int32)
            lanes[row_of_partner[other_end[joined]], option_at[own_end[joined]]] = joined
            yield _Gate(nodes, own_end, other_end, row_of_partner, lanes)

    def improve(self, plan: Solution) -> Iterator[None]:
        """Offer each better plan and yield, until no move helps. Other whole numbers stay as the plan has them."""
        search = self._program.search
        turn = 0
        while not search.interrupted:
            better = self._move_many(plan)
            if not better:
                better, turn = self._move_one(plan, turn)
            if not better:
                return
            plan = better
            search.offer(plan)
            if search.best is plan:
                yield

    def _move_many(self, plan: Solution) -> Solution | None:
        """Move at once all the plants of one technology whose present loads would cost less elsewhere."""
        for moves in self._moves(plan):
            sure: dict[int, _Move] = {}
            for move in sorted(moves, key=lambda move: move.usd):
                if move.usd < -noise(plan.cost) and move.rank == 0:
                    sure.setdefault(move.target, move)
            if sure and (better := self._tried(plan, list(sure.values()))):
                return better
        return None

    def _move_one(self, plan: Solution, turn: int) -> tuple[Solution | None, int]:
        """A move may pay only once loads change hands. The plants take turns, so that none is tried over and over."""
        moves = [move for own in self._moves(plan) for move in own]
        for step in range(turn, turn + len(moves)):
            if better := self._tried(plan, [moves[step % len(moves)]]):
                return better, step + 1
        return None, turn

    def _moves(self, plan: Solution) -> Iterator[list[_Move]]:
        """For each technology, each plant's most promising sites."""
        program = self._program
        loads = program.loads(plan)
        for options, gates in self._groups:
            counts = np.rint(plan.values[program.units[options]])
            may_move = (counts[:, -1] > 0) & ~program.lower[program.units[options]].any(axis=1)
            movers = np.flatnonzero(may_move).tolist()
            yield [move for own in movers for move in self._from(own, options, gates, counts, loads)]

    def _from(
        self, own: int, options: np.ndarray, gates: list[_Gate], counts: np.ndarray, loads: tuple[np.ndarray, ...]
    ) -> Iterator[_Move]:
        program, (lanes, years, tonnes) = self._program, loads
        units = program.units[options]
        usd = self._unit_usd[options] @ counts[own]
        rerouted, when = [], []
        for gate in gates:
            its = np.flatnonzero(gate.own_end[lanes] == gate.nodes[own])
            instead = gate.lanes[gate.row_of_partner[gate.other_end[lanes[its]]]]
            usd_per_t = program.table.cost[instead, years[its, None]]
            # A partner with no lane to the new site would have to trade with another plant.
            usd += tonnes[its] @ np.where(instead == _NO_LANE, self._dearest_usd_per_t, usd_per_t)
            rerouted.append(instead)
            when.append(years[its])
        free = np.flatnonzero((counts[:, -1] == 0) & (counts[own] <= program.upper[units]).all(axis=1))
        for rank, site in enumerate(free[np.argsort(usd[free], kind="stable")][:_SITES_TRIED]):
            new_lanes = np.concatenate([instead[:, site] for instead in rerouted])
            exists = new_lanes != _NO_LANE
            change = usd[site] - usd[own]
            yield _Move(options[own], options[site], change, rank, new_lanes[exists], np.concatenate(when)[exists])

    def _tried(self, plan: Solution, moves: list[_Move]) -> Solution | None:
        """The plan after these moves, if it is cheaper. No set of sites is tried twice."""
        program, values = self._program, plan.values.copy()
        for move in moves:
            values[program.units[move.target]] = values[program.units[move.option]]
            values[program.units[move.option]] = 0
        sites = np.flatnonzero(np.rint(values[program.units[:, -1]])).tobytes()
        if sites in self._seen or program.search.interrupted:
            return None
        self._seen.add(sites)
        for move in moves:
            program.add_lanes(move.lanes, move.years)
        program.use_couplings(False)
        program.release(program.standing)
        program.fix(program.integers, Solution(plan.cost, values))
        moved = program.relax()
        return moved if moved and moved.cost < plan.cost - noise(plan.cost) else None
