"""Keeping Python's collector of garbage from taking the time of the work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Python's own is 700, at which a large map or model sets off a search of every object in the process.
_NEW_OBJECTS_A_SEARCH = 20_000


def collect_seldom() -> None:
    """For biosc's own long-lived processes, once their modules are loaded. Those are never searched again."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS_A_SEARCH)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes very many objects to keep, such as a long table or a model.

    Python would search them for garbage over and over, which can take longer than making them.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
