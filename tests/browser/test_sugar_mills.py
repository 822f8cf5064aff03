from playwright.sync_api import expect


def test_the_allocation_shows_its_slip_and_follows_a_turned_and_a_moved_mill(visit):
    user = visit("studies")
    user.open_example("Bagasse for Villa Clara")
    expect(user.total).to_have_text("1,814,682 USD")
    user.sees("Quintín Banderas (QB) is typed as 40 km")
    with user.changing_the_total():
        user.drag("HD", 22.45, -79.95)
    user.site("PF").click()
    with user.changing_the_total():
        user.press("Turn into: Bio-power plant")
    user.go("Prices")
    user.page.get_by_role("radio", name="Delivered cost").click()
    expect(user.site("PF")).to_contain_text("·")
    expect(user.site("AS")).not_to_contain_text("·")


def test_the_design_shows_what_is_built_and_the_way_from_field_to_grid(visit):
    user = visit("studies")
    user.open_example("A cogeneration chain")
    expect(user.map.locator(".legend")).to_contain_text("CEST 20 MW")
    assert user.map.locator(".site-label .badge").count() >= 10
    user.go("Results")
    expect(user.page.get_by_test_id("stVegaLiteChart").first).to_contain_text("Boilers out of season")
