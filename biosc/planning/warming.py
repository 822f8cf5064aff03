"""Filling the cache of plans ahead of a workshop."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from biosc.i18n import LANGUAGES, _, in_this_language
from biosc.planning.examples import example, example_names
from biosc.planning.optimise import optimise_in
from biosc.planning.prepare import prepare
from biosc.progress import Monitor, Progress
from biosc.study.scenarios import apply_scenario
from biosc.workers.pool import Pool


def solve_examples(monitor: Monitor) -> None:
    """Each scenario of each, in each language, since a plan's tables hold the example's names."""

    def solve(name: str, scenario: str | None) -> None:
        optimise_in(pool, prepare(apply_scenario(example(name), scenario), Monitor()), None, Monitor(stop=monitor.stop))

    with closing(Pool(grace_seconds=0)) as pool, ThreadPoolExecutor(pool.size) as threads:
        cases = [
            (code, name, one)
            for code in LANGUAGES
            for name in example_names()
            for one in (None, *example(name).scenarios)
        ]
        solves = [threads.submit(in_this_language(solve, code), name, scenario) for code, name, scenario in cases]
        try:
            for done, future in enumerate(solves):
                monitor.report(
                    Progress(_("{stage}: {done} of {count}").format(stage=_("Solving"), done=done, count=len(solves)))
                )
                future.result()
        finally:
            monitor.stop.set()
            threads.shutdown(cancel_futures=True)
