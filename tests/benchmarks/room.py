"""Twenty browsers, and then fifty, move a site at the same moment, on loopback. BIOSC_BROWSERS=20 runs only those."""

import os
import re
import threading
import time
from contextlib import contextmanager
from statistics import median

import numpy as np
import psutil
from playwright.sync_api import expect

import biosc
from tests.benchmarks.measure import row, tree_cpu_seconds, tree_gb
from tests.support.dashboard import Visitor, chromium, server

CROWDS = [int(count) for count in os.environ.get("BIOSC_BROWSERS", "20,50").split(",")]
MOST_GB, PATIENCE_MS = 6, 900_000
# By example: a site to edit. The browsers take the examples in turn.
SITES = {
    "entre-rios-prices": "W9",
    "entre-rios-plantations": "CON",
    "villa-clara-bagasse": "HD",
    "villa-clara-design": "HD",
    "argentina-ethanol": "CHU",
    "tucuman-biorefinery": "CHU",
}


@contextmanager
def watching_memory(process):
    sizes, stop = [], threading.Event()

    def watch():
        while not stop.wait(0.5):
            sizes.append(tree_gb(psutil.Process(process.pid)))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield sizes
    finally:
        stop.set()


# At the moment given each page's map sends what a drop does. The page times itself, so that nothing has to poll it.
DROP_AND_TIME = """([moment, move]) => {
    const header = () => document.querySelector(".st-key-header");
    const enabled = () => [...header().querySelectorAll("button:enabled")];
    const isEdited = () => enabled().some((button) => /Undo/.test(button.textContent));
    const until = (words) => new Promise((resolve) => {
        const watch = new MutationObserver(() => {
            if (!header() || !isEdited() || !words.test(header().textContent)) return;
            watch.disconnect();
            resolve((Date.now() - moment) / 1000);
        });
        watch.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
    });
    window.planned = until(/audit passed|Shown: /);
    window.ended = until(/audit passed/);
    const { biosc } = document.querySelector("iframe[title*=folium]").contentWindow;
    setTimeout(() => biosc.emit("move", move), moment - Date.now());
}"""


def moved_lat(home, number, edits):
    """Each edit is unlike any other, so that no plan comes from the cache. They are of 5 to 25 km."""
    return round(home.lat - 0.05 - 0.003 * number - 0.0005 * edits, 4)


class Member:
    def __init__(self, browser, url, number):
        name = list(SITES)[number % len(SITES)]
        self.number, self.site, self.edits = number, SITES[name], 0
        self.home = biosc.open_study(name).site(self.site)
        self.user = user = Visitor(browser, f"{url}/studies")
        user.context.set_default_timeout(PATIENCE_MS)
        user.open_example(biosc.examples()[name])
        user.await_plan()

    @property
    def lat(self):
        return moved_lat(self.home, self.number, self.edits)

    @property
    def header(self):
        return self.user.page.locator(".st-key-header")

    def move_at(self, moment):
        self.edits += 1
        move = {"id": self.site, "lat": self.lat, "lon": self.home.lon}
        self.user.page.evaluate(DROP_AND_TIME, [1000 * moment, move])

    def has_its_own_data_alone(self):
        sites = self.user.in_map("biosc.scene.sites")
        lat = next(one["lat"] for one in sites if one["id"] == self.site)
        return abs(lat - self.lat) < 1e-4 and set(re.findall(r"Owner \d+", str(sites))) == {f"Owner {self.number}"}

    def undo_all(self):
        undo = self.header.get_by_role("button", name="Undo")
        while undo.is_enabled():
            undo.click(force=True)
            time.sleep(1)
        self.user.await_plan()


def move_at_once(members):
    """The seconds until each shows a plan."""
    moment = time.time() + 2 + 0.2 * len(members)
    for member in members:
        member.move_at(moment)
    assert time.time() < moment
    return [member.user.page.evaluate("window.planned") for member in members]


def await_searches(members):
    """The seconds from the move until the last has ended."""
    return max(member.user.page.evaluate("window.ended") for member in members)


def cpu_seconds(running):
    """Those of biosc's server and workers, and those of the browsers and what drives them."""
    of_biosc = tree_cpu_seconds(psutil.Process(running.process.pid))
    return np.array([of_biosc, tree_cpu_seconds(psutil.Process()) - of_biosc])


def alone(member):
    (seconds,) = move_at_once([member])
    await_searches([member])
    member.undo_all()
    return seconds


def check_apart(members):
    for member in members:
        member.user.site(member.site).dispatch_event("click")
        member.user.type("Name", f"Owner {member.number}.")
    for member in members:
        expect(member.user.map.get_by_label(f"Owner {member.number}.")).to_be_attached()
        assert member.has_its_own_data_alone()
        assert member.user.faults == []


def main():
    expect.set_options(timeout=PATIENCE_MS)
    with server(arguments=["--room"]) as running, chromium() as browser, watching_memory(running.process) as sizes:
        members = [Member(browser, running.url, 0)]
        one = median(alone(members[0]) for _ in range(5))
        row("One browser moves a site of the price example", one, f"{max(sizes):.2f} GB")
        for count in CROWDS:
            for member in members:
                member.undo_all()
            members += [Member(browser, running.url, number) for number in range(len(members), count)]
            before = cpu_seconds(running)
            planned = move_at_once(members)
            used = "CPU: biosc {:.0f} s, the browsers {:.0f} s".format(*cpu_seconds(running) - before)
            ended = await_searches(members)
            proven = sum("Not proven" not in member.header.inner_text() for member in members)
            row(f"{count} browsers: half have a plan", median(planned), f"the first in {min(planned):.1f} s", one)
            row(f"{count} browsers: all have a plan", max(planned), used, one)
            row(f"{count} browsers: all searches have ended", ended, f"{proven} proven, {max(sizes):.2f} GB", one)
        check_apart(members)
        assert max(sizes) < MOST_GB
