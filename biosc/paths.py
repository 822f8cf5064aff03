"""Where biosc finds its bundled data and keeps its own files."""

import hashlib
import inspect
import os
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A checkout keeps app.py, pages/, docs/ and geodata/ beside the package; the wheel carries them inside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").is_file() else _PACKAGE.parent
LAYERS = APP_ROOT / "geodata" / "layers"
EXAMPLES = APP_ROOT / "geodata" / "examples"
MANUAL = APP_ROOT / "docs"


CACHE_MB = {"solves": 400, "roads": 1000, "osm": 1000}


def added_models() -> list[str]:
    """The modules that BIOSC_MODELS names, each with a model of its own. Workers inherit the variable."""
    return os.environ.get("BIOSC_MODELS", "").replace(",", " ").split()


@cache
def code_digest() -> str:
    """Results that other code worked out are not reused, whatever its version number."""
    hashed = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py"), key=Path.as_posix):
        if "_app" not in path.relative_to(_PACKAGE).parts:
            hashed.update(path.read_bytes().replace(b"\r\n", b"\n"))
    for name in added_models():
        hashed.update(inspect.getsource(import_module(name)).encode())
    return hashed.hexdigest()


def trim_cache(name: str) -> None:
    trim(cache_folder(name), "*", CACHE_MB[name])


def trim(folder: Path, pattern: str, most_mb: float) -> None:
    """Delete the files that were used longest ago, until the rest fit."""
    # Another process may be doing the same.
    with suppress(OSError):
        size = 0
        for status, path in sorted(
            ((path.stat(), path) for path in folder.glob(pattern)), key=lambda file: -file[0].st_mtime
        ):
            if (size := size + status.st_size) > most_mb * 2**20:
                path.unlink(missing_ok=True)


def cache_folder(name: str) -> Path:
    """A folder for what can be made again: downloads, map layers."""
    return _own_folder(platformdirs.user_cache_path("biosc", appauthor=False), "cache", name)


def data_folder(name: str) -> Path:
    """A folder for users' work."""
    return _own_folder(platformdirs.user_data_path("biosc", appauthor=False), "data", name)


def _own_folder(usual: Path, part: str, name: str) -> Path:
    home = os.environ.get("BIOSC_HOME")
    folder = (Path(home) / part if home else usual) / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder
