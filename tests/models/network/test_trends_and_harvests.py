"""Worked by hand. With no tax, discount, salvage or investment, the NPV is the sum of the margins."""

import pytest

from tests.support.studies import solved, study_of, with_csv

HARVESTS = "id,material,supply_factor,yield_factor | scarce,crop,0.4,1 | thin,crop,1,0.8 | poor,crop,0.4,0.8"


def distillery(**settings):
    """2 t of crop at 15 and 0.1 t of yeast at 50 make 1 t of fuel, at a cost of 10. It sells at 100: a margin of 55."""
    terms = {"discount_rate": 0, "tax_rate": 0, "salvage_share": 0} | settings
    return with_csv(
        study_of("network", {"F": "mill"}, {}, **terms),
        materials="id | crop | yeast | fuel",
        technologies="id,product,max_capacity,fixed_usd,usd_per_capacity,usd_per_t | still,fuel,9000,0,0,10",
        recipes="technology,material,per_t | still,crop,-2 | still,yeast,-0.1",
        options="site,technology | F,still",
        supply="site,material,tonnes,usd_per_t | F,crop,4000,15 | F,yeast,180,50",
        demand="site,material,tonnes,usd_per_t | F,fuel,1000,100",
        harvests=HARVESTS,
    )


def made_t(plan):
    return plan.tables["production"].groupby("period")["output_t"].sum().tolist()


@pytest.mark.parametrize(
    ("trend", "tonnes"),
    [
        ("fuel,1,1 | fuel,5,1.4", [1000, 1100, 1200, 1300, 1400]),
        ("fuel,4,0.5 | fuel,2,1.5", [1500, 1500, 1000, 500, 500]),
        ("fuel,1,1 | fuel,11,0", [1000, 900, 800, 700, 600]),
        ("fuel,3,1.2", [1200] * 5),
        ("crop,1,0.5", [1000] * 5),
    ],
    ids=["interpolated", "level outside its rows", "past the horizon", "one row", "of another material"],
)
def test_a_trend_of_demand(trend, tonnes):
    plan = solved(with_csv(distillery(years=5), trends=f"material,year,factor | {trend}"))
    assert made_t(plan) == pytest.approx(tonnes)
    assert plan.objective == pytest.approx(55 * sum(tonnes))


# 0.4 leaves 1,600 t of crop. At 0.8 a tonne of fuel takes 2.5 t of it, and the margin falls to 47.5.
# Neither touches the yeast: 0.4 of that would do for only 720 t.
@pytest.mark.parametrize(
    ("harvest", "tonnes", "margin"), [("", 1000, 55), ("scarce", 800, 55), ("thin", 1000, 47.5), ("poor", 640, 47.5)]
)
def test_the_factors_of_a_harvest(harvest, tonnes, margin):
    plan = solved(distillery(years=1, harvest=harvest))
    assert made_t(plan) == pytest.approx([tonnes])
    assert plan.objective == pytest.approx(tonnes * margin)
