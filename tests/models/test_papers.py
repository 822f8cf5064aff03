"""What the manual says of the reconstructions beside their papers."""

import pytest

from tests.support.examples import plan_of
from tests.support.studies import solved

PAPERS_ROUTES = {"T1", "T2", "T3", "T5", "T12", "T14", "T15"}


def plants(plan):
    builds = plan.tables["builds"]
    return builds[~builds["technology"].isin(["solids", "liquids"])]


@pytest.mark.parametrize(("scenario", "published"), [("free-crops", 8.93e9), ("free-crops-existing-plants", 8.91e9)])
def test_with_free_crops_the_ethanol_npv_is_within_4_percent_of_the_papers(scenario, published):
    assert plan_of("argentina-ethanol", scenario).objective == pytest.approx(published, rel=0.04)


def test_unlike_the_paper_the_base_case_builds_in_jujuy():
    built = plants(plan_of("argentina-ethanol"))
    assert {"TUC", "JUJ"} <= set(built.loc[built["technology"] != "T4", "site"]) <= {"TUC", "SAL", "JUJ"}


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["paper-routes", "paper-routes-good-harvest"])
def test_only_the_papers_routes_are_built(scenario):
    assert {"T1", "T3", "T15"} <= set(plants(plan_of("tucuman-biorefinery", scenario))["technology"]) <= PAPERS_ROUTES


@pytest.mark.slow
def test_all_routes_gain_on_the_papers_routes_but_less_than_its_6_percent():
    screened = solved("tucuman-biorefinery", scenario="paper-routes-good-harvest")
    free = solved("tucuman-biorefinery", scenario="all-routes-good-harvest", gap=0.01)
    assert screened.bound < free.objective <= free.bound < 1.06 * screened.objective


def test_the_papers_5_mw_plant_uses_the_by_products_but_earns_less():
    plan = plan_of("entre-rios-plantations", "paper-plant")
    assert plan.tables["builds"][["site", "technology", "period"]].to_numpy().tolist() == [["CON", "chp_5", 1]]
    assert plan.kpis["by_products_used_percent"] >= 99
    assert plan.bound < plan_of("entre-rios-plantations").objective
