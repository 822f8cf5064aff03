"""Where biosc finds its bundled data and keeps its own files."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A checkout keeps app.py, pages/ and geodata/ beside the package; the wheel carries them inside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").is_file() else _PACKAGE.parent
LAYERS = APP_ROOT / "geodata" / "layers"
EXAMPLES = APP_ROOT / "geodata" / "examples"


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
