"""Requests to an Overpass server through OSMnx, without its endless waits and its trust in partial replies."""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import osmnx as ox
import pandas as pd
import requests

from biosc.errors import DownloadError
from biosc.geo.download_area import Cell
from biosc.geo.links import make_links
from biosc.geo.osm import keep_ways_as_drawn, links_of
from biosc.i18n import _

_CONNECT_SECONDS = 5
_QUERY_SECONDS = 180
_BUSY = {429, 502, 503, 504}


class _BusyError(DownloadError):
    """Worth another try."""


class _NoRoadsError(Exception):
    """A whole reply with nothing in it, as for a cell of sea."""


def connect(url: str) -> None:
    keep_ways_as_drawn()
    settings: Any = ox.settings
    settings.overpass_url, settings.overpass_settings = url, f"[out:json][timeout:{_QUERY_SECONDS}]"
    settings.requests_timeout = (_CONNECT_SECONDS, _QUERY_SECONDS + 20)
    settings.requests_kwargs = {"hooks": {"response": _accept_whole_replies_only}}
    settings.overpass_rate_limit = settings.use_cache = False
    settings.doh_url_template, settings.max_query_area_size = None, 1e12
    # Without a network a name lookup can hang, and no timeout of requests covers it.
    probe = ThreadPoolExecutor(1).submit(requests.get, f"{url.rstrip('/')}/status", timeout=_CONNECT_SECONDS)
    try:
        probe.result(_CONNECT_SECONDS)
    except (requests.RequestException, TimeoutError) as error:
        raise DownloadError(_("Cannot reach OpenStreetMap's server. Check the internet connection.")) from error


def fetch(cell: Cell, waits: tuple[float, ...]) -> pd.DataFrame:
    for wait in waits:
        try:
            return _fetch_once(cell)
        except _BusyError:
            time.sleep(wait)
    return _fetch_once(cell)


def _fetch_once(cell: Cell) -> pd.DataFrame:
    try:
        graph = ox.graph_from_bbox(
            cell.bounds, custom_filter=cell.overpass_filter, simplify=False, retain_all=True, truncate_by_edge=True
        )
    except requests.RequestException as error:
        raise DownloadError(_("The connection to OpenStreetMap's server broke. Try again.")) from error
    except (_NoRoadsError, ValueError) as error:
        # OSMnx raises a plain ValueError where the roads it got all pass outside the cell.
        if isinstance(error, ValueError) and "no graph nodes" not in str(error):
            raise _partial() from error
        return make_links([], [], [], "osm")
    return links_of(graph)


def _partial() -> DownloadError:
    return _BusyError(_("OpenStreetMap's server sent only part of the roads. Try again later."))


def _accept_whole_replies_only(response: requests.Response, **_options: Any) -> None:
    if response.is_redirect:
        return
    if response.status_code in _BUSY:
        raise _BusyError(_("OpenStreetMap's server is busy. Try again later."))
    if not response.ok:
        raise DownloadError(_("OpenStreetMap's server answered with error {code}.").format(code=response.status_code))
    try:
        reply = response.json()
        elements = reply["elements"]
    except (ValueError, KeyError, TypeError) as error:
        raise _partial() from error
    # A query that runs out of time or memory still answers 200, with a remark.
    if "remark" in reply:
        raise _partial()
    if not elements:
        raise _NoRoadsError
