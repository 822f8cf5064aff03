"""The planners' files of `tests/data/own`, and the totals that a right import of each holds, summed by hand."""

from pathlib import Path

import pytest

OWN = Path(__file__).parents[1] / "data" / "own"
SAN_VICENTE = (-26.99, -54.48)


def supply_by(study, *columns):
    materials = study.table("materials")
    supply = study.table("supply").merge(materials, left_on="material", right_on="id", suffixes=("", "_too"))
    return supply.groupby(list(columns))["tonnes"].sum().to_dict()


def holds_misiones(study):
    assert len(study.site_ids("sawmill")) == 16
    assert supply_by(study, "type") == {"sawdust": 7650, "chips": 23240}
    assert supply_by(study, "moisture_wet").keys() == {0.45, 0.5, 0.55}
    kind = {id: site["kind"] for id, site in study.sites.items()}
    demand = {kind[row["site"]]: row["tonnes"] for row in study.rows("demand")}
    assert demand == {"pellet_plant": 3000, "board_plant": 7000}
    assert [row["capacity_mw"] for row in study.rows("power")] == [4]
    offers = {(kind[row["site"]], row["offer_usd_per_t"]) for row in study.rows("offers")}
    assert offers == {("pellet_plant", 24), ("board_plant", 28), ("power_plant", 21)}


def holds_localidades(study):
    sawmills = [study.sites[id] for id in study.site_ids("sawmill")]
    assert len(sawmills) == 16
    periods_a_year = 12 if study.model == "prices" else 1
    assert periods_a_year * study.table("supply")["tonnes"].sum() == pytest.approx(208_680)
    assert sum((site["lat"], site["lon"]) == pytest.approx(SAN_VICENTE, abs=0.02) for site in sawmills) == 2


def holds_ingenios(study):
    mills = study.table("mills")
    if study.model == "bagasse":
        assert (len(study.site_ids("bio_power")), len(study.site_ids("tributary"))) == (1, 3)
        assert mills["cane_t"].sum() == 1_509_300
    else:
        assert sorted(mills["role"]) == ["bio_power", "tributary", "tributary", "tributary"]
        assert study.table("supply")["tonnes"].sum() == 1_509_300
    assert all(22 < site["lat"] < 23 and -81 < site["lon"] < -80 for site in study.sites.values())


def holds_cultivos(study):
    tonnes = supply_by(study, "name", "year")
    assert [tonnes["Maíz", year] for year in (1, 2, 3)] == [1_870_000, 1_915_000, 1_980_000]
    assert study.settings["first_year"] == 2027
    supply = study.table("supply")
    with_sorghum = supply.loc[(supply["material"] == "sorgo") & (supply["tonnes"] > 0), "site"]
    assert {study.sites[id]["name"] for id in with_sorghum} == {"Río Cuarto"}
