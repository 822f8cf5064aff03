"""The answers on costs, on a planner's own list and on small studies."""

from playwright.sync_api import expect

import biosc
from tests.support.parks import one_park

SAWMILLS = """Aserradero;Latitud;Longitud;Chips (t/mes)
El Pino;-31,62;-58,17;1.000
Don Luis;-31,22;-58,01;500
La Loma;-31,79;-58,31;500
"""


def test_a_list_of_sawmills_has_a_supply_curve_before_any_plan(visit, tmp_path):
    (tmp_path / "aserraderos.csv").write_text(SAWMILLS, "utf-8")
    user = visit("import_sites")
    user.upload(tmp_path / "aserraderos.csv")
    user.choose("into", "A new study: Forest biomass prices")
    user.sees("3 new sites")
    user.page.get_by_role("button", name="Import", exact=True).click()
    user.press("What will the biomass cost here?")
    user.sees("At El Pino, 6,000 t a year cost 5.45 USD/t delivered")
    user.sees("figures that biosc made up: ")
    user.type("Floor price", 8)
    user.sees("6,000 t a year cost 8.00 USD/t")
    user.slide("The plant's need", 1)
    user.sees("6,100 t a year cost 8.00 USD/t")

    legend = user.map.locator(".legend")
    expect(legend).to_contain_text("Delivered cost")
    user.page.mouse.click(*user.pixel(-31.45, -58.2))
    user.sees("At (-31.4")
    expect(legend).to_contain_text("km by road")
    user.view("Whole region")
    user.sees("are cheapest to gather near")
    expect(legend).to_contain_text("Mean cost, estimated")


def test_the_answers_that_were_seen_are_in_the_report(visit, tmp_path):
    biosc.save_study(one_park().with_settings(discount_rate=0), tmp_path / "park.zip")
    user = visit("studies")
    user.upload(tmp_path / "park.zip")
    user.await_plan()
    user.go("Explore")
    user.view("Earnings")
    user.type("Sells at", 60)
    user.sees("covers costs of 26.57 and keeps 33.43 USD/MWh")
    user.view("Break-even")
    user.press("Find the value")
    # 160,045 USD of costs over 6,022.5 MWh.
    user.sees("is above about 26.6 USD/MWh")
    user.view("New buyer")
    user.press("Let it bid")
    user.sees("instead of 141,080")
    report = user.export("Report", tmp_path).read_text("utf-8")
    for words in ("keeps 33.43 USD/MWh", "above about 26.6 USD/MWh", "instead of 141,080", "1,000 t a year cost 6.00"):
        assert words in report
