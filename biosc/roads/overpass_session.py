"""OSMnx set up for an Overpass server, without its endless waits and its trust in partial replies.

This sets OSMnx's global settings, so it runs in a worker process of its own.
"""

import math
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import urlparse

import osmnx as ox
import requests
from urllib3.exceptions import MaxRetryError

from biosc.errors import DownloadError
from biosc.files.disk import write_bytes
from biosc.i18n import _
from biosc.paths import cache_folder
from biosc.progress import Monitor, Progress
from biosc.roads.overpass import USER_AGENT, Server

Result = TypeVar("Result")
_CONNECT_SECONDS = 10
_QUERY_SECONDS = 180
_LONGEST_PAUSE_SECONDS = 600
_REPLY_CACHE_SECONDS = 86_400
_REFUSED = {406, 429}
_BUSY = {429, 502, 503, 504}


class BusyError(DownloadError):
    """Worth another try."""


class PartialReplyError(BusyError):
    """Worth another try, or a smaller question."""

    def __str__(self) -> str:
        return _("OpenStreetMap's server sent only part of the data. Try again later.")


class Session:
    """Queries to one server. Making one points OSMnx at that server."""

    def __init__(self, server: Server, monitor: Monitor) -> None:
        self._server, self._monitor = server, monitor
        self._pause_file = cache_folder("overpass") / f"{server.key}.pause"
        settings: Any = ox.settings
        settings.overpass_url, settings.overpass_settings = server.url, f"[out:json][timeout:{_QUERY_SECONDS}]"
        settings.http_user_agent = settings.http_referer = USER_AGENT
        settings.requests_timeout = (_CONNECT_SECONDS, _QUERY_SECONDS + 20)
        # Requests calls `auth` just before it sends, and the hook as soon as it has a reply.
        settings.requests_kwargs = {"auth": self._after_the_pause, "hooks": {"response": self._accept}}
        # OSMnx's own rate limit asks for /status before each query, and waits a minute where that fails.
        settings.overpass_rate_limit = settings.use_cache = False
        settings.doh_url_template, settings.max_query_area_size = None, math.inf
        # Without a network a name lookup can hang, and no timeout of requests covers it.
        lookup = ThreadPoolExecutor(1).submit(socket.gethostbyname, urlparse(server.url).hostname or "")
        if not wait([lookup], _CONNECT_SECONDS).done:
            raise _unreachable()

    def cache_replies(self) -> None:
        """OSMnx keys them by the whole address, and so by server."""
        folder = cache_folder("overpass")
        for reply in folder.glob("*.json"):
            if time.time() - reply.stat().st_mtime > _REPLY_CACHE_SECONDS:
                reply.unlink()
        ox.settings.use_cache, ox.settings.cache_folder = True, folder

    def call(self, query: Callable[[], Result], retry_partial: bool = True) -> Result:
        """Run a query, again after each of the server's waits while it is busy."""
        for seconds in self._server.waits:
            try:
                return _connected(query)
            except BusyError as error:
                if isinstance(error, PartialReplyError) and not retry_partial:
                    raise
                self._pause_for(seconds)
        return _connected(query)

    def _pause_left(self) -> float:
        with suppress(OSError, ValueError):
            # The cap is for a clock that was put back.
            return min(float(self._pause_file.read_text("ascii")) - time.time(), _LONGEST_PAUSE_SECONDS)
        return 0

    def _pause_for(self, seconds: float) -> None:
        write_bytes(self._pause_file, str(time.time() + max(seconds, self._pause_left())).encode())

    def _after_the_pause(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        seconds = self._pause_left()
        if seconds > self._server.pause_seconds:
            stage = _("OpenStreetMap's server is busy: waiting {seconds} s").format(seconds=math.ceil(seconds))
            self._monitor.report(Progress(stage))
        time.sleep(max(seconds, 0))
        # This stands in for the usual `auth`, which takes a password from the address.
        request.prepare_auth(None)
        return request

    def _accept(self, response: requests.Response, **_options: Any) -> None:
        """Note the pause that a reply calls for, and let only a whole one through."""
        if response.is_redirect:
            return
        code, asked = response.status_code, response.headers.get("Retry-After", "")
        if code in _REFUSED:
            self._pause_for(self._server.refused_seconds)
        if asked.isdecimal():
            self._pause_for(min(float(asked), _LONGEST_PAUSE_SECONDS))
        try:
            _refuse_unless_whole(response)
        finally:
            self._pause_for(self._server.pause_seconds)


def _refuse_unless_whole(response: requests.Response) -> None:
    if response.status_code in _BUSY:
        raise BusyError(_("OpenStreetMap's server is busy. Try again later."))
    if response.status_code == requests.codes.not_acceptable:
        raise BusyError(_("OpenStreetMap's server refuses the request (406). Try later, or use an .osm.pbf extract."))
    if not response.ok:
        raise DownloadError(_("OpenStreetMap's server answered with error {code}.").format(code=response.status_code))
    try:
        reply = response.json()
    except ValueError as error:
        raise PartialReplyError from error
    # A query that runs out of time or memory still answers 200, with a remark.
    if not isinstance(reply, dict) or "elements" not in reply or "remark" in reply:
        raise PartialReplyError


def _connected(query: Callable[[], Result]) -> Result:
    try:
        return query()
    except requests.RequestException as error:
        # urllib3 gives up in this way only before it has a connection.
        if error.args and isinstance(error.args[0], MaxRetryError):
            raise _unreachable() from error
        raise DownloadError(_("The connection to OpenStreetMap's server broke. Try again.")) from error


def _unreachable() -> DownloadError:
    return DownloadError(_("Cannot reach OpenStreetMap's server. Check the internet connection."))
