"""From the drop of a site to the redrawn plan, in Chromium, for each example against the price example."""

import time
from statistics import median

import biosc
from tests.benchmarks.measure import row
from tests.benchmarks.starts import EXAMPLES, moves
from tests.support.dashboard import Visitor, chromium, server

PATIENCE_MS = 300_000
# The page times itself, so that nothing has to poll it from outside.
WATCH = """{
    const drawn = () => biosc.scene.stale ? null : JSON.stringify(biosc.scene.flows);
    const before = drawn();
    let dropped;
    document.addEventListener("mouseup", () => (dropped = performance.now()), { capture: true, once: true });
    window.redrawn = new Promise((resolve) => {
        const timer = setInterval(() => {
            if (!dropped || [null, before].includes(drawn())) return;
            clearInterval(timer);
            resolve((performance.now() - dropped) / 1000);
        }, 20);
        setTimeout(() => resolve(null), 120000);
    });
}"""


def drags(browser, url, name):
    user, seconds = Visitor(browser, f"{url}/studies"), []
    user.context.set_default_timeout(PATIENCE_MS)
    user.open_example(biosc.examples()[name])
    for move in moves(biosc.solve(name, gap=0.05)):
        user.page.get_by_text("audit passed").first.wait_for()
        user.await_plan()
        # A study opens on its subject, which may leave a busy site out of view.
        user.in_map(f"void map.setView([{move[1]}, {move[2]}], map.getZoom(), {{animate: false}})")
        time.sleep(1)
        user.in_map(WATCH)
        user.drag(*move)
        seconds.append(user.in_map("window.redrawn"))
        assert seconds[-1], f"{name}: the move of {move[0]} drew nothing new"
    user.context.close()
    return seconds


def main():
    baseline = None
    with server() as running, chromium() as browser:
        for name in EXAMPLES:
            seconds = drags(browser, running[0], name)
            baseline = baseline or median(seconds)
            row(f"{name}, median of {len(seconds)}", median(seconds), f"slowest {max(seconds):.2f} s", against=baseline)
