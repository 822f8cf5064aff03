"""The dashboard in headless Chromium, driven as a user would."""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from typing import NamedTuple
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

# Long enough for a busy machine.
expect.set_options(timeout=150_000)
# No address but loopback resolves. Intercepting requests instead would turn off the browser's cache.
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-gpu",
]
_A_PLAN = re.compile("audit passed|Shown: ")
SLOW_REPLIES = """
const listen = WebSocket.prototype.addEventListener;
WebSocket.prototype.addEventListener = function (type, handle) {
    const late = (event) => (window.lag ? setTimeout(handle, window.lag, event) : handle(event));
    listen.call(this, type, type === "message" ? late : handle);
};
"""


def chromium_path():
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("BIOSC_CHROMIUM") or next(filter(None, found), None)


class Server(NamedTuple):
    url: str
    process: subprocess.Popen


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


@contextmanager
def server(command=(sys.executable, "-m", "biosc"), port=None, arguments=(), **options):
    port = port or free_port()
    command = [*command, "app", "--no-browser", "--port", str(port), *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            assert "biosc is running" in process.stdout.readline()
            yield Server(f"http://127.0.0.1:{port}", process)
        finally:
            process.terminate()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS)


class Visitor:
    """One browser. Outside requests are blocked, and noted in `faults` along with script errors."""

    def __init__(self, browser, url, locale="en-US"):
        self.faults = []
        self.context = browser.new_context(
            viewport={"width": 1366, "height": 768}, locale=locale, reduced_motion="reduce"
        )
        self.context.set_default_timeout(120_000)
        self.context.on("request", self._note)
        self.context.add_init_script(SLOW_REPLIES)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.goto(url)
        self.map = self.page.frame_locator("iframe[title*=folium]")

    def _note(self, request):
        if urlsplit(request.url).scheme.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            self.faults.append(request.url)

    def lag(self, seconds):
        """Delay the server's messages from now on. Past the idle poll's 3 s, the browser sends stale values."""
        self.page.evaluate(f"window.lag = {1000 * seconds}")

    def in_map(self, script):
        return self.map.locator("body").evaluate(f"() => {script}")

    def go(self, title):
        self.page.get_by_role("link", name=title, exact=True).click()

    def open_example(self, title):
        card = self.page.locator("[class*=st-key-card]").filter(has_text=title)
        card.get_by_role("button", name="Open").click()
        expect(self.page.locator(".st-key-header")).to_contain_text(title)
        self.sees(_A_PLAN)
        self._await_map()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def view(self, name):
        self.page.get_by_role("radio", name=name, exact=True).click()

    def downloaded(self, button, folder):
        with self.page.expect_download() as download:
            self.press(button)
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path

    def export(self, format, folder):
        # A page that is opened anew restores its last choice, which undoes a click made before it has answered.
        if not self.page.url.endswith("/export"):
            self.go("Export")
        option = self.page.get_by_text(format, exact=True).first
        option.click()
        return self.downloaded("Download " + option.locator("..").inner_text().split()[-1], folder)

    def choose(self, label, option):
        box, item = self.page.get_by_role("combobox", name=label), self.page.get_by_role("option", name=option).first
        # The scroll that brings the box into view closes its list again.
        for _ in range(10):
            box.click()
            with suppress(PlaywrightTimeout):
                return item.click(timeout=3000)
        raise AssertionError(f"{label} does not offer {option}")

    def slide(self, label, steps):
        for _ in range(steps):
            self.page.get_by_role("slider", name=label).press("ArrowRight")

    def type(self, label, value):
        field = self.page.get_by_label(label).locator("visible=true").and_(self.page.locator("input")).first
        field.fill(str(value))
        field.press("Enter")

    def upload(self, path):
        self.page.locator("input[type=file]").last.set_input_files(path)

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    @property
    def total(self):
        """The first headline figure, with all its digits."""
        return self.page.locator(".in-full").first

    def await_plan(self):
        """For a study whose search ends by itself at once. For the others there is `stop_at_a_plan`."""
        self.sees("audit passed")
        self._await_map()

    def stop_at_a_plan(self):
        """Take the best plan so far, since the time that a proof takes differs much between machines."""
        self.sees(_A_PLAN)
        # In one step, as the search may end by itself and take its button with it.
        self.page.get_by_role("button", name="Stop", exact=True).evaluate_all("(all) => all[0]?.click()")
        self.sees("audit passed")

    def _await_map(self):
        expect(self.map.locator(".leaflet-container[data-base]:not(.stale) .legend details")).to_be_attached()

    @contextmanager
    def changing_the_total(self, and_stopping=False):
        """Or another headline figure: where buyers pay their offer wherever a site is, a move changes only those."""
        self.total.wait_for()
        figures = self.page.locator(".in-full")
        before = figures.all_text_contents()
        yield
        expect(figures).not_to_have_text(before)
        if and_stopping:
            self.stop_at_a_plan()
        self.await_plan()

    def site(self, id):
        return self.map.locator(f'[data-site="{id}"]')

    def label(self, id):
        return self.map.locator(f'[data-label="{id}"]')

    def reach(self, id):
        """A site's marker, fanned out from under any that lie on it."""
        self.site(id).hover(force=True)
        return self.site(id)

    def pixel(self, lat, lon):
        frame = self.page.locator("iframe[title*=folium]").bounding_box()
        point = self.in_map(f"map.latLngToContainerPoint([{lat}, {lon}])")
        return frame["x"] + point["x"], frame["y"] + point["y"]

    def pixel_at_rest(self, lat, lon):
        """For a place that the map is about to bring into view."""
        before = None
        for _second in range(120):
            now = self.pixel(lat, lon)
            if now == before and self.in_map(f"map.getBounds().contains([{lat}, {lon}])"):
                return now
            before = now
            self.page.wait_for_timeout(1000)
        raise AssertionError(f"the map did not come to rest on {lat}, {lon}")

    def drag(self, id, lat, lon):
        target = self.pixel(lat, lon)
        self.reach(id).hover()
        self.page.mouse.down()
        self.page.mouse.move(*target, steps=4)
        self.page.mouse.up()

    def add(self, what, lat, lon):
        self.page.mouse.click(*self.pixel(lat, lon))
        self.map.get_by_role("button", name=what, exact=True).click()
        expect(self.map.locator(".menu")).to_have_count(0)
