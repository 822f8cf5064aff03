"""What all browsers share: the solver's processes and the base map's files."""

import os
import threading
from functools import cache
from pathlib import Path

from biosc.distance.sources import site_points
from biosc.launch import ROOM_VARIABLE
from biosc.maps.base_layers import base_folder
from biosc.planning.examples import FIRST_EXAMPLE, example
from biosc.roads.main_roads import main_router
from biosc.roads.trucks import Profile
from biosc.workers.pool import Pool, cores
from biosc.workers.sharing import SharedPool

ROOM = bool(os.environ.get(ROOM_VARIABLE))
# More would only share the memory of a laptop.
_MOST_WORKERS = 8
_MOST_BACKGROUND_WORKERS = 4
_ROOM_TURN_SECONDS = 60


def _pool() -> Pool:
    size, preload = min(max(cores(), 2), _MOST_WORKERS), ("biosc.analysis.runs",)
    if not ROOM:
        return Pool(size, preload)
    background_size = min(size, _MOST_BACKGROUND_WORKERS)
    return SharedPool(size, preload, background_size=background_size, turn_seconds=_ROOM_TURN_SECONDS)


POOL = _pool()
_base_lock = threading.Lock()
_made_base_folder = cache(base_folder)


def layers_folder() -> Path:
    with _base_lock:
        return _made_base_folder()


def warm_up() -> None:
    """Start on what the first visit and the first drag need, while the server is still starting."""

    def load() -> None:
        layers_folder()
        main_router(site_points(example(FIRST_EXAMPLE)), Profile())

    # Two, so that a new edit need not wait for the solve that it replaces to stop.
    POOL.warm(2)
    threading.Thread(target=load, daemon=True).start()
