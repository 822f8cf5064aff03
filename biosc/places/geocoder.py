"""Towns that the bundled list lacks, from Nominatim through OSMnx.

The public server's usage policy (https://operations.osmfoundation.org/policies/nominatim/) asks for one request a
second at most, a User-Agent that names the application, cached answers, no bulk use, and a server that can be
changed. Whoever shows a result must credit OpenStreetMap.
"""

import hashlib
import json
import os
import threading
import time
from collections import deque
from concurrent.futures import Future
from contextlib import suppress
from importlib.metadata import version
from typing import Any

import requests

from biosc.errors import BioscError, DownloadError
from biosc.files.disk import write_bytes
from biosc.i18n import _
from biosc.paths import cache_folder
from biosc.places.place_names import words_of
from biosc.places.regions import area_of, province_name, region_of
from biosc.places.towns import Town, split_name

_PUBLIC_SERVER = "https://nominatim.openstreetmap.org"
_MOST_AN_HOUR = 60
_REST_AFTER_REFUSAL_SECONDS = 60
_REFUSALS = {403, 429}
_WAIT_SECONDS = 8
_LONGEST_TEXT = 200
# Nominatim's ranks from a city down to a locality: neither a county nor a street.
_TOWN_RANKS = range(13, 26)


def geocode(name: str, province: str = "", country: str = "") -> Town | None:
    """Nominatim's best town of that name, unless it lies in another province or country. Takes a second or more."""
    if len(name) + len(province) + len(country) > _LONGEST_TEXT:
        return None
    name, qualifiers = split_name(name)
    if not words_of(name):
        return None
    query = {"city": name, "state": province, "country": country}
    for text in qualifiers:
        field = "country" if region_of(province=text).unchecked and not region_of(country=text).unchecked else "state"
        query[field] = query[field] or text
    found = _server.ask({field: text.strip() for field, text in query.items() if text.strip()})
    if not found or found["rank"] not in _TOWN_RANKS:
        return None

    found_name, *address = found["address"].split(", ")
    country_code, province_code = area_of(address)
    region = region_of(province, country, qualifiers)
    if not region.holds(country_code, province_code):
        return None
    return Town(
        found_name,
        province_name(country_code, province_code),
        country_code,
        found["lat"],
        found["lon"],
        population=0,
        exact=words_of(found_name) == words_of(name),
        unchecked=region.unchecked,
    )


class _Server:
    """One question at a time, from whichever thread. OSMnx itself waits a second before each."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._asked_at: deque[float] = deque(maxlen=_MOST_AN_HOUR)
        self._rest_until = 0.0

    def ask(self, query: dict[str, str]) -> dict[str, Any]:
        """Empty where there is no such place, which is remembered too."""
        url = os.environ.get("BIOSC_NOMINATIM_URL") or _PUBLIC_SERVER
        key = json.dumps([url, {field: words_of(text) for field, text in query.items()}])
        kept = cache_folder("geocoder") / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        with self._lock:
            with suppress(OSError, ValueError):
                return json.loads(kept.read_bytes())
            found = self._request(url, query)
            with suppress(OSError, BioscError):
                write_bytes(kept, json.dumps(found).encode())
            return found

    def _request(self, url: str, query: dict[str, str]) -> dict[str, Any]:
        now = time.monotonic()
        if now < self._rest_until:
            raise _busy()
        if len(self._asked_at) == _MOST_AN_HOUR and now - self._asked_at[0] < 3600:
            message = _("OpenStreetMap's search is for a few towns: {count} an hour. Place the rest on the map.")
            raise DownloadError(message.format(count=_MOST_AN_HOUR))
        try:
            found = _search(url, query)
        except requests.HTTPError as error:
            self._asked_at.append(now)
            code = error.response.status_code
            if code in _REFUSALS:
                self._rest_until = time.monotonic() + _REST_AFTER_REFUSAL_SECONDS
                raise _busy() from error
            raise DownloadError(_("OpenStreetMap's server answered with error {code}.").format(code=code)) from error
        except (requests.RequestException, TimeoutError) as error:
            raise DownloadError(_("Cannot reach OpenStreetMap's server. Check the internet connection.")) from error
        except (ValueError, KeyError, TypeError) as error:
            raise DownloadError(_("The answer of OpenStreetMap's search could not be read.")) from error
        self._asked_at.append(now)
        return found


def _busy() -> DownloadError:
    return DownloadError(_("OpenStreetMap's server is busy. Try again later."))


def _search(url: str, query: dict[str, str]) -> dict[str, Any]:
    # Imported here because it takes a second, and most imports of sites never need it.
    import osmnx as ox

    replies: list[requests.Response] = []

    def note_reply(response: requests.Response, **_options: Any) -> None:
        # Left to itself, OSMnx would answer a refusal by asking again for ever.
        response.raise_for_status()
        replies.append(response)

    def search() -> None:
        try:
            answer.set_result(ox.geocode_to_gdf(query, which_result=1).iloc[0])
        except Exception as error:
            answer.set_exception(error)

    settings = {
        "nominatim_url": url,
        "http_user_agent": f"biosc/{version('biosc')} (biomass supply chain planner)",
        "http_referer": None,
        "http_accept_language": "es,en",
        "use_cache": False,
        "requests_timeout": _WAIT_SECONDS,
        "requests_kwargs": {"hooks": {"response": note_reply}},
    }
    before = {name: getattr(ox.settings, name) for name in settings}
    vars(ox.settings).update(settings)
    # Without a network a name lookup can hang, and no timeout of requests covers it.
    answer: Future[Any] = Future()
    threading.Thread(target=search, daemon=True).start()
    try:
        place = answer.result(_WAIT_SECONDS)
    except ValueError:
        # OSMnx raises the same for "no such place" as for a page that is not Nominatim's.
        if replies and replies[-1].text.strip() == "[]":
            return {}
        raise
    finally:
        vars(ox.settings).update(before)
    return {
        "address": str(place["display_name"]),
        "rank": int(place["place_rank"]),
        "lat": float(place["lat"]),
        "lon": float(place["lon"]),
    }


_server = _Server()
