"""A map of 2,500 sites and 5,000 flows against the example's, in Chromium: a redraw, and a pan."""

import tempfile
from pathlib import Path
from statistics import median, quantiles

import numpy as np

import biosc
from tests.benchmarks.measure import row
from tests.support.dashboard import Visitor, chromium, server
from tests.support.markets import hand_case
from tests.support.studies import with_csv

SUPPLIERS, BUYERS = 2480, 20
MATERIALS = ("chips", "sawdust")
REPEATS = 9
# From a press on the map, through Python and back, to the frame after the new scene's. And the browser's part of that.
REDRAW = """new Promise((resolve) => {
    const draw = biosc.draw;
    const pressed = performance.now();
    const button = document.querySelectorAll(".choice")[1].querySelector('[aria-pressed="false"]');
    biosc.draw = (scene) => {
        const arrived = performance.now();
        draw(scene);
        if (button.isConnected) return;
        biosc.draw = draw;
        const finish = () => resolve([performance.now() - pressed, performance.now() - arrived]);
        requestAnimationFrame(() => setTimeout(finish));
    };
    button.click();
})"""
# The times between frames while the map slides for a second.
PAN = """new Promise((resolve) => {
    const times = [];
    let isMoving = true;
    map.once("moveend", () => (isMoving = false));
    map.panBy([%d, 0], { animate: true, duration: 1 });
    requestAnimationFrame(function note(time) {
        times.push(time);
        if (isMoving) requestAnimationFrame(note);
        else resolve(times.slice(1).map((one, i) => one - times[i]));
    });
})"""


def large_study():
    """Each supplier has two materials, which different buyers want. A few hundred ship to a third."""
    random = np.random.default_rng(1)
    kinds = {f"s{n}": "sawmill" for n in range(SUPPLIERS)} | {f"b{n}": "board_plant" for n in range(BUYERS)}
    sites = [
        {"id": id, "name": f"Site {id}", "kind": kind, "lat": random.uniform(-34, -30), "lon": random.uniform(-64, -59)}
        for id, kind in kinds.items()
    ]
    suppliers, buyers = list(kinds)[:SUPPLIERS], list(kinds)[SUPPLIERS:]
    supply = [
        {"site": site, "material": material, "tonnes": round(random.uniform(20, 180))}
        for site in suppliers
        for material in MATERIALS
    ]
    supply += [{"site": site, "material": "logs", "tonnes": 50} for site in suppliers[:200]]
    offers = [{"site": site, "material": MATERIALS[n % 2], "offer_usd_per_t": 5} for n, site in enumerate(buyers[1:])]
    offers.append({"site": buyers[0], "material": "logs", "offer_usd_per_t": 5})
    study = with_csv(
        hand_case(),
        materials="id,type,moisture_wet | chips,chips,0.4 | sawdust,sawdust,0.4 | logs,chips,0.4",
        market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1 | sawdust,5,0.1 | logs,5,0.1",
    )
    demand = [{"site": site, "tonnes": 28_000, "penalty_usd_per_t": 500} for site in buyers]
    for name, rows in {"sites": sites, "supply": supply, "offers": offers, "demand": demand, "distances": []}.items():
        study = study.with_table(name, rows)
    return study.with_settings(gap=0.01, time_limit=600)


def measure(user):
    user.await_plan()
    redraws = []
    for _ in range(REPEATS):
        user.page.wait_for_timeout(500)
        redraws.append(user.in_map(REDRAW))
    frames_ms = [ms for step in (200, -200, 200, -200) for ms in user.in_map(PAN % step)]
    whole_ms, browser_ms = np.median(redraws, axis=0)
    size = "{} sites, {} flows".format(*user.in_map("[biosc.scene.sites.length, biosc.scene.flows.length]"))
    pan = f"frames of a pan: median {median(frames_ms):.0f} ms, 95th percentile {quantiles(frames_ms, n=20)[-1]:.0f} ms"
    return size, whole_ms / 1000, browser_ms / 1000, pan


def main():
    with tempfile.TemporaryDirectory() as folder, server() as (url, _process), chromium() as browser:
        biosc.save_study(large_study(), path := Path(folder) / "large.zip")
        user = Visitor(browser, url)
        small = measure(user)
        user.go("Studies")
        user.upload(path)
        user.site("s0").wait_for(state="attached", timeout=300_000)
        large = measure(user)
    for size, whole, in_browser, pan in (small, large):
        row(f"{size}: press to redrawn map", whole, pan, against=small[1])
        row(f"{size}: the browser's part", in_browser, against=small[2])
