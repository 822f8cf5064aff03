"""One worker process, as its parent sees it."""

import contextlib
import pickle
import subprocess
import sys
import threading
from queue import SimpleQueue
from typing import Any

import psutil

# Windows has classes of priority, and the other systems niceness.
_BACKGROUND_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 15)


class Worker:
    """It imports the modules of `preload` as it starts. One that `is_background` gets a core only when one is free."""

    def __init__(self, preload: tuple[str, ...], is_background: bool = False) -> None:
        # -P keeps a stray biosc.py or csv.py in the user's folder from being imported.
        command = [sys.executable, "-P", "-m", "biosc.workers", *preload]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if is_background:
            self._lower_priority()
        self.replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(stream))
        self.replies.put(("died", None))

    def cpu_seconds(self) -> float:
        """The processor time that it has used. On Windows an environment's Python does its work in a child."""
        with contextlib.suppress(psutil.Error):
            return sum(sum(one.cpu_times()[:2]) for one in self._processes())
        return 0

    def _lower_priority(self) -> None:
        with contextlib.suppress(psutil.Error):
            for process in self._processes():
                process.nice(_BACKGROUND_PRIORITY)

    def _processes(self) -> list[psutil.Process]:
        own = psutil.Process(self.process.pid)
        return [own, *own.children()] if psutil.WINDOWS else [own]

    def send(self, order: bytes | None) -> None:
        """Send a job, or None to stop the present one. A dead worker shows up in its replies."""
        assert self.process.stdin
        with contextlib.suppress(OSError):
            pickle.dump(order, self.process.stdin)
            self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()
