"""One design for several futures, against plain HiGHS on the same extensive form."""

import time
from dataclasses import replace

import biosc
from biosc.analysis.hedging.designing import Brief, joined
from biosc.analysis.hedging.futures import named_futures, on_todays_terms
from biosc.planning.prepare import route
from biosc.progress import Monitor
from biosc.solver.search import Search
from biosc.study.study import Change, Scenario
from tests.benchmarks.measure import SECONDS, alone, outcome, row, timed

GAP = 0.01


def biorefinery():
    return biosc.open_study("tucuman-biorefinery"), {"drought": 0.2, "base": 0.5, "good-harvest": 0.3}


def plantations():
    """Five levels of by-products and yields, each with cheap and with dear power."""
    futures = {
        f"supply {supply}, power {power}": Scenario(
            changes=(
                Change("supply", scale={"tonnes": supply}),
                Change("regimes", scale={"dry_t_per_ha": supply}),
                Change("energy", scale={"power_usd_per_mwh": power}),
            )
        )
        for supply in (0.7, 0.85, 1, 1.1, 1.2)
        for power in (0.9, 1.1)
    }
    return replace(biosc.open_study("entre-rios-plantations"), scenarios=futures), dict.fromkeys(futures, 0.1)


def ours(case):
    """All of it: today's plan, each future alone, the design, and the audited plans."""
    study, chances = case()
    stages = {}
    monitor = Monitor(lambda progress: stages.setdefault(progress.stage.partition(":")[0], time.perf_counter()))
    study = study.with_settings(gap=GAP, time_limit=SECONDS)
    seconds, found = timed(lambda: biosc.hedge(study, chances, on=biosc.Workforce(resume=False), monitor=monitor))
    assert not [plan.violations for plan in found.plans if plan.violations]
    return seconds, stages["Judging the designs"] - stages["Choosing one design for all futures"], found.figures


def plain(case, shortfall_usd):
    study, chances = case()
    search = Search(GAP, SECONDS, Monitor())
    futures = [
        (name, chance, route(on_todays_terms(study, future, shortfall_usd), Monitor()))
        for name, (chance, future) in named_futures(study, chances).items()
    ]
    joined(Brief(futures, 0, [], 1), search).branch()
    return search.clock.seconds, search.objective and -search.objective, search.gap


def main():
    for title, case in (("Biorefinery, 3 futures", biorefinery), ("Plantations, 10 futures", plantations)):
        (seconds, designing, figures), _peak = alone(ours, case)
        row(f"{title}: the whole analysis", seconds, outcome(figures["expected"], figures["gap"]))
        row(f"{title}: its design alone", designing)
        (baseline, *result), _peak = alone(plain, case, figures["shortfall_usd"])
        row(f"{title}: plain HiGHS", baseline, outcome(*result), against=designing)
