"""The worker process: runs one job at a time for its parent, over its standard streams."""

import importlib
import os
import pickle
import signal
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import Any, BinaryIO

from biosc.errors import BioscError
from biosc.files.collector import collect_seldom, collector_paused
from biosc.i18n import use_wording
from biosc.progress import Monitor


def _listen(orders: BinaryIO, jobs: SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stop = threading.Event()
    while True:
        try:
            order = pickle.load(orders)
        except (EOFError, OSError, pickle.UnpicklingError):
            # The parent is gone, and nobody is left to take a result.
            os._exit(0)
        if order is None:
            stop.set()
        else:
            stop = threading.Event()
            jobs.put((order, stop))


def _serve(preload: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Libraries print; keep that out of the stream that the parent reads.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sending = threading.Lock()

    def send(kind: str, value: Any) -> None:
        message = pickle.dumps((kind, value))
        with sending:
            replies.write(message)
            replies.flush()

    # On Windows, loading a compiled module stalls while another thread waits on standard input.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    jobs: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    with collector_paused():
        for module in preload:
            importlib.import_module(module)
        collect_seldom()
    while True:
        order, stop = jobs.get()
        try:
            function, arguments, wording = pickle.loads(order)
            use_wording(wording)
            send("result", function(*arguments, Monitor(lambda progress: send("progress", progress), stop)))
        except BioscError as error:
            send("error", error)
        except Exception:
            send("error", RuntimeError(traceback.format_exc()))


_serve(sys.argv[1:])
