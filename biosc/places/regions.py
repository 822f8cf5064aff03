"""Provinces and countries by the names that people give them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import pyarrow.parquet as pq
from babel import Locale
from babel.core import get_global

from biosc.i18n import LANGUAGES, current_language, fold
from biosc.paths import LAYERS
from biosc.places.place_names import province_key

# A country's ISO code and GeoNames' code for a province of it, or None for all of it.
Area = tuple[str, str | None]

_COUNTRY_NICKNAMES = {
    "AR": ["República Argentina", "Rep. Argentina"],
    "DO": ["Rep. Dominicana"],
    "GB": ["UK"],
    "US": ["EE. UU.", "EUA", "United States of America", "Estados Unidos de América"],
    "UY": ["ROU", "República Oriental del Uruguay"],
}
_CITY_OF_BUENOS_AIRES = ("AR", "07", "buenosaires")
_PROVINCE_OF_BUENOS_AIRES = ("AR", "01")


@dataclass(frozen=True)
class Region:
    """Where a town must lie: in some area of each condition. `unchecked` is what was asked for and is unknown."""

    conditions: tuple[frozenset[Area], ...]
    unchecked: str

    def holds(self, country: str, province: str, town_key: str = "") -> bool:
        lies_in = {(country, None), (country, province)}
        # The city is no part of the province, but people write "Buenos Aires, Buenos Aires".
        if (country, province, town_key) == _CITY_OF_BUENOS_AIRES:
            lies_in.add(_PROVINCE_OF_BUENOS_AIRES)
        return all(not areas.isdisjoint(lies_in) for areas in self.conditions)


def region_of(province: str = "", country: str = "", either: Iterable[str] = (), unfinished: bool = False) -> Region:
    """`either` holds texts that may each be a province or a country, and with `unfinished` only its start."""
    asked = [
        (province, _areas(_provinces(), province_key(province))),
        (country, _areas(_countries(), fold(country))),
    ]
    for text in either:
        areas = _areas(_provinces(), province_key(text), unfinished) | _areas(_countries(), fold(text), unfinished)
        asked.append((text, areas))
    conditions = tuple(areas for _text, areas in asked if areas)
    return Region(conditions, ", ".join(text.strip() for text, areas in asked if fold(text) and not areas))


def area_of(address: list[str]) -> tuple[str, str]:
    """The codes of the country and the province in an address that ends with them. Each is empty if unknown."""
    countries = _areas(_countries(), fold(address[-1])) if address else ()
    for country, _all in countries:
        for part in reversed(address[:-1]):
            for other, province in sorted(_areas(_provinces(), province_key(part))):
                if other == country and province:
                    return country, province
        return country, ""
    return "", ""


def province_name(country: str, code: str) -> str:
    """Empty where it is not known."""
    return _province_names().get((country, code), [""])[0]


def country_name(code: str) -> str:
    """The name of a country, from its ISO code."""
    return Locale(current_language()).territories.get(code, code)


def _areas(known: dict[str, set[Area]], key: str, unfinished: bool = False) -> frozenset[Area]:
    if unfinished and key:
        return frozenset(area for name, areas in known.items() if name.startswith(key) for area in areas)
    return frozenset(known.get(key, ()))


@cache
def _province_names() -> dict[tuple[str, str], list[str]]:
    rows = pq.ParquetFile(LAYERS / "provinces.parquet").read().to_pylist()
    return {(row["country"], row["province"]): row["names"] for row in rows}


@cache
def _provinces() -> dict[str, set[Area]]:
    known: dict[str, set[Area]] = defaultdict(set)
    for area, names in _province_names().items():
        for name in names:
            known[province_key(name)].add(area)
    return known


@cache
def _countries() -> dict[str, set[Area]]:
    names = [(code, name) for language in LANGUAGES for code, name in Locale(language).territories.items()]
    names += [(code, code) for code, _name in names]
    names += [(code, name) for code, nicknames in _COUNTRY_NICKNAMES.items() for name in nicknames]
    # Babel lists the three-letter codes as aliases.
    aliases = get_global("territory_aliases")
    names += [(codes[0], alias) for alias, codes in aliases.items() if len(alias) == 3 and len(codes) == 1]
    known: dict[str, set[Area]] = defaultdict(set)
    for code, name in names:
        # The others are continents and such.
        if code.isalpha():
            known[fold(name)].add((code, None))
    return known
