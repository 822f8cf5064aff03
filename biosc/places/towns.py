"""The bundled towns of the world, found by name with no internet."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq

from biosc.paths import LAYERS
from biosc.places.measure import KM_PER_DEGREE, straight_km
from biosc.places.place_names import name_key, words_of
from biosc.places.regions import Region, country_name, province_name, region_of

# Their towns are labelled without the country, and have every name on the base map.
HOME_COUNTRIES = ("AR", "CU")
_LONGEST_TEXT = 200
_HOME_WITHIN_KM = 200
_STEPS_PER_DEGREE = 10_000
# A city known by another name (Tucumán, Bogotá) is not hidden by a hamlet that bears exactly that name.
_CITY_POPULATION = 100_000
_CITY_TO_HAMLET = 10
_QUALIFIER_MARKS = re.compile(r"[,;()/]|\s[-–—]\s")


@dataclass(frozen=True)
class Town:
    """`country` is an ISO code. `exact` is false where the name asked for was another, such as a shortened one.

    `unchecked` holds the province or country that was asked for and is unknown to biosc: the town may lie elsewhere.
    """

    name: str
    province: str
    country: str
    lat: float
    lon: float
    population: int
    exact: bool = True
    unchecked: str = ""

    @property
    def label(self) -> str:
        country = "" if self.country in HOME_COUNTRIES else country_name(self.country)
        return ", ".join(part for part in (self.name, self.province, country) if part)


@cache
def towns() -> pd.DataFrame:
    """`key`, `name`, `country`, `province` (a code), `lat`, `lon` and `population`, in the order of the keys."""
    columns = ["key", "name", "country", "province", "lat", "lon", "population"]
    table = pq.ParquetFile(LAYERS / "towns.parquet").read(columns).to_pandas()
    return table.assign(lat=table["lat"] / _STEPS_PER_DEGREE, lon=table["lon"] / _STEPS_PER_DEGREE)


def nearest_towns(points: np.ndarray, within_km: float, seen_from: np.ndarray | None = None) -> list[str]:
    """The name of the town nearest to each (lat, lon); empty where none is that near.

    One in another country than the point that it is `seen_from` has its country too.
    """
    home = None if seen_from is None else _nearest_town(seen_from, _HOME_WITHIN_KM)
    names = []
    for point in points:
        if (town := _nearest_town(point, within_km)) is None:
            names.append("")
        elif home is None or town["country"] == home["country"]:
            names.append(town["name"])
        else:
            names.append(f"{town['name']}, {country_name(town['country'])}")
    return names


def _nearest_town(point: np.ndarray, within_km: float) -> pd.Series | None:
    near = towns()[(towns()["lat"] - point[0]).abs() < within_km / KM_PER_DEGREE]
    km = straight_km(near[["lat", "lon"]].to_numpy(), point) if len(near) else np.array([np.inf])
    return near.iloc[km.argmin()] if km.min() <= within_km else None


def towns_named(name: str, province: str = "", country: str = "") -> list[Town]:
    """The towns that a name means, largest first. The name may carry its province: "Oberá (Misiones)"."""
    if len(name) + len(province) + len(country) > _LONGEST_TEXT:
        return []
    return list(_towns_named(name, province, country))


def likeliest_towns(text: str) -> list[Town]:
    """For a place typed on its own. A town of the home countries needs no country, and a province may be unfinished."""
    name, qualifiers = split_name(text[:_LONGEST_TEXT])
    found = [town for town in _look_up(name, region_of(either=qualifiers, unfinished=True)) if not town.unchecked]
    at_home = [town for town in found if town.country in HOME_COUNTRIES]
    return [town for town in at_home if town.exact] or at_home or found


def split_name(text: str) -> tuple[str, list[str]]:
    """A town's name, and the province or country written after it."""
    name, *rest = (part.strip() for part in _QUALIFIER_MARKS.split(text))
    return name, [part for part in rest if part]


