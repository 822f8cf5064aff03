"""Batches that run in the test's own process."""

import threading

from biosc.analysis.batch import Batch
from biosc.progress import Monitor


class Inline:
    size = 1

    def __init__(self):
        self.jobs, self._lock = 0, threading.Lock()

    def run(self, function, *arguments, monitor):
        with self._lock:
            self.jobs += 1
            return function(*arguments, monitor)


def batch_of(study, monitor=None, resume=False):
    return Batch(study, Inline(), monitor or Monitor(), width=1, resume=resume)
