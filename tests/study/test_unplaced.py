import pytest

import biosc
from tests.support.networks import PLAIN, small
from tests.support.studies import with_csv


def without_a_position(study):
    return study.with_site("F", lat=None, lon=None)


@pytest.mark.parametrize(
    "links",
    [
        {"distances": "from,to,km | F,M,100"},
        {"distances": "from,to,km", "lanes": "from,to,material,usd_per_t | F,M,fuel,6.5"},
    ],
    ids=["typed distance", "tariff"],
)
def test_a_site_whose_links_are_typed_needs_no_position_until_it_is_mapped(links, tmp_path):
    biosc.save_study(with_csv(without_a_position(small(**PLAIN)), **links), tmp_path / "study")
    for _solved_before in range(2):
        plan = biosc.solve(tmp_path / "study")
        # 1,000 t at a margin of 53, less the plant's 30,000.
        assert (plan.objective, plan.violations) == (pytest.approx(23_000), [])
        biosc.save_study(plan.study, tmp_path / "study")
    biosc.export(plan, tmp_path / "plan.xlsx")
    with pytest.raises(biosc.InputError, match="These have none: F"):
        biosc.export(plan, tmp_path / "report.html")


def test_any_other_site_still_needs_one():
    study = without_a_position(small().with_table("distances", []))
    assert {(problem.column, problem.severity) for problem in biosc.check(study)} == {
        ("lat", "error"),
        ("lon", "error"),
    }