def find_towns(text: str, most: int = 6) -> pd.DataFrame:
    """`label`, `lat` and `lon` of suggestions for what was typed, which may be unfinished or misspelt."""
    name, qualifiers = split_name(text[:_LONGEST_TEXT])
    key, index = name_key(name), _index()
    region = region_of(either=qualifiers, unfinished=True)
    searches: list[Callable[[str], list[int]]] = [index.named, index.also_named, index.starting, index.containing]
    rows: list[int] = []
    if key and not region.unchecked:
        named = index.within(region, index.named(key))
        rows = index.ranked([*named, *_cities_among(index.within(region, index.also_named(key)), named)])
        for search in searches:
            if len(rows) < most:
                rows = list(dict.fromkeys(rows + index.ranked(index.within(region, search(key)))))
        rows = rows or index.resembling(key, region)
    found = [index.town(row) for row in rows[:most]]
    table = pd.DataFrame([(town.label, town.lat, town.lon) for town in found], columns=["label", "lat", "lon"])
    for row in table.index[table["label"].duplicated(keep=False)]:
        table.loc[row, "label"] += f" ({found[row].lat:.2f}; {found[row].lon:.2f})"
    return table


@lru_cache(maxsize=4096)
def _towns_named(text: str, province: str, country: str) -> tuple[Town, ...]:
    name, qualifiers = split_name(text)
    found = _look_up(name, region_of(province, country, qualifiers))
    if qualifiers and (not found or found[0].unchecked):
        # Some names have a comma or a bracket of their own.
        found = _look_up(text, region_of(province, country)) or found
    return tuple(found)


def _look_up(name: str, region: Region) -> list[Town]:
    key, index = name_key(name), _index()
    if not key:
        return []
    named = index.within(region, index.named(key))
    also_named = index.within(region, index.also_named(key))
    rows = [*named, *_cities_among(also_named, named)] if named else also_named
    rows.sort(key=lambda row: -index.population[row])
    words = words_of(name)
    return [index.town(row, words_of(index.names[row]) == words, region.unchecked) for row in rows]


def _cities_among(rows: list[int], namesakes: list[int]) -> list[int]:
    population = _index().population
    largest = max((int(population[row]) for row in namesakes), default=0)
    return [row for row in rows if population[row] >= max(_CITY_POPULATION, _CITY_TO_HAMLET * largest)]


class _Index:
    """Rows of `towns()` by key."""

    def __init__(self) -> None:
        table = towns()
        self.keys: list[str] = table["key"].to_numpy().tolist()
        self.names = table["name"].to_numpy()
        self.countries = table["country"].to_numpy()
        self.provinces = table["province"].to_numpy()
        self.lat, self.lon, self.population = (table[column].to_numpy() for column in ("lat", "lon", "population"))
        other_keys = pq.ParquetFile(LAYERS / "towns.parquet").read(["other_keys"])["other_keys"].combine_chunks()
        self._by_other_key: dict[str, list[int]] = defaultdict(list)
        for key, row in zip(other_keys.flatten().tolist(), pc.list_parent_indices(other_keys).tolist(), strict=True):
            self._by_other_key[key].append(row)

    def town(self, row: int, exact: bool = True, unchecked: str = "") -> Town:
        country = self.countries[row]
        province = province_name(country, self.provinces[row])
        lat, lon = float(self.lat[row]), float(self.lon[row])
        return Town(self.names[row], province, country, lat, lon, int(self.population[row]), exact, unchecked)

    def named(self, key: str) -> list[int]:
        return list(range(bisect_left(self.keys, key), bisect_right(self.keys, key)))

    def also_named(self, key: str) -> list[int]:
        return self._by_other_key.get(key, [])

    def starting(self, key: str) -> list[int]:
        start = key.rstrip(".")
        return list(range(bisect_left(self.keys, start), bisect_left(self.keys, start + "\uffff")))

    def containing(self, key: str) -> list[int]:
        return np.flatnonzero(towns()["key"].str.contains(key, regex=False)).tolist()

    def resembling(self, key: str, region: Region) -> list[int]:
        """Comparing every name would take seconds, and a slip is rarely in the first letter."""
        rows = self.within(region, self.starting(key[0]))
        close = get_close_matches(key[:60], {self.keys[row] for row in rows}, cutoff=0.8)
        return [row for near in close for row in self.ranked(self.within(region, self.named(near)))]

    def within(self, region: Region, rows: list[int]) -> list[int]:
        return [row for row in rows if region.holds(self.countries[row], self.provinces[row], self.keys[row])]

    def ranked(self, rows: list[int]) -> list[int]:
        """Largest first, but a town of the home countries counts as one ten times its size."""

        def weight(row: int) -> int:
            return (int(self.population[row]) + 500) * (10 if self.countries[row] in HOME_COUNTRIES else 1)

        return sorted(rows, key=weight, reverse=True)


@cache
def _index() -> _Index:
    return _Index()
