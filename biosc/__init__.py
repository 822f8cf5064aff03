"""biosc: planning biomass supply chains on a map.

The names in `__all__` are the public interface; see docs/python.md. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from biosc.api import (
        Analysis,
        BioscWarning,
        Plan,
        Study,
        Workforce,
        app,
        blank_study,
        break_even,
        check,
        compare,
        distances,
        earnings,
        examples,
        export,
        hedge,
        import_file,
        inputs,
        locate,
        new,
        new_buyer,
        open_study,
        propose,
        risk,
        save_study,
        sites,
        solve,
        supply,
        sweep,
        tornado,
        trade_off,
        why_not,
        with_roads,
    )
    from biosc.errors import BioscError, CancelledError, DownloadError, InputError, Problem
    from biosc.progress import Monitor, Progress

__all__ = [
    "Analysis",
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
    "Workforce",
    "app",
    "blank_study",
    "break_even",
    "check",
    "compare",
    "distances",
    "earnings",
    "examples",
    "export",
    "hedge",
    "import_file",
    "inputs",
    "locate",
    "new",
    "new_buyer",
    "open_study",
    "propose",
    "risk",
    "save_study",
    "sites",
    "solve",
    "supply",
    "sweep",
    "tornado",
    "trade_off",
    "why_not",
    "with_roads",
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
