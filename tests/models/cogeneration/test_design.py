import pytest

import biosc
from biosc.models.cogeneration.audit import audit
from tests.support.mills import hand_case
from tests.support.studies import km_of, solved, tampered, with_csv

# Bales at 20% moisture hold 14.312 GJ/t, and bagasse 8.03.
BALE_MWH = 2 * 14.312 / 8.03 * 0.25


def changed(study, table, row, **values):
    rows = study.table(table).to_dict("records")
    rows[row] |= values
    return study.with_table(table, rows)


def operation(study):
    return solved(study).tables["operation"].set_index("site")


@pytest.fixture(scope="module")
def hand_plan():
    return solved(hand_case())


def test_the_hand_case(hand_plan):
    late_mwh = 2 * 6300 * 0.5 + 4500 * BALE_MWH
    assert hand_plan.tables["costs"].set_index("item")["usd"].to_dict() == pytest.approx(
        {
            "plant investment": 500_000,
            "depot investment": 10_000,
            # 10,250 trips of 1 h and 315 of 2.75 h fill 6.2 seasons of 1,800 h: two more trucks.
            "truck investment": 20_000,
            "plant operation": 200_000 + 5 * (4000 + late_mwh),
            "depot operation": 2 * 19_000,
            "gathering": 50_000,
            "haulage": 205_000 + 8 * 6300,
            "value of power": -100 * (400 + 0.9 * (4000 + late_mwh) - 2000),
        }
    )
    assert hand_plan.objective == pytest.approx(17_032, abs=1)
    assert hand_plan.tables["builds"][["site", "technology"]].to_numpy().tolist() == [
        ["A", "yard"],
        ["B", "new"],
        ["B", "yard"],
    ]


def test_a_further_tonne(hand_plan):
    worth = hand_plan.tables["prices"].set_index(["site", "material"])["price"]
    # A trip of one hour with 20 t takes 1/1,800 of a truck's 10,000 USD a year.
    truck_usd_per_t = 10_000 / 1800 / 20
    assert worth["B", "bagasse"] == pytest.approx(0.9 * 0.5 * 85 - 2)
    assert worth["FB", "straw"] == pytest.approx(0.9 * BALE_MWH * 85 - 2 - 10 - 1 - truck_usd_per_t)


def test_cheap_power_builds_nothing_and_still_mills_the_cane():
    plan = solved(hand_case(fuel_usd_per_t=200))
    assert (plan.kpis["plants"], plan.objective) == (0, pytest.approx(200_000 + 10_000 - 50 * 800))


def test_a_delivery_target_forces_a_plant_or_is_explained():
    assert solved(hand_case(fuel_usd_per_t=200, grid_target_mwh=5000)).kpis["plants"] == 1
    plan = biosc.solve(hand_case(grid_target_mwh=50_000))
    assert plan.status == "infeasible"
    assert "grid_target_mwh: is out of reach" in str(plan.problems[0])


def test_capacities_bind():
    forced = changed(hand_case(), "mills", 1, role="bio_power")
    assert operation(changed(forced, "technologies", 1, power_mw=1))["season_mwh"]["B"] == pytest.approx(3600)
    assert operation(forced.with_settings(offseason_days=10))["offseason_mwh"]["B"] == pytest.approx(2400)
    assert operation(changed(forced, "technologies", 1, steam_t_per_h=20).with_settings(offseason_days=10))[
        "offseason_steam_t"
    ]["B"] == pytest.approx(4800)
    treated = solved(changed(forced, "depots", 0, capacity_t=3000)).tables["treated"]
    assert treated.groupby("site")["output_t"].sum().tolist() == pytest.approx([3000, 3000])


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("mills", {"cane_capacity_t": 10}, "200,000 t of cane, all to be milled, but the mills can grind 100,010 t"),
        ("fleet", {"price_usd": None}, "The fleet is too small. 1 more truck would do: 1 × t"),
        ("mills", {"steam_per_t_cane": 0.9}, "100,000 t of cane from"),
    ],
)
def test_an_impossible_study_is_explained(table, change, message):
    plan = biosc.solve(changed(hand_case(), table, 0, **change))
    assert plan.status == "infeasible"
    assert message in plan.problems[0].text


def test_a_technology_that_makes_energy_is_refused():
    with pytest.raises(biosc.InputError, match="row 3, column offseason_kwh_per_t_steam: would give more power"):
        biosc.solve(changed(hand_case(), "technologies", 1, offseason_kwh_per_t_steam=2000))


def test_restricted_to_the_allocations_choices_it_gives_the_allocations_haulage():
    allocation = biosc.open_study("villa-clara-bagasse")
    mills = allocation.sites
    sites = [site | {"kind": "mill"} for site in mills.values()] + [
        site | {"id": f"F{id}", "kind": "field"} for id, site in mills.items()
    ]
    study = biosc.blank_study("cogeneration").with_settings(ship="all", gap=0, offseason_days=0)
    study = study.with_table("sites", [{name: site[name] for name in ("id", "kind", "lat", "lon")} for site in sites])
    cane = allocation.keyed("mills")
    study = study.with_table(
        "supply", [{"site": f"F{id}", "material": "cane", "tonnes": cane[id]["cane_t"]} for id in mills]
    )
    study = study.with_table(
        "mills", [{"site": id, "cane_capacity_t": cane[id]["cane_t"], "role": mills[id]["kind"]} for id in mills]
    )
    barred = [{"from": f"F{field}", "to": mill} for field in mills for mill in mills if field != mill]
    study = study.with_table("distances", allocation.table("distances")).with_rows("distances", barred)
    study = with_csv(
        study.with_table("tariffs", allocation.table("tariffs")),
        depots="id,capacity_t | pile,1e6",
        fleet="id,count,payload_t | t,999,20",
    )
    flows = solved(study).tables["flows"].query("material == 'piled'")
    assert flows["cost"].sum() == pytest.approx(1_814_682, abs=5)


@pytest.mark.parametrize(
    ("table", "change", "rule"),
    [
        ("flows", {"tonnes": 10}, "Harvest"),
        ("operation", {"boiler_t": 1}, "Bagasse balance"),
        ("operation", {"season_steam_t": 1}, "Steam balance"),
        ("operation", {"season_mwh": 9000}, "Power from steam"),
        ("operation", {"grid_mwh": 9000}, "Power balance"),
        ("operation", {"technology": "new"}, "Fuel goes from tributaries"),
        ("treated", {"output_t": 9000}, "Dry matter through the depot"),
        ("treated", {"lost_t": 0}, "Storage loss"),
        ("fuel", {"burnt_t": 1}, "Fuel balance"),
        ("energy", {"gwh": 1}, "Energy balance"),
        ("purchases", {"count": 0}, "Fleet"),
    ],
)
def test_the_audit_catches_a_tampered_plan(hand_plan, table, change, rule):
    assert rule in "\n".join(
        audit(hand_plan.study, km_of(hand_plan), tampered(hand_plan, table, 0, **change), hand_plan.objective)
    )
