from itertools import islice

import pytest

import biosc
from biosc.solver import margins
from tests.support.networks import small
from tests.support.studies import with_csv


@pytest.mark.parametrize("trials", range(1, 4))
def test_time_may_run_out_between_the_two_sides_of_a_price(trials, monkeypatch):
    # The crop just meets the demand, so a tonne more and a tonne less are worth different sums.
    study = with_csv(small(), supply="site,material,tonnes,usd_per_t | F,crop,2000,15")
    whole = biosc.solve(study)
    in_full = margins._Trials.duals_after_each
    monkeypatch.setattr(margins._Trials, "duals_after_each", lambda self: islice(in_full(self), trials))
    cut_short = biosc.solve(study)
    assert (cut_short.objective, cut_short.violations) == (pytest.approx(whole.objective), [])
    assert len(cut_short.tables["prices"]) < len(whole.tables["prices"])
