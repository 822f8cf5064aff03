"""Draw the guide's pictures in both languages, and the README's animation, by using the dashboard in Chromium."""

import io
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from biosc.i18n import _, use_language  # noqa: E402
from biosc.ui.help.manual import practice_workbook  # noqa: E402
from tests.support.dashboard import Visitor, chromium, server  # noqa: E402

FOLDERS = {"en": ROOT / "docs" / "guide" / "pictures", "es": ROOT / "docs" / "es" / "pictures"}
WIDTH_PX = 1024
SETTLE_MS = 2000
# For so long the map fades the flows that did not change.
CHANGES_MS = 3500
CONCORDIA = (-31.47, -58.2)
DRAG_FRAMES = 12
POINTS, DRAWS = 24, 40
# A screenshot has no pointer, so the animation draws one.
POINTER = """([x, y]) => {
    window.pointer ??= document.body.appendChild(document.createElement("div"));
    pointer.style = `position: fixed; z-index: 999999; left: ${x}px; top: ${y}px; width: 22px; height: 30px;
        background: #111; pointer-events: none;
        clip-path: polygon(0 0, 100% 62%, 55% 66%, 75% 95%, 58% 100%, 38% 72%, 0 92%)`;
}"""


def screen(user: Visitor) -> Image.Image:
    whole = Image.open(io.BytesIO(user.page.screenshot())).convert("RGB")
    return whole.resize((WIDTH_PX, WIDTH_PX * whole.height // whole.width), Image.Resampling.LANCZOS)


def settled_screen(user: Visitor) -> Image.Image:
    """Once the page has run, any map has its ground, and nothing changes any more."""
    user.page.locator("[data-test-script-state=notRunning]").wait_for()
    if user.page.locator("iframe[title*=folium]").count():
        user.map.locator("[data-base] .legend-title").first.wait_for()
    before, now = None, screen(user)
    while now != before:
        user.page.wait_for_timeout(SETTLE_MS)
        before, now = now, screen(user)
    return now


def await_plan(user: Visitor) -> None:
    user.sees(_("audit passed"))
    user.map.locator("[data-base]:not(.stale) .flow").first.wait_for()


def tour_the_example(user: Visitor, save: Callable[[str], None]) -> None:
    await_plan(user)
    save("map")
    user.go(_("Prices"))
    user.map.locator(".area").first.wait_for()
    save("prices")
    user.go(_("Roads"))
    user.sees(_("Your own distance"))
    save("roads")
    user.go(_("Explore"))
    user.view(_("Best place"))
    user.type(_("Points"), POINTS)
    run_batch(user, _("Search"))
    save("best-place")
    user.view(_("Cost of biomass"))
    user.page.get_by_test_id("stVegaLiteChart").wait_for()
    user.map.locator(".area").first.wait_for()
    save("supply")
    user.go(_("Export"))
    user.page.locator(".st-key-map_alone iframe").wait_for()
    save("export")


def run_batch(user: Visitor, button: str) -> None:
    user.press(button)
    user.sees(_("Download the tables"))
    user.page.get_by_role("button", name=_("Cancel"), exact=True).first.wait_for(state="detached")


def draw_a_risk(user: Visitor, save: Callable[[str], None]) -> None:
    """On the example whose draws solve quickest."""
    user.go(_("Studies"))
    user.page.locator(".st-key-example-villa-clara-bagasse").get_by_role("button").click()
    user.sees(_("Bagasse shipped"))
    await_plan(user)
    user.go(_("Explore"))
    user.view(_("Risk"))
    user.type(_("Draws"), DRAWS)
    run_batch(user, _("Solve the draws"))
    save("risk")


def import_the_workbook(user: Visitor, save: Callable[[str], None], folder: Path) -> None:
    workbook = folder / f"{_('practice')}.xlsx"
    workbook.write_bytes(practice_workbook())
    user.go(_("Studies"))
    user.sees(_("Your own data"))
    user.upload(workbook)
    user.page.locator(".st-key-question-prices").get_by_role("button").click()
    user.sees(_("Taken as"))
    confirm = user.page.locator("button[kind=primary]:enabled").filter(has_text=_("Import"))
    confirm.wait_for()
    save("import")
    confirm.click()
    await_plan(user)
    user.page.locator(".st-key-placeholders_button a:visible").click()
    user.sees(_("Save, and accept the rest"))
    save("placeholders")


def draw_the_guide(user: Visitor, language: str, folder: Path) -> None:
    def save(name: str) -> None:
        user.page.mouse.move(0, 0)
        settled_screen(user).save(FOLDERS[language] / f"{name}.webp", quality=72, method=6)

    FOLDERS[language].mkdir(exist_ok=True)
    tour_the_example(user, save)
    draw_a_risk(user, save)
    import_the_workbook(user, save, folder)


def animate_a_drag(user: Visitor) -> None:
    """Frame by frame: it shows what follows from a drag, and not how long that takes."""
    frames: list[tuple[Image.Image, int]] = []

    def point(x: float, y: float, shown_ms: int) -> None:
        user.page.mouse.move(x, y)
        user.page.evaluate(POINTER, [x, y])
        frames.append((screen(user), shown_ms))

    await_plan(user)
    settled_screen(user)
    box = user.site("PM1").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    end_x, end_y = user.pixel(*CONCORDIA)
    point(x + 90, y - 10, 1400)
    point(x + 40, y - 4, 90)
    point(x, y, 400)
    user.page.mouse.down()
    for step in range(1, DRAG_FRAMES + 1):
        point(x + (end_x - x) * step / DRAG_FRAMES, y + (end_y - y) * step / DRAG_FRAMES, 90)
    user.page.mouse.up()
    point(end_x + 110, end_y + 60, 900)
    user.page.get_by_test_id("stMetricDelta").first.wait_for()
    await_plan(user)
    user.page.wait_for_timeout(CHANGES_MS)
    settled_screen(user)
    point(end_x + 110, end_y + 60, 3500)

    # One palette for all, so that a frame stores only what differs from the one before.
    palette = frames[-1][0].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame, _ms in frames)
    durations = [shown_ms for _frame, shown_ms in frames]
    first.save(ROOT / "docs" / "drag.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        server(env=os.environ | {"BIOSC_HOME": home}) as running,
        chromium() as browser,
    ):

        def new_user(language: str) -> Visitor:
            use_language(language)
            user = Visitor(browser, running.url, language)
            user.context.set_default_timeout(300_000)
            return user

        for language in FOLDERS:
            user = new_user(language)
            draw_the_guide(user, language, Path(home))
            user.context.close()
        animate_a_drag(new_user("en"))


if __name__ == "__main__":
    main()
