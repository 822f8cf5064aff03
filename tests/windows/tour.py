"""José's first day with biosc, under Wine. `make test-windows` runs it; its name keeps it out of the other targets."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import expect

import biosc
from tests.support.dashboard import Visitor, chromium, free_port
from tests.windows import wine

JOSE = wine.DRIVE / "José"
DOWNLOADED, DOCUMENTS = JOSE / "Descargas" / "biosc (1)", JOSE / "Mis documentos"
PYTHON = r"C:\José\Local\biosc\program\environment\Scripts\python.exe"
# Wine sets these itself, so they are changed from inside.
AS_JOSE = r"set LOCALAPPDATA=C:\José\Local&& set TEMP=C:\José\Temp&& set TMP=C:\José\Temp&&"
# As Excel opens a file: to read and write it, sharing only reads.
SOLVE_WHILE_OPEN = """
import _winapi, subprocess, sys
_winapi.CreateFile("plan/flows.csv", _winapi.GENERIC_READ | _winapi.GENERIC_WRITE, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
sys.exit(subprocess.call([sys.executable, "-m", "biosc", "solve", "entre-rios-prices", "--out", "plan"]))
"""


@contextmanager
def double_clicked(*arguments, folder=DOWNLOADED, **environment):
    command = ["wine", "cmd", "/c", " ".join([AS_JOSE, "biosc-Windows.cmd", *map(str, arguments)])]
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    options = {"cwd": folder, "env": wine.ENVIRONMENT | environment, "text": True, "errors": "replace"}
    with subprocess.Popen(command, start_new_session=True, **streams, **options) as window:
        try:
            yield window
        finally:
            with suppress(ProcessLookupError):
                os.killpg(window.pid, signal.SIGKILL)


def told(*arguments, **options):
    with double_clicked(*arguments, **options) as window:
        return window.communicate(timeout=1200)[0]


def python(*arguments):
    command = ["wine", "cmd", "/c", " ".join([AS_JOSE, PYTHON, *arguments])]
    options = {"cwd": DOCUMENTS, "env": wine.ENVIRONMENT, "text": True, "errors": "replace"}
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=600, **options)


@pytest.fixture(scope="module", autouse=True)
def _a_new_user():
    wine.set_up()
    shutil.rmtree(JOSE, ignore_errors=True)
    for folder in (DOCUMENTS, JOSE / "Local", JOSE / "Temp"):
        folder.mkdir(parents=True)
    for name in subprocess.check_output(["git", "ls-files"], cwd=wine.CHECKOUT, text=True).splitlines():
        (DOWNLOADED / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(wine.CHECKOUT / name, DOWNLOADED / name)
    yield
    subprocess.run(["wineserver", "--kill"], env=wine.ENVIRONMENT)


def test_a_start_from_inside_the_zip_says_to_extract_it():
    shutil.copy(DOWNLOADED / "biosc-Windows.cmd", JOSE / "Temp")
    assert "First extract the ZIP" in told(folder=JOSE / "Temp")


def test_a_start_that_cannot_fetch_uv_says_so():
    """Wine's PowerShell is a stub that does nothing."""
    assert "uv could not be downloaded" in told(WINEPATH="")


def test_a_first_start_with_no_internet_says_so():
    assert "biosc could not be installed" in told(UV_OFFLINE="1", UV_NO_CACHE="1")


def test_the_first_start_installs_and_the_next_needs_no_internet():
    first = told("examples")
    assert "Installing biosc" in first
    assert "entre-rios-prices" in first
    (installed,) = JOSE.glob("Local/biosc/program/environment/Lib/site-packages/biosc-*/RECORD")
    when = installed.stat().st_mtime
    second = told("examples", UV_OFFLINE="1")
    assert installed.stat().st_mtime == when
    assert "Installing biosc" not in second
    assert "entre-rios-prices" in second


def test_a_drag_an_export_and_ctrl_c(tmp_path):
    # Each process takes several times as long to start as on Linux.
    expect.set_options(timeout=600_000)
    port = free_port()
    with double_clicked("app", "--no-browser", "--port", port) as window, chromium() as browser:
        assert any("biosc is running" in line for line in window.stdout)
        user = Visitor(browser, f"http://127.0.0.1:{port}")
        user.context.set_default_timeout(600_000)
        user.await_plan()
        site = biosc.open_study("entre-rios-prices").sites["W9"]
        with user.changing_the_total():
            user.drag("W9", site["lat"] - 0.2, site["lon"])
        assert biosc.open_study(user.export("Excel workbook", tmp_path)).sites["W9"]["lat"] < site["lat"] - 0.1
        assert "<svg" in user.export("Report", tmp_path).read_text("utf-8")
        assert user.faults == []
        os.killpg(window.pid, signal.SIGINT)
        # The launcher, the server and the workers all write here, so it closes only when all have ended.
        assert "Traceback" not in window.communicate(timeout=60)[0]


def test_the_published_bagasse_total_and_a_file_that_is_open_in_excel():
    solved = python("-m", "biosc", "solve", "villa-clara-bagasse", "--json", "--out", "plan")
    assert json.loads(solved.stdout)["objective"] == pytest.approx(1_814_682, abs=1)
    before = {path.name: path.read_bytes() for path in (DOCUMENTS / "plan").iterdir()}
    (DOCUMENTS / "excel.py").write_text(SOLVE_WHILE_OPEN)
    assert "close it in Excel" in python("excel.py").stderr
    assert {path.name: path.read_bytes() for path in (DOCUMENTS / "plan").iterdir()} == before


@pytest.mark.parametrize("name", ["año.lp", "año.mps", "año.gpkg"])
def test_exports_through_folders_with_accents(name):
    done = python("-m", "biosc", "export", "villa-clara-bagasse", name)
    assert done.returncode == 0, done.stderr
    assert b"bagasse" in (DOCUMENTS / name).read_bytes()


def test_a_map_is_drawn_with_no_browser():
    done = python("-m", "biosc", "export", "villa-clara-bagasse", "año.png")
    assert done.returncode == 0, done.stderr
    assert (DOCUMENTS / "año.png").read_bytes().startswith(b"\x89PNG")
