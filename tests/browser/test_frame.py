from playwright.sync_api import expect

# Notes each place that the map's frame takes, as often as the browser paints.
WATCH_THE_MAP = """() => {
    window.places = new Set();
    const look = () => {
        window.places.add(JSON.stringify(document.querySelector("iframe[title*=folium]")?.getBoundingClientRect()));
        requestAnimationFrame(look);
    };
    look();
}"""
CUT_OFF = """[...document.querySelectorAll(
    ".st-key-navigation :is(a, button), .st-key-header button, [data-testid=stMetricValue] p, iframe[title*=folium]"
)].filter((one) => one.getBoundingClientRect().right > innerWidth || one.scrollWidth > one.clientWidth + 8)
    .map((one) => one.innerText)"""


def test_the_frame_is_calm_is_whole_at_800_px_and_offers_the_help_that_fits(user, example_plan):
    expect(user.page.get_by_test_id("stAlert")).to_have_count(0)
    user.sees("1 note")
    expect(user.page.get_by_test_id("stMetricValue").first).to_have_text(f"{example_plan.objective / 1e6:.3g} M USD")
    expect(user.total).to_have_css("opacity", "0")
    user.total.hover()
    expect(user.total).to_have_css("opacity", "1")

    user.page.evaluate(WATCH_THE_MAP)
    with user.changing_the_total():
        user.drag("BP1", -31.1, -58.0)
    with user.changing_the_total():
        user.press("Undo")
    assert user.page.evaluate("places.size") == 1

    user.page.set_viewport_size({"width": 800, "height": 600})
    user.view("Español")
    user.sees("auditoría")
    assert user.page.evaluate(CUT_OFF) == []

    user.go("Caminos")
    user.sees("Su propia distancia")
    user.page.get_by_role("link", name="Ayuda").click()
    expect(user.page.get_by_role("heading", level=1)).to_have_text("Caminos")
    user.page.wait_for_function("document.querySelector('[class*=st-key-manual] img')?.naturalWidth > 0")
    user.press("Glosario")
    user.sees("Biocuenca")
