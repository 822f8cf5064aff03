import json

import pytest

from tests.support.commands import rows
from tests.support.commands import run as biosc
from tests.support.overpass import elements, osm_xml


def test_from_an_example_to_a_plan_on_disk(tmp_path):
    assert "entre-rios-prices" in biosc("examples").stdout
    assert biosc("new", "entre-rios-prices", tmp_path / "mine").returncode == 0
    sites = tmp_path / "mine" / "sites.csv"
    sites.write_text(sites.read_text("utf-8").replace("-31.62,-58.17", "-32.2,-58.25"), "utf-8")
    done = biosc("solve", tmp_path / "mine", "--json", "--gap", 0.01, "--time-limit", 60, "--out", tmp_path / "plan")
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["model"], summary["status"], summary["violations"]) == (0, "prices", "optimal", [])
    assert summary["gap"] == pytest.approx(1 - summary["bound"] / summary["objective"])
    assert summary["kpis"]["total_usd"] == pytest.approx(summary["objective"])
    assert (tmp_path / "plan" / "flows.csv").read_text().startswith("from,to,material,period,tonnes,km,cost")
    assert (tmp_path / "plan" / "prices.csv").read_text().startswith("site,material,period,price")
    assert "distances.csv was rewritten" in done.stderr
    assert "was rewritten" not in biosc("solve", tmp_path / "mine", "--gap", 0.01).stderr
    saved = rows((tmp_path / "mine" / "distances.csv").read_text())
    assert {row["from_lat"] for row in saved if row["from"] == "W1"} == {"-32.2"}


def test_bad_input_exits_2(folder):
    (folder / "demand.csv").write_text("site,tonnes\nPM1,-5\n")
    checked, solved = biosc("check", folder), biosc("solve", folder)
    assert (checked.returncode, solved.returncode, solved.stdout) == (2, 2, "")
    assert "error: demand, row 2, column tonnes: -5 is below" in checked.stdout
    assert "error: demand, row 2, column tonnes: -5 is below" in solved.stderr
    assert "Did you mean “entre-rios-prices”?" in biosc("solve", "entre-rios-price").stderr
    assert "could overwrite" in biosc("solve", folder, "--out", folder).stderr


def test_an_impossible_study_exits_3(folder):
    (folder / "contracts.csv").write_text("from,to,material,tonnes\nW8,PM1,chips_30,500\n")
    done = biosc("solve", folder, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "infeasible")
    assert "W8 owes PM1" in done.stderr


@pytest.mark.parametrize("source", ["file", "osm"])
def test_distances(tmp_path, overpass, source):
    road = ({"highway": "primary"}, [(-31.4, -58.4), (-31.3, -58.4)])
    overpass.reply = {"elements": elements(road)}
    (tmp_path / "roads.osm").write_bytes(osm_xml(road))
    (tmp_path / "sites.csv").write_text("id,lat,lon\na,-31.4,-58.4\nb,-31.35,-58.39\n")
    done = biosc("distances", tmp_path / "sites.csv", "--roads", tmp_path / "roads.osm" if source == "file" else "osm")
    assert done.stdout.startswith("from,to,km,road_km,access_km,minutes,method,unpaved_km\n")
    there, back = rows(done.stdout)
    assert (there["from"], back["from"], there["method"]) == ("a", "b", "osm")
    assert [float(there[name]) for name in ("km", "road_km", "access_km")] == pytest.approx(
        [6.51, 5.56, 0.95], abs=0.01
    )


def test_sites(tmp_path):
    (tmp_path / "sites.csv").write_bytes(
        "Nombre;Tipo;Latitud;Longitud\n=Ñandú;Aserradero;-58,1;-31,5\nB;Rodal;-58,2;-31,6\n".encode("cp1252")
    )
    done = biosc("sites", tmp_path / "sites.csv", "--where", "tipo=aserradero")
    assert done.stdout == "id,name,kind,lat,lon\n'=Ñandú,'=Ñandú,sawmill,-31.5,-58.1\n"
    assert "warning: sites.csv: latitude and longitude were swapped" in done.stderr
