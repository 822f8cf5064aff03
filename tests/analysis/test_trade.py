"""Who earns what, in each model's hand case."""

import json

import pytest

import biosc
from biosc.models.common.results import Flow
from biosc.models.common.trade import Sale, pooled
from tests.support import mills
from tests.support.commands import run
from tests.support.examples import plan_of
from tests.support.markets import hand_case
from tests.support.networks import small
from tests.support.parks import REGIME, one_park
from tests.support.studies import solved


def table(found, name, *columns):
    return found.tables[name].set_index("site")[list(columns)].round(6).T.to_dict("list")


def total(plan, name, *items):
    rows = plan.tables[name]
    return rows.loc[rows["item"].isin(items or rows["item"]), "usd"].sum()


def test_prices_by_hand():
    """A sells 100 t to Y at 13. B sells 60 t to X and 30 t to Y, at 25. Haulage is 2, 5 and 4 USD/t."""
    found = biosc.earnings(hand_case(), {"X": 50, "Y": 20}, {"X": 15})
    assert table(found, "suppliers", "sold_t", "income_usd", "unsold_t") == {"A": [100, 1300, 0], "B": [90, 2250, 10]}
    assert table(found, "buyers", "biomass_usd", "other_usd", "margin_usd") == {
        "X": [1800, 900, 300],
        "Y": [2370, 0, 230],
    }
    assert found.answer.startswith("In 1 month the buyers pay 4,170 USD for their biomass")
    assert "At 50.00 USD/t, X covers costs of 45.00 and keeps 5.00 USD/t." in found.answer
    assert "Y spends 18.23 on biomass, which leaves 1.77 USD/t for its capital" in found.answer
    assert "loses 5.00 USD/t" in biosc.earnings(found.plans[0], {"X": 25}).answer


def test_the_price_example_adds_up_and_its_power_plant_has_a_margin_at_130(example_plan):
    found = biosc.earnings(example_plan, {"BP1": 130})
    buyers = found.tables["buyers"].set_index("site")
    costs = total(example_plan, "costs", "purchases", "haulage", "chipping", "holding", "drying")
    assert (buyers["biomass_usd"] + buyers["other_usd"]).sum() == pytest.approx(costs)
    assert buyers.loc["BP1", "output"] == pytest.approx(example_plan.tables["operation"]["power_mwh"].sum())
    assert buyers.loc["BP1", "margin_per_unit"] > 0
    assert buyers["margin_usd"].isna().sum() == 3


def test_a_plantation_s_plant_by_hand():
    """Each year 1,000 t at 5 and 1 USD/t make 2,007.5 MWh, sold at 50. The boiler costs 100,000, 10,000 and 2."""
    found = biosc.earnings(one_park())
    assert table(found, "buyers", "biomass_usd", "other_usd", "output", "margin_usd") == {
        "P": [18_000, 142_045, 6022.5, 301_125 - 160_045]
    }


def test_margins_are_all_the_cash_of_a_plan_that_grows_wood():
    plan = solved(one_park(years=5, regimes=f"{REGIME} | fast,chips,2,2,30,0,200,10,5"))
    found = biosc.earnings(plan)
    assert found.tables["buyers"]["margin_usd"].sum() == pytest.approx(total(plan, "cash"))
    assert table(found, "suppliers", "income_usd")["R"] == [-total(plan, "cash", "planting", "upkeep", "harvest")]


def test_the_sugar_mills_and_the_network():
    plan = solved(mills.hand_case())
    assert biosc.earnings(plan).figures["biomass_usd"] == pytest.approx(total(plan, "costs", "gathering", "haulage"))
    plan = plan_of("villa-clara-bagasse")
    assert biosc.earnings(plan).figures["biomass_usd"] == pytest.approx(plan.tables["flows"]["cost"].sum())
    # In each of two years 2,000 of the 4,000 t, at 15, make 1,000 t of fuel.
    found = biosc.earnings(small())
    assert table(found, "suppliers", "income_usd", "unsold_t") == {"F": [60_000, 4000]}
    assert table(found, "buyers", "cost_per_unit") == {"F": [30]}


def test_a_depot_passes_on_its_mean_cost_and_its_losses():
    def flow(origin, destination, tonnes, cost):
        return Flow(origin=origin, destination=destination, tonnes=tonnes, cost=cost)

    sales = [Sale("A", "crop", 10, 100), Sale("B", "crop", 30, 500)]
    flows = [flow("A", "D", 10, 20), flow("B", "D", 30, 180), flow("D", "P", 15, 30), flow("D", "Q", 17, 0)]
    # It pays 800 USD for 40 t, and 32 t leave it.
    assert pooled(sales, flows, "PQ") == [("P", 15, pytest.approx(405)), ("Q", 17, pytest.approx(425))]
    assert pooled(sales, flows, "PQD")[0] == ("D", 8, pytest.approx(160))


@pytest.mark.parametrize(("prices", "message"), [({"A": 1}, "not one of the buyers"), ({"X": -1}, "from zero up")])
def test_bad_prices_are_named(prices, message):
    with pytest.raises(biosc.InputError, match=message):
        biosc.earnings(hand_case(), prices)


@pytest.mark.slow
def test_the_command_and_the_report(tmp_path):
    biosc.save_study(hand_case().with_site("X", name="<i>Tableros"), tmp_path / "study")
    done = run("earnings", tmp_path / "study", "--price", "X=50,5", "--json", "--report", tmp_path / "report.html")
    said = json.loads(done.stdout)
    assert [buyer["margin_per_unit"] for buyer in said["buyers"]] == [None, 20.5]
    report = (tmp_path / "report.html").read_text("utf-8")
    assert said["answer"].replace("<i>", "&lt;i&gt;") in report
    assert "<i>" not in report
    # Y takes 130 t a month: all of A at 7, and the rest from B at 9.
    assert "At Y, 1,560 t a year cost 7.46 USD/t delivered" in report
