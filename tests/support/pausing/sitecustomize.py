"""Lets a browser test look at a state that would pass at once. Python loads this at its start, from PYTHONPATH.

While the file that PAUSE_FLAG names exists, the dashboard goes no further than its first result: the first plan after
an edit, or a batch's first findings.
"""

import os
import sys
import time
from pathlib import Path


def wait_while_paused():
    while Path(os.environ["PAUSE_FLAG"]).exists():
        time.sleep(0.05)


def add_pauses():
    from biosc.session.live_plan import LivePlan
    from biosc.session.tasks import Task

    show, note = LivePlan._show, Task._note

    def show_and_pause(*arguments, **options):
        show(*arguments, **options)
        wait_while_paused()

    def note_and_pause(task, progress):
        note(task, progress)
        if progress.partial:
            wait_while_paused()

    LivePlan._show, Task._note = show_and_pause, note_and_pause


# In the server, and not in its launcher or its workers.
if "biosc.ui" in sys.orig_argv:
    add_pauses()
