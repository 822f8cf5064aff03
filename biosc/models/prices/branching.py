"""HiGHS's own search in the whole model. Most solves end without it, so that model is built only when it is needed."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from biosc.models.prices.levels import Levels, without_dust
from biosc.solver.clock import OutOfTimeError, building_until
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.ties import Ties


class WholeModel:
    """Each search starts from the best plan of the open market, and gives the tonnes of each sale if it has time."""

    def __init__(self, levels: Levels, formulate: Callable[[], PyomoModel]) -> None:
        self._levels, self._formulate, self._search = levels, formulate, levels.program.search

    def cheapest(self) -> np.ndarray | None:
        """What it proves holds for the open market's search too."""
        if not (program := self._at_best_plan()):
            return None
        program.branch()
        self._search.prove(program.search.floor)
        return self._tonnes(program)

    def shortest(self) -> np.ndarray | None:
        """Among the plans that are as cheap."""
        if not (program := self._at_best_plan()):
            return None
        km = self._levels.km[self._sale_of_shipment]
        ties = Ties(program, program.weights(zip(program.matrix.model.shipped_t.values(), km, strict=True)))
        before = ties.polish()
        ties.settle()
        return None if program.search.best is before else self._tonnes(program)

    @cached_property
    def _program(self) -> Program | None:
        search = self._search.in_another_program()
        with suppress(OutOfTimeError), building_until(lambda: search.interrupted):
            return Program(self._formulate(), search)
        return None

    @cached_property
    def _sale_of_shipment(self) -> np.ndarray:
        assert self._program
        position = {(lot, bid.buyer): sale for sale, (lot, bid) in enumerate(self._levels.sales)}
        return np.array([position[lot, buyer] for lot, _level, buyer in self._program.matrix.model.sales])

    def _at_best_plan(self) -> Program | None:
        levels, program, best = self._levels, self._program, self._search.best
        if not program or not best:
            return None
        model = program.matrix.model
        prices = levels.prices_for(levels.tonnes(best))
        price_of = {lot: prices[at] for (lot, _bid), at in zip(levels.sales, levels.lot, strict=True)}
        chosen = np.array([lot.levels[level] == price_of[lot] for lot, level in model.lot_levels])
        program.restrict(program.matrix.columns(model.sells_at), chosen, chosen)
        program.search.best = program.relax()
        return program if program.search.best else None

    def _tonnes(self, program: Program) -> np.ndarray:
        best = program.search.best
        assert best
        shipped_t = best.values[program.matrix.columns(program.matrix.model.shipped_t)]
        return without_dust(np.bincount(self._sale_of_shipment, shipped_t))
