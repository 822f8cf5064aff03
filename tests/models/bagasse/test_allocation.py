import math
from itertools import product

import numpy as np
import pytest

import biosc
from biosc.models.bagasse import model
from biosc.models.bagasse.audit import audit
from biosc.models.bagasse.model import BAGASSE
from biosc.study.editing import with_starting_rows
from tests.support.examples import plan_of
from tests.support.studies import km_of, solved, study_of, tampered, with_csv

NAME = "villa-clara-bagasse"
PUBLISHED = {"CB": "QB", "JM": "QB", "AS": "HR", "HD": "HR", "PG": "GW", "EA": "GW", "PF": "GW"}
SURPLUS_PER_T = 0.27 - 0.45 / 2.2
PENALTY = 0.041847 * 0.25 * 457


@pytest.fixture(scope="module")
def villa_clara():
    return biosc.open_study(NAME)


@pytest.fixture(scope="module")
def short_plan():
    return plan_of(NAME, "cane-30")


def assignment(plan):
    return dict(zip(plan.tables["flows"]["from"], plan.tables["flows"]["to"], strict=True))


def reasons(study):
    plan = biosc.solve(study)
    assert plan.status == "infeasible"
    return str(plan.problems[0])


@pytest.mark.parametrize(
    ("scenario", "total", "changes"),
    [
        (None, 1_814_682, {}),
        ("cane-60", 1_088_809, {}),
        ("cane-30", 646_236, {"PF": "HR"}),
        ("corrected-tariff", 1_921_879, {"JM": "HR"}),
    ],
)
def test_the_published_totals_and_assignments(scenario, total, changes):
    plan = plan_of(NAME, scenario)
    assert plan.objective == pytest.approx(total, abs=5)
    assert assignment(plan) == PUBLISHED | changes
    assert (plan.kpis["short_t"] > 0) == (scenario == "cane-30")


def test_the_published_shortfalls_and_days(short_plan):
    plants = short_plan.tables["plants"].set_index("site").loc[["QB", "HR", "GW"]]
    assert plants["short_t"].tolist() == pytest.approx([11_839, 764, 5_733], abs=1)
    assert plants["days"].round().tolist() == [101, 147, 126]
    assert short_plan.kpis["penalty_usd"] == pytest.approx(87_666, abs=5)


def test_energy_follows_the_indices():
    energy = plan_of(NAME).tables["energy"].set_index("site")
    assert energy.loc["AS", ["generated_mwh", "grid_mwh", "fuel_saved_t"]].tolist() == pytest.approx(
        [355.2 * 36, 355.2 * 5, 355.2 * 5 / 4]
    )
    assert energy.loc["QB", "grid_mwh"] == pytest.approx(586.5 * (141 - 35) + 36_132 * 0.041847)


def test_check_points_out_the_slips():
    found = "\n".join(map(str, biosc.check(NAME)))
    assert "José María Pérez (JM) → Quintín Banderas (QB) is typed as 40 km, but they are 84 km apart" in found
    assert "is typed as 40 km, but the way back as 95 km" in found
    assert "quoted at 10.87 USD/t, but the bands give 15.86" in found


def test_a_moved_mill_takes_its_distance_from_the_roads_and_its_tariff_from_the_bands(villa_clara):
    flows = solved(villa_clara.with_site("HD", lat=22.41, lon=-79.96)).tables["flows"].set_index("from")
    assert flows.loc["HD", "method"] == "main"
    assert flows.loc["HD", "tariff"] == pytest.approx(1.92 + 0.168 * flows.loc["HD", "km"])
    assert flows.loc["AS", ["method", "tariff"]].tolist() == ["typed", 7.47]


def test_a_mill_turns_into_a_plant_and_back(villa_clara):
    turned = villa_clara.with_site("HD", kind="bio_power")
    turned = with_starting_rows(turned, [turned.sites["HD"]], BAGASSE.starting_rows)
    assert "HD" in assignment(solved(turned)).values()
    assert turned.keyed("mills")["HD"]["cane_t"] == 376_894
    assert solved(turned.with_site("HD", kind="tributary")).objective == pytest.approx(1_814_682, abs=5)


