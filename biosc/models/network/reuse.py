"""The last few compiled models, for solves that differ from an earlier one only in what their lanes cost.

That is all that a moved site changes, as a rule, and building a model takes longer than solving it from the last plan.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from biosc.models.network.network import Network
from biosc.solver.matrix import Matrix
from biosc.solver.search import Search
from biosc.study.digests import study_digest, tables_digest
from biosc.study.study import Study

# Of all the models that a process keeps. They take about 100 MB.
MOST_ROWS_AND_COLUMNS = 100_000
_idle: OrderedDict[str, Matrix] = OrderedDict()
_lock = threading.Lock()


@contextmanager
def matrix_for(study: Study, network: Network, search: Search, build: Callable[[], Matrix]) -> Iterator[Matrix]:
    """A whole model's matrix, whose lanes may have other costs. A solve with no start builds its own.

    Reading a plan puts values in the model, so it is lent to one solve at a time.
    """
    key = _all_but_haulage(study, network, search)
    with _lock:
        earlier = _idle.pop(key, None)
    matrix = earlier if earlier and search.start else build()
    try:
        yield matrix
    finally:
        with _lock:
            if _size(matrix) <= MOST_ROWS_AND_COLUMNS:
                _idle[key] = matrix
            while sum(map(_size, _idle.values())) > MOST_ROWS_AND_COLUMNS:
                _idle.popitem(last=False)


def _size(matrix: Matrix) -> int:
    return int(sum(matrix.coefficients.shape))


def _all_but_haulage(study: Study, network: Network, search: Search) -> str:
    """The formulation sees positions and distances only through the lanes, and their rates stand in three rules."""
    has_capital_limit = bool(network.settings.capital_limit_usd)
    in_rules = [
        (tuple(lane), rates.hours, has_capital_limit and rates.capital_usd, network.has_carbon_limit and rates.km)
        for lane, rates in network.lanes.items()
    ]
    sites = tables_digest({"sites": study.tables["sites"].drop(columns=["lat", "lon"])})
    kept = None if search.kept is None else tables_digest(search.kept)
    return study_digest(study, sites, kept, in_rules, without=("sites", "distances"))
