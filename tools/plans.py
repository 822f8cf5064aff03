"""Solve every example in each language, and save the plans that the examples open with."""

import shutil

from biosc.files.disk import write_files
from biosc.planning.saved_plans import EXAMPLE_PLANS, example_plan_path, packed
from biosc.planning.warming import solve_examples
from biosc.progress import Monitor
from biosc.words.plans import state_text

if __name__ == "__main__":
    files = {}
    for plan in solve_examples(
        Monitor(lambda progress: print(progress.stage, flush=True)), afresh=True, scenarios=False
    ):
        if content := packed(plan):
            files[example_plan_path(plan.study)] = content
        if plan.status != "optimal" or not content:
            print(f"{plan.study.title}: {state_text(plan)}")
    shutil.rmtree(EXAMPLE_PLANS, ignore_errors=True)
    write_files(files)
    print(f"Saved {len(files)} plans.")
