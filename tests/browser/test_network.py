from playwright.sync_api import expect


def test_the_screening_is_shown_as_a_diagram_of_routes(visit):
    user = visit("studies")
    user.open_example("Cane biorefineries")
    expect(user.map.locator(".legend")).to_contain_text("White sugar")
    user.go("Screening")
    user.sees("Overrule the screening")
    expect(user.page.locator('[data-testid="stGraphVizChart"]')).to_contain_text("PHB from juice")
    user.go("Results")
    user.sees("Plants by year")
