"""What all browsers share: the solver's processes and the base map's files."""

import math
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

ROOM = bool(os.environ.get(ROOM_VARIABLE))
# More would only share the memory of a laptop.
_MOST_WORKERS = 8
ROOM_TURN_SECONDS = 60
POOL = Pool(
    min(max(cores(), 2), _MOST_WORKERS), ("biosc.analysis.runs",), turn_seconds=ROOM_TURN_SECONDS if ROOM else math.inf
)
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
