"""The words that planners use in headings and cells, whatever the model."""

import re
from collections.abc import Iterable
from functools import lru_cache

from biosc.i18n import N_, fold

# What a column can be, besides a quantity.
ROLES = {
    "name": N_("Name"),
    "id": N_("Id"),
    "kind": N_("Kind"),
    "lat": N_("Latitude or Y"),
    "lon": N_("Longitude or X"),
    "position": N_("Both, or a shape"),
    "town": N_("Town"),
    "province": N_("Province"),
    "country": N_("Country"),
    "material": N_("Material"),
    "moisture": N_("Moisture"),
    "period": N_("Month or year"),
    "unit": N_("Unit"),
    "crs": N_("Coordinate system"),
    "zone": N_("UTM zone"),
}
# Headings, the likeliest first. Those of names and coordinates are in `roles`.
ROLE_HEADINGS = {
    "town": (
        *("localidad", "ciudad", "pueblo", "población", "poblado", "municipio", "comuna", "paraje", "lugar"),
        *("ubicación", "town", "city", "locality", "village", "municipality", "place", "location"),
    ),
    "province": ("provincia", "prov", "pcia", "province", "state", "estado", "región", "departamento"),
    "country": ("país", "country"),
    "material": (
        *("material", "cultivo", "producto", "residuo", "subproducto", "biomasa", "materia prima"),
        *("crop", "product", "residue", "feedstock", "biomass", "commodity"),
    ),
    "period": ("mes", "período", "fecha", "año", "campaña", "zafra", "month", "period", "date", "year", "season"),
    "unit": ("unidad", "unidad de medida", "um", "unit"),
}
MOISTURE = ("humedad", "hum", "moisture", "contenido de agua")
DRY_BASIS = ("base seca", "bs", "dry basis", "db")
TOTALS = ("total", "subtotal", "suma", "promedio", "media", "sum", "average", "mean")
# These say that a figure is an amount, but not whether it is offered or needed.
AMOUNTS = ("cantidad", "volumen", "toneladas", "amount", "quantity", "volume", "tonnes", "tons", "valor", "value")
# These name no material.
_FILLERS = (
    *("de", "del", "la", "el", "los", "las", "en", "por", "al", "a", "y", "of", "the", "in", "per", "at", "tipo"),
    *("anual", "mensual", "diario", "diaria", "annual", "yearly", "monthly", "daily", "año", "mes", "year", "month"),
    *("estimado", "estimada", "previsto", "prevista", "estimated", "expected", "aprox", "actual", "generado"),
    *("biomasa", "biomass", "material", "materia", "prima", "planta", "plant", "puesto", "delivered", "type"),
    *("molida", "disponible", "available", "residuo", "residue", "húmedo", "húmeda", "wet", "verde"),
    *("origen", "origin", "destino", "fábrica", "gate"),
    *TOTALS,
    *AMOUNTS,
)
_WORD = re.compile(r"\d+(?:[.,]\d+)? ?%|[^\W_]+")
_MOISTURE_IN_NAME = re.compile(r"[ (_-]*(\d\d?(?:[.,]\d+)?) ?%\)?$")


@lru_cache(maxsize=8192)
def stem(word: str) -> str:
    """A word without case, accents or plural, so that `Rodales` is `rodal` and `Chips` is `chip`."""
    folded = fold(word)
    if len(folded) <= 3:
        return folded
    return folded.removesuffix("s").removesuffix("e")


_FILLER_STEMS = frozenset(map(stem, _FILLERS))


def words_in(text: str) -> list[str]:
    return _WORD.findall(text[:200])


@lru_cache(maxsize=8192)
def stems_in(text: str) -> tuple[str, ...]:
    return tuple(map(stem, words_in(text)))


def without_phrase(text: str, phrase: str) -> str | None:
    """What is left of a text once a phrase is taken out. None if it does not hold the phrase."""
    words, stems, wanted = words_in(text), stems_in(text), stems_in(phrase)
    for start in range(len(stems) - len(wanted) + 1):
        if wanted and stems[start : start + len(wanted)] == wanted:
            return " ".join(words[:start] + words[start + len(wanted) :])
    return None


def mentions(text: str, phrases: Iterable[str]) -> bool:
    return any(without_phrase(text, phrase) is not None for phrase in phrases)


def without_fillers(text: str) -> str:
    """The words that may name a material: `de cáscara de maní anual` gives `cáscara de maní`."""
    words = words_in(text)
    telling = [at for at, word in enumerate(words) if stem(word) not in _FILLER_STEMS]
    return " ".join(words[telling[0] : telling[-1] + 1]) if telling else ""


def split_moisture(name: str) -> tuple[str, float | None]:
    """`Chips 45%` gives `Chips` and 0.45."""
    found = _MOISTURE_IN_NAME.search(name[:200])
    if not found or not found.start():
        return name, None
    return name[: found.start()], float(found[1].replace(",", ".")) / 100
