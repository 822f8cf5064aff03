"""Solving the examples ahead of time."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from biosc.i18n import LANGUAGES, _, in_this_language
from biosc.planning.dispatch import optimise_in
from biosc.planning.examples import example, example_names
from biosc.planning.plan import Plan
from biosc.planning.prepare import prepare
from biosc.planning.saved_plans import saved_plan
from biosc.progress import Monitor, Progress
from biosc.study.scenarios import apply_scenario
from biosc.workers.pool import Pool


def solve_examples(monitor: Monitor, afresh: bool = False, scenarios: bool = True) -> list[Plan]:
    """The plan of each, and of its `scenarios`, in each language, since a plan's tables hold the example's names.

    Unless `afresh`, only those that have no saved plan are solved. The cache of plans keeps them.
    """

    def solve(name: str, scenario: str | None) -> Plan:
        prepared = prepare(apply_scenario(example(name), scenario), Monitor())
        saved = None if afresh else saved_plan(prepared)
        return saved or optimise_in(pool, prepared, None, Monitor(stop=monitor.stop))

    with closing(Pool(grace_seconds=0)) as pool, ThreadPoolExecutor(pool.size) as threads:
        cases = [
            (code, name, one)
            for code in LANGUAGES
            for name in example_names()
            for one in (None, *(example(name).scenarios if scenarios else ()))
        ]
        solves = [threads.submit(in_this_language(solve, code), name, scenario) for code, name, scenario in cases]
        try:
            for done, future in enumerate(solves):
                monitor.report(
                    Progress(_("{stage}: {done} of {count}").format(stage=_("Solving"), done=done, count=len(solves)))
                )
                future.result()
            return [future.result() for future in solves]
        finally:
            monitor.stop.set()
            threads.shutdown(cancel_futures=True)
