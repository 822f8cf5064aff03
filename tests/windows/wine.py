"""A Windows under Wine that has Python and uv, and nothing of biosc."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

from platformdirs import user_cache_path

from tests.support.overpass import NOBODY_HOME

CHECKOUT = Path(__file__).parents[2]
HOME = user_cache_path("biosc-wine")
DRIVE = HOME / "drive_c"
PYTHON, UV = r"C:\python", r"C:\uv"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "BIOSC"))} | {
    "WINEPREFIX": str(HOME),
    "WINEDEBUG": "-all",
    # Wine's own C runtime lacks functions that NumPy calls.
    "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
    "WINEPATH": rf"{PYTHON};{PYTHON}\Library\bin;{UV}",
    "UV_PYTHON_DOWNLOADS": "never",
    "BIOSC_OVERPASS_URL": NOBODY_HOME,
    "BIOSC_NOMINATIM_URL": NOBODY_HOME,
    "LC_ALL": "C.UTF-8",
}


def _run(*command):
    subprocess.run(list(map(str, command)), check=True, env=ENVIRONMENT)


def set_up():
    """Done once, and kept in the user's cache."""
    if (HOME / "ready").exists():
        return
    if missing := [name for name in ("wine", "micromamba", "ld") if not shutil.which(name)]:
        sys.exit(f"Install {', '.join(missing)} first.")
    shutil.rmtree(HOME, ignore_errors=True)
    HOME.mkdir(parents=True)
    _run("wine", "wineboot", "--init")
    _run("wine", "winecfg", "-v", "win10")
    _add_python()
    _add_uv()
    _add_random_numbers()
    (HOME / "ready").touch()


def _add_python():
    folder = DRIVE / "python"
    _run("micromamba", "create", "-yq", "-p", folder, "--platform", "win-64", "-c", "conda-forge", "python=3.12")
    # Python asks WMI for the version of Windows, and Wine never answers.
    (folder / "DLLs" / "_wmi.pyd").unlink()


def _add_uv():
    options = ["--quiet", "--no-deps", "--platform", "win_amd64", "--only-binary", ":all:", "--dest", HOME]
    _run(sys.executable, "-m", "pip", "download", *options, "uv")
    (DRIVE / "uv").mkdir()
    with ZipFile(next(HOME.glob("uv-*.whl"))) as wheel:
        program = next(name for name in wheel.namelist() if name.endswith("/uv.exe"))
        (DRIVE / "uv" / "uv.exe").write_bytes(wheel.read(program))


def _add_random_numbers():
    """Rust's programs take them from a library that Wine 8 lacks."""
    library = DRIVE / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        exports = HOME / "bcryptprimitives.def"
        exports.write_text("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        _run("ld", "-m", "i386pep", "--shared", "--entry", "0", "-o", library, exports)
