import os
import re

from playwright.sync_api import expect

import biosc
from tests.support.dashboard import free_port, server

# Kills the server once a study's draft is written, and before it takes the saved file's place.
KILL_IN_A_SAVE = """
import os, pathlib, signal
replace = pathlib.Path.replace
def dying(draft, target):
    if str(target).endswith(".zip") and os.path.exists(os.environ["KILL_FLAG"]):
        os.truncate(draft, 100)
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(draft, target)
pathlib.Path.replace = dying
"""


def test_a_server_killed_during_a_save_loses_nothing(visit, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(KILL_IN_A_SAVE)
    flag, port = tmp_path / "kill", free_port()
    with server(port=port, env=os.environ | {"PYTHONPATH": str(tmp_path), "KILL_FLAG": str(flag)}) as running:
        user = visit(at=running.url)
        user.await_plan()
        with user.changing_the_total():
            user.add("Sawmill", -32.3, -58.6)
        total = user.total.inner_text()
        flag.touch()
        user.drag("BP1", -31.1, -58.0)
        running.process.wait(60)
        user.page.goto("about:blank")
    with server(port=port) as running:
        user.page.goto(running.url)
        expect(user.total).to_have_text(total)
        expect(user.site("W10")).to_be_visible()
        user.page.goto("about:blank")


def test_spanish_follows_the_browser_and_can_be_switched(visit):
    user = visit(locale="es-AR")
    expect(user.total).to_have_text(re.compile(r"3\.2\d\d\.\d{3} USD"))
    expect(user.map.locator(".legend")).to_contain_text("Aserradero")
    user.site("W1").click()
    user.type("Nombre", "Mi aserradero")
    user.go("Resultados")
    expect(user.page.get_by_test_id("stVegaLiteChart").first).to_contain_text(re.compile(r"1\.5\d\d\.\d{3}"))
    user.page.get_by_role("tab", name="Tablas").click()
    user.page.get_by_test_id("stDataFrame").last.hover()
    # Streamlit's own CSV, which writes =1+1 as a formula, is hidden beside its other tools.
    user.press("Buscar")
    user.sees("Escriba para buscar")
    expect(user.page.get_by_label("Download as CSV").last).to_be_attached()
    expect(user.page.get_by_label("Download as CSV").last).to_be_hidden()
    user.go("Datos")
    user.page.get_by_text("Ajustes", exact=True).click()
    user.type("Brecha", "mucha")
    user.sees("«mucha» no es un número")
    user.type("Brecha", "2,5")
    user.sees("2,5 supera el máximo permitido")
    user.type("Meses", 500)
    user.sees("500 supera el máximo permitido")
    # A late reply lets the browser send the Spanish labels of its choices to a server that has gone on in English.
    user.lag(3.5)
    user.view("English")
    user.sees("500 is above the most allowed")
    user.page.wait_for_timeout(4000)
    assert user.page.get_by_text("There is no scenario").count() == 0
    expect(user.page.get_by_role("button", name="Settings")).to_have_attribute("kind", "secondary")
    user.page.reload()
    user.go("Map")
    user.site("W1").hover()
    expect(user.map.locator(".leaflet-tooltip")).to_contain_text("Mi aserradero")


def test_a_room_keeps_browsers_apart_and_a_first_plan_passes_two_endless_proofs(visit, example, tmp_path):
    endless = example.with_table("power", example.table("power").assign(min_use=0.9))
    biosc.save_study(
        endless.with_settings(gap=0, time_limit=600).with_site("W1", name="Secret mill"), tmp_path / "slow.zip"
    )
    two_cores = {"preexec_fn": lambda: os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])}
    # Linux shares the cores by session. In its own, the proofs' low priority does not starve them behind other tests.
    with server(arguments=["--room"], start_new_session=True, **two_cores) as running:
        waiting = visit(at=running.url)
        waiting.await_plan()
        busy = [visit("studies", at=running.url) for _ in range(2)]
        for user in busy:
            user.upload(tmp_path / "slow.zip")
            user.sees(re.compile(r"Solving · best .* gap"))
        with waiting.changing_the_total():
            waiting.drag("W1", -32.21, -58.33)
        busy[0].page.goto("about:blank")
        assert "Secret mill" not in str(waiting.in_map("biosc.scene"))
        waiting.go("Studies")
        expect(waiting.page.get_by_role("button", name="Delete")).to_have_count(0)
        busy[1].press("Stop")
        busy[1].sees(re.compile("Not proven optimal.* gap .* audit passed"))
        for user in (waiting, busy[1]):
            user.page.goto("about:blank")
