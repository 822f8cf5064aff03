"""What all browsers share: the solver's processes and the base map's files."""

import os
import threading
from functools import cache
from pathlib import Path

from biosc.geo.main_roads import main_router
from biosc.geo.trucks import Profile
from biosc.launch import ROOM_VARIABLE
from biosc.planning.catalogue import FIRST_EXAMPLE, example
from biosc.routing.sources import site_points
from biosc.views.base_layers import base_folder
from biosc.workers.pool import Pool

ROOM = bool(os.environ.get(ROOM_VARIABLE))
POOL = Pool(preload=("biosc.planning.optimise",))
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
