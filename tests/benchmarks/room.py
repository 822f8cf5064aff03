"""Twenty browsers edit and solve at once, on loopback."""

import re
import threading
import time
from contextlib import contextmanager
from statistics import median

import psutil
from playwright.sync_api import expect

import biosc
from tests.benchmarks.measure import row, tree_gb
from tests.support.commands import spawn
from tests.support.dashboard import Visitor, chromium, server

BROWSERS, MOST_GB, PATIENCE_MS = 20, 6, 900_000
# By example: a site to edit. Every example is open in three or four of the browsers.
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


def join(browser, url, number):
    name = list(SITES)[number % len(SITES)]
    user = Visitor(browser, f"{url}/studies")
    user.context.set_default_timeout(PATIENCE_MS)
    user.open_example(biosc.examples()[name])
    user.await_plan()
    user.site(SITES[name]).dispatch_event("click")
    user.page.get_by_text("Position", exact=True).click()
    return user, biosc.open_study(name).sites[SITES[name]]["lat"] - 0.01 * (number + 1)


def edit_at_once(users):
    """Each moves its site by a distance of its own. Returns the seconds until each has its plan."""
    started, answered = time.perf_counter(), {}
    for user, lat in users:
        user.type("Latitude", f"{lat:.4f}")
    while len(answered) < len(users):
        assert time.perf_counter() - started < PATIENCE_MS / 1000
        for number, (user, _lat) in enumerate(users):
            header = user.page.locator(".st-key-header")
            if (
                number not in answered
                and header.get_by_role("button", name="Undo").is_enabled()
                and "audit passed" in header.inner_text()
            ):
                answered[number] = time.perf_counter() - started
        time.sleep(1)
    return sorted(answered.values())


def main():
    expect.set_options(timeout=PATIENCE_MS)
    prepared = spawn("examples", "--prepare")
    assert prepared.returncode == 0, prepared.stderr
    with server(arguments=["--room"]) as running, chromium() as browser, watching_memory(running.process) as sizes:
        users = [join(browser, running.url, 0)]
        (one,), alone_gb = edit_at_once([(users[0][0], users[0][1] + 0.005)]), max(sizes)
        row("One browser edits the price example", one, f"{alone_gb:.2f} GB")
        # Or its earlier edit would pass for the answer to its next.
        with users[0][0].changing_the_total():
            users[0][0].press("Undo")
        users += [join(browser, running.url, number) for number in range(1, BROWSERS)]
        seconds = edit_at_once(users)
        proven = sum("Not proven" not in user.page.locator(".st-key-header").inner_text() for user, _lat in users)
        for number, (user, _lat) in enumerate(users):
            user.type("Name", f"Owner {number}.")
        for number, (user, lat) in enumerate(users):
            site = SITES[list(SITES)[number % len(SITES)]]
            expect(user.map.get_by_label(f"Owner {number}.")).to_be_attached()
            scene = user.in_map("biosc.scene.sites")
            assert set(re.findall(r"Owner \d+", str(scene))) == {f"Owner {number}"}
            assert abs(next(one["lat"] for one in scene if one["id"] == site) - lat) < 1e-4
            assert user.faults == []
        note = f"{proven} proven to the gap; the first in {seconds[0]:.0f} s, half in {median(seconds):.0f} s; "
        row(
            f"{BROWSERS} browsers edit the six examples at once",
            seconds[-1],
            f"{note}{max(sizes):.2f} GB, {max(sizes) / alone_gb:.1f} × one",
        )
        assert max(sizes) < MOST_GB
