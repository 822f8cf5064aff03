"""The main loop in the system's own Firefox, which Playwright cannot drive."""

import os
import shutil

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from tests.support.dashboard import free_port

# It looks up no name, so it reaches nothing but loopback.
OFFLINE = {"network.dns.disabled": True, "network.proxy.type": 0, "intl.accept_languages": "en-US"}
TOTAL = "document.querySelector('.in-full')?.textContent"
IN_MAP = "document.querySelector('iframe[title*=folium]')?.contentWindow"


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        (pytest.fail if os.environ.get("BIOSC_REQUIRE_BROWSER") else pytest.skip)("no Firefox found")
    driver = Marionette(
        bin=program, port=free_port(), headless=True, prefs=OFFLINE, workspace=str(tmp_path), gecko_log=str(tmp_path)
    )
    try:
        driver.start_session()
        driver.set_window_rect(width=1366, height=850)
        yield driver
    finally:
        driver.cleanup()


def test_a_drag_changes_the_plan_and_undo_brings_it_back(firefox, url, example_plan):
    def until(expression):
        return Wait(firefox, timeout=120).until(
            lambda _driver: firefox.execute_script(f"return {expression}", sandbox=None), message=expression
        )

    def click(text):
        firefox.find_element(By.XPATH, f"//*[self::a or self::button][.//p = '{text}']").click()

    first = f"{example_plan.objective:,.0f} USD"
    firefox.navigate(url)
    until(f"{TOTAL} === '{first}' && {IN_MAP}?.document.querySelector('[data-base] .flow') != null")
    x, y = until(f"Object.values({IN_MAP}.map.latLngToContainerPoint([-31.1, -58.0]))")

    firefox.switch_to_frame(firefox.find_element(By.CSS_SELECTOR, "iframe[title*=folium]"))
    plant = firefox.find_element(By.CSS_SELECTOR, "[data-site=BP1]")
    mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(0, 0, origin=plant).pointer_down().pointer_move(int(x), int(y), 200).pointer_up().perform()
    firefox.switch_to_frame()

    until(f"{TOTAL} !== '{first}' && document.body.innerText.includes('audit passed')")
    until(f"Math.abs({IN_MAP}.biosc.scene.sites.find((site) => site.id === 'BP1').lat + 31.1) < 0.02")
    click("Undo")
    until(f"{TOTAL} === '{first}'")
    click("Results")
    until("document.querySelectorAll('[data-testid=stVegaLiteChart] :is(svg, canvas)').length >= 6")
