"""biosc: planning biomass supply chains on a map.

The names in `__all__` are the public interface; see docs/python.md. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from biosc.api import (
        BioscWarning,
        app,
        blank_study,
        check,
        distances,
        examples,
        new,
        open_study,
        save_study,
        sites,
        solve,
    )
    from biosc.errors import BioscError, CancelledError, DownloadError, InputError, Problem
    from biosc.planning.plan import Plan
    from biosc.progress import Monitor, Progress
    from biosc.study.study import Study

__all__ = [
    "BioscError",
    "BioscWarning",
    "CancelledError",
    "DownloadError",
    "InputError",
    "Monitor",
    "Plan",
    "Problem",
    "Progress",
    "Study",
    "app",
    "blank_study",
    "check",
    "distances",
    "examples",
    "new",
    "open_study",
    "save_study",
    "sites",
    "solve",
]
_HOMES = ("errors", "progress", "api")


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a worker process imports only what its job needs.
    if name not in __all__:
        raise AttributeError(f"module 'biosc' has no attribute {name!r}")
    homes = (import_module(f"biosc.{home}") for home in _HOMES)
    return next(getattr(home, name) for home in homes if hasattr(home, name))


def __dir__() -> list[str]:
    return __all__