@pytest.mark.parametrize("site", ["QB", "JM", "PF"])
def test_a_further_tonne_is_worth_what_a_re_solve_says(short_plan, site):
    mills = short_plan.study.table("mills")
    mills.loc[mills["site"] == site, "cane_t"] += 10 / SURPLUS_PER_T
    saved = (short_plan.objective - solved(short_plan.study.with_table("mills", mills)).objective) / 10
    assert short_plan.tables["prices"].set_index("site")["price"][site] == pytest.approx(saved, abs=1e-4)


def test_the_delivered_cost_is_the_mean_tariff(short_plan):
    delivered = short_plan.tables["prices"].set_index("site")["delivered"]
    assert delivered["QB"] == pytest.approx((163_200 * 9.15 + 487_419 * 8.64) / (163_200 + 487_419))


def one_route(fleet, surplus_t=10_000, **settings):
    """A is 20 km from P. At 40 km/h and an hour's loading a trip takes 2 h, so a truck makes 900 a season."""
    return with_csv(
        study_of(
            "bagasse",
            {"A": "tributary", "P": "bio_power"},
            {("A", "P"): 20},
            bagasse_per_t_cane=1,
            steam_per_t_cane=0,
            **settings,
        ),
        mills=f"site,cane_t | A,{surplus_t} | P,1000",
        plants="site,demand_t | P,4000",
        bands="from_km,fixed_usd_per_t,usd_per_t_km | 0,1,0.1",
        fleet="id,count,payload_t,volume_m3,loading_hours | " + fleet,
    )


@pytest.mark.parametrize(
    ("fleet", "trips", "trucks"),
    [("t,9,11,,1", 910, 2), ("t,9,11,25,1", 2223, 3), ("small,9,5,,1 | big,1,12,,1", 834, 1)],
    ids=["by weight", "by volume", "the fewest"],
)
def test_whole_trips_and_trucks(fleet, trips, trucks):
    plan = solved(one_route(fleet))
    assert (plan.objective, plan.kpis["trips"], plan.kpis["trucks"]) == (pytest.approx(30_000), trips, trucks)


def test_of_two_assignments_as_cheap_the_one_with_fewer_trucks_wins():
    sites = {"A": "tributary", "B": "tributary", "P": "bio_power", "Q": "bio_power"}
    for near, far in ("PQ", "QP"):
        km = {("A", near): 10, ("A", far): 200, ("B", near): 200, ("B", far): 10}
        study = with_csv(
            study_of("bagasse", sites, km),
            mills="site,cane_t | A,4e5 | B,4e5",
            bands="from_km,fixed_usd_per_t | 0,5",
            fleet="id,count,payload_t | t,99,20",
        )
        assert assignment(solved(study)) == {"A": near, "B": far}


def test_only_what_is_needed():
    assert solved(one_route("t,9,11,,1", ship="needed")).objective == pytest.approx(3000 * 3)
    dear = solved(with_csv(one_route("t,9,11,,1", ship="needed"), bands="from_km,fixed_usd_per_t | 0,9"))
    assert dear.objective == pytest.approx(3000 * PENALTY)
    assert "would cost more than the penalty" in dear.problems[0].text


def test_a_fleet_too_small_is_explained_in_those_words():
    assert "The fleet is too small: the surplus needs at least 2 trucks, and there are 1" in reasons(
        one_route("t,1,11,,1")
    )
    assert "The fleet is too small. 1 more truck would do" in reasons(one_route("big,1,12,,1 | small,1,1,,1", 15_000))
    assert "The fleet is too small: it has no truck" in reasons(one_route("t,0,11,,1"))


