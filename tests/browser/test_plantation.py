from playwright.sync_api import expect


def test_the_year_slider_and_the_plan_with_the_plants_kept(visit):
    user = visit("studies")
    user.open_example("Plantations and plants")
    legend = user.map.locator(".legend")
    expect(legend).to_contain_text("Steam CHP")
    user.slide("Year", 1)
    expect(legend).to_contain_text("not in use")
    expect(legend).not_to_contain_text("Plantation chips")
    with user.changing_the_total():
        user.drag("CON", -31.6, -58.3)
        user.sees("Shown: present plants kept")
    user.go("Results")
    user.sees("Planting and harvest calendar")
