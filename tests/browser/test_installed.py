import json
import os
import subprocess
import sys
from pathlib import Path

from tests.support.dashboard import server


def test_the_wheel_works_outside_the_checkout(visit, tmp_path):
    checkout, site = Path(__file__).parents[2], tmp_path / "site"
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, checkout],
        check=True,
        capture_output=True,
    )
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")],
        check=True,
        capture_output=True,
    )
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = subprocess.check_output(
        [sys.executable, "-c", "from biosc.paths import EXAMPLES; print(EXAMPLES)"], text=True, **options
    )
    assert where.startswith(str(site))
    command = [site / "bin" / "biosc"]
    assert (
        json.loads(subprocess.check_output([*command, "solve", "entre-rios-prices", "--json"], **options))["status"]
        == "optimal"
    )
    with server(command, **options) as (url, _process):
        user = visit(at=url)
        user.await_plan()
        assert user.map.locator(".flow").count() > 0
        user.page.get_by_role("link", name="Help").click()
        user.sees("Move a plant")
        user.page.goto("about:blank")
