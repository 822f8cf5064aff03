"""A stranger's file, from the Studies page to a plan."""

import re

from playwright.sync_api import expect

import biosc
from tests.support import own_files
from tests.support.own_files import OWN


def bring(user, file, model):
    user.upload(OWN / file)
    user.page.locator(f".st-key-question-{model}").get_by_role("button").click()


def confirm(user, word="Import"):
    user.page.get_by_role("button", name=word, exact=True).and_(user.page.locator("[kind=primary]")).click()
    expect(user.page.get_by_test_id("stMetricValue").first).to_be_visible()


def solved_study(user, folder):
    user.await_plan()
    expect(user.total).to_have_text(re.compile(r"\d"))
    return biosc.open_study(user.export("Study as a zip", folder))


def test_a_workbook_of_sawmills_and_buyers_gives_a_plan_that_names_its_placeholders(visit, tmp_path):
    user = visit("studies")
    bring(user, "misiones.xlsx", "prices")
    user.sees("19 new sites")
    confirm(user)
    user.await_plan()
    user.sees("rests on placeholders")
    user.go(re.compile(r"\d+ placeholders"))
    user.page.get_by_label("Haulage (USD/t·km)").fill("0,15")
    user.press("Save, and accept the rest")
    user.sees("No placeholders are left")
    user.go("Back to the map")
    expect(user.page.get_by_text("rests on placeholders")).to_have_count(0)
    study = solved_study(user, tmp_path)
    own_files.holds_misiones(study)
    assert set(study.table("market")["haul_usd_per_t_km"]) == {0.15}


def test_a_list_of_towns_asks_which_is_meant_and_then_for_a_buyer(visit, tmp_path):
    user = visit("studies")
    bring(user, "localidades.xlsx", "prices")
    user.sees("Which San Vicente is it?")
    user.press("2 · San Vicente")
    user.sees("16 new sites")
    confirm(user)
    user.sees("No plan yet")
    user.sees("Add the buyers")
    expect(user.site("W1")).to_be_attached()
    user.add("Power plant", -26.75, -54.3)
    own_files.holds_localidades(solved_study(user, tmp_path))


def test_a_csv_of_mills_is_imported_in_spanish_and_undone_in_one_step(visit, tmp_path):
    user = visit("studies", locale="es-CU")
    bring(user, "ingenios.csv", "bagasse")
    user.sees("4 sitios nuevos")
    confirm(user, "Importar")
    user.sees("auditoría aprobada")
    user.press("Deshacer")
    user.sees("Aún no hay plan")
    user.press("Rehacer")
    user.view("English")
    own_files.holds_ingenios(solved_study(user, tmp_path))


def test_crops_by_year_become_a_network_that_a_market_completes(visit, tmp_path):
    user = visit("studies")
    bring(user, "cultivos.xlsx", "network")
    user.sees("The plan runs from 2027 to 2029")
    confirm(user)
    user.sees("Add the markets")
    expect(user.map.locator("[data-site]")).to_have_count(3)
    user.add("Market", -33.3, -62.8)
    own_files.holds_cultivos(solved_study(user, tmp_path))
