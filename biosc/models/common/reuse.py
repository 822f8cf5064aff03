"""The last few compiled models, for solves that differ from an earlier one only in costs and limits.

That is all that a moved site changes, as a rule, and building a model takes longer than solving it from the last plan.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from biosc.solver.matrix import Matrix
from biosc.solver.search import Search
from biosc.study.digests import study_digest, tables_digest
from biosc.study.study import Study

Inputs = TypeVar("Inputs")
# Of all the models that a process keeps.
MOST_ROWS_AND_COLUMNS = 100_000
_idle: OrderedDict[str, tuple[Matrix, Any]] = OrderedDict()
_lock = threading.Lock()


def apart_from_distances(study: Study, search: Search, routes: object) -> str:
    """A key that a move leaves as it is. `routes` must tell, by its `repr`, all that the rules take from distances."""
    sites = tables_digest({"sites": study.tables["sites"].drop(columns=["lat", "lon"])})
    kept = None if search.kept is None else tables_digest(search.kept)
    return study_digest(study, sites, kept, routes, without=("sites", "distances"))


@contextmanager
def built_once(key: str, search: Search, build: Callable[[], tuple[Matrix, Inputs]]) -> Iterator[tuple[Matrix, Inputs]]:
    """What `build` gives, or gave for the same key. The caller then puts in what the key leaves out.

    A solve with no start builds its own model. Reading a plan puts values in the model, so it is lent to one solve at
    a time.
    """
    with _lock:
        earlier = _idle.pop(key, None)
    built = earlier if earlier and search.start else build()
    try:
        yield built
    finally:
        with _lock:
            if _size(built) <= MOST_ROWS_AND_COLUMNS:
                _idle[key] = built
            while sum(map(_size, _idle.values())) > MOST_ROWS_AND_COLUMNS:
                _idle.popitem(last=False)


def _size(built: tuple[Matrix, Any]) -> int:
    return int(sum(built[0].coefficients.shape))