def test_fewer_tributaries_than_plants_is_explained_in_those_words(villa_clara):
    for site in ("AS", "PG", "EA", "HD", "PF"):
        villa_clara = villa_clara.with_site(site, active=False)
    assert "There are fewer tributaries than plants: 2 with a surplus, for 3 (GW, HR, QB)" in reasons(villa_clara)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_enumeration(seed):
    random = np.random.default_rng(seed)
    tributaries, plants = list("ABCDE"), list("PQR")
    km = {pair: random.uniform(5, 90) for pair in product(tributaries, plants)}
    cane = {site: random.uniform(1e5, 5e5) for site in tributaries + plants}
    demand, ship = {plant: random.uniform(2e4, 9e4) for plant in plants}, ["all", "needed"][seed % 2]
    sites = dict.fromkeys(tributaries, "tributary") | dict.fromkeys(plants, "bio_power")
    study = with_csv(
        study_of("bagasse", sites, km, ship=ship, mwh_per_t_bagasse=0.12),
        bands="from_km,fixed_usd_per_t,usd_per_t_km | 0,4.45,0.958 | 30,1.92,0.168",
        fleet="id,count,payload_t | t,500,20",
    )
    study = study.with_table("mills", [{"site": site, "cane_t": t} for site, t in cane.items()])
    study = study.with_table("plants", [{"site": site, "demand_t": t} for site, t in demand.items()])
    tariff = {pair: 4.45 + 0.958 * d if d < 30 else 1.92 + 0.168 * d for pair, d in km.items()}
    penalty, best = 0.12 * 0.25 * 457, math.inf
    for choice in product(plants, repeat=len(tributaries)):
        cost = 0 if ship == "needed" or set(choice) == set(plants) else math.inf
        for plant in plants:
            lacking = max(demand[plant] - cane[plant] * SURPLUS_PER_T, 0)
            for usd, site in sorted(
                (tariff[site, to], site) for site, to in zip(tributaries, choice, strict=True) if to == plant
            ):
                sent = (
                    cane[site] * SURPLUS_PER_T
                    if ship == "all"
                    else min(cane[site] * SURPLUS_PER_T, lacking) * (usd < penalty)
                )
                cost, lacking = cost + usd * sent, max(lacking - sent, 0)
            cost += penalty * lacking
        best = min(best, cost)
    assert solved(study).objective == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize(
    ("table", "change", "rule"),
    [
        ("flows", {"tonnes": 10}, "Surplus"),
        ("flows", {"from": "PG"}, "Plants of one tributary"),
        ("flows", {"cost": 1}, "Haulage"),
        ("trips", {"trips": 1}, "Payload"),
        ("trips", {"truck": "zil", "trips": 700}, "Volume"),
        ("trips", {"trips": 99_999}, "Truck hours"),
        ("trucks", {"trucks": 999}, "Fleet"),
        ("plants", {"short_t": 0}, "Shortfall"),
    ],
)
def test_the_audit_catches_a_tampered_plan(short_plan, table, change, rule):
    assert rule in "\n".join(
        audit(short_plan.study, km_of(short_plan), tampered(short_plan, table, 0, **change), short_plan.objective)
    )


def test_after_a_long_search_the_plan_is_shown_before_its_trucks_are_made_fewest(villa_clara, monkeypatch):
    monkeypatch.setattr(model, "_LONG_SEARCH_SECONDS", 0)
    shown = []
    plan = solved(villa_clara, monitor=biosc.Monitor(lambda progress: progress.plan and shown.append(progress.plan)))
    assert [(draft.objective, draft.violations) for draft in shown] == [(pytest.approx(plan.objective), [])]


def test_a_plant_that_no_truck_reaches_within_the_season_is_named(villa_clara):
    km = villa_clara.table("distances")
    far = villa_clara.with_table("distances", km.assign(km=km["km"].where(km["to"] != "QB", 2000)))
    few_days = (
        far.with_table("tariffs", [])
        .with_settings(season_days=2)
        .with_table("fleet", far.table("fleet").assign(count=5000))
    )
    assert "No truck can make a trip to QB within the season" in reasons(few_days)
