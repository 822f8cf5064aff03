"""A Dask cluster in place of the local pool. It needs the optional extra `cluster`."""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError as FutureCancelledError
from contextlib import suppress
from typing import Any, TypeVar

from biosc.errors import InputError, WorkerLostError, WorkersGoneError
from biosc.i18n import _, current_wording, use_wording
from biosc.paths import code_digest
from biosc.progress import Monitor, Progress

Result = TypeVar("Result")
_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 60
_POLL_SECONDS = 0.25
_STOP_SECONDS = 1
# Pyomo builds models through state that a process's threads share.
_one_job_a_process = threading.Lock()
# On a worker: the stop of each job that it has begun.
_stops: dict[str, threading.Event] = {}


class Cluster:
    def __init__(self, address: str, monitor: Monitor) -> None:
        try:
            import distributed
        except ImportError as error:
            raise InputError(
                _("--scheduler needs Dask. Install biosc with the extra: pip install '.[cluster]'")
            ) from error
        self._dask, self._address = distributed, address
        logging.getLogger("distributed").setLevel(logging.ERROR)
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(_("No Dask scheduler answers at {address}.").format(address=address)) from error
        try:
            self.size = self._await_workers(monitor)
        except BaseException:
            self.close()
            raise

    def _await_workers(self, monitor: Monitor) -> int:
        deadline = time.monotonic() + _NO_WORKER_SECONDS
        while time.monotonic() < deadline:
            try:
                if threads := sum(self._client.nthreads().values()):
                    return int(threads)
            except Exception as error:
                raise self._gone() from error
            monitor.report(Progress(_("Waiting for a worker to join the cluster")))
            monitor.stop.wait(_POLL_SECONDS)
            monitor.raise_if_stopped()
        raise self._gone()

    def _gone(self) -> WorkersGoneError:
        text = _(
            "The cluster at {address} has no workers, or has ended. Start the batch again, and it goes on from there."
        )
        return WorkersGoneError(text.format(address=self._address))

    def run(self, function: Callable[..., Result], *arguments: Any, monitor: Monitor) -> Result:
        """Dask itself gives the job of a worker that dies to another."""
        if self._client.status != "running":
            raise self._gone()
        job = _Job(function, arguments, current_wording(), code_digest())
        future = self._client.submit(job, pure=False)
        try:
            while True:
                monitor.raise_if_stopped()
                try:
                    result: Result = future.result(_POLL_SECONDS)
                except TimeoutError:
                    self._await_workers(monitor)
                else:
                    return result
        except self._dask.KilledWorker as error:
            raise WorkerLostError from error
        except (FutureCancelledError, OSError) as error:
            raise self._gone() from error
        finally:
            is_running = not future.done()
            future.release()
            if is_running:
                self._stop(job.name)

    def _stop(self, job: str) -> None:
        """Dask forgets a job that is released, but lets it run on."""
        with suppress(Exception):
            self._client.run(_stop_job, job, callback_timeout=_STOP_SECONDS, on_error="ignore")

    def close(self) -> None:
        self._client.close()


class _Job:
    """One object, so that Dask does not look for tasks among its arguments."""

    def __init__(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], wording: tuple[str, str], code: str
    ) -> None:
        self._function, self._arguments, self._wording, self._code = function, arguments, wording, code
        self.name = uuid.uuid4().hex

    def __call__(self) -> Any:
        use_wording(self._wording)
        if self._code != code_digest():
            raise WorkersGoneError(_("A worker has another version of biosc. Install the same one on every machine."))
        stop = _stops[self.name] = threading.Event()
        try:
            with _one_job_a_process:
                return self._function(*self._arguments, Monitor(stop=stop))
        finally:
            del _stops[self.name]


def _stop_job(name: str) -> None:
    if stop := _stops.get(name):
        stop.set()
