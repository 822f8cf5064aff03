"""The headings under which people give a site's id, name, kind and position."""

import re
from functools import lru_cache

from biosc.i18n import fold

# For each role its headings, folded, the likeliest first.
HEADINGS = {
    "id": "id codigo code cod siteid idsitio identificador clave",
    "name": "name nombre denominacion nam fna razonsocial establecimiento central site sitio planta plant "
    "aserradero sawmill ingenio mill usina fabrica industria empresa company rodal stand lote predio finca "
    "proveedor supplier comprador buyer cliente customer deposito depot label",
    "kind": "kind tipo type clase class categoria category",
    "lat": "lat latitude latitud latitudy coordlat y ycoord coordy coordenaday pointy utmy northing norte north",
    "lon": "lon longitude longitud long lng longitudx coordlon coordlong "
    "x xcoord coordx coordenadax pointx utmx easting este east",
    "position": "wkt geometry geom thegeom geometria wkb geojson coordenadas coordinates coords latlon latlng latlong "
    "lonlat lnglat position posicion ubicacion location gps",
    "crs": "crs epsg srid",
    "zone": "zonautm utmzone utmzona husoutm huso faja zona zone",
}
# What follows "latitud" in headings such as "Latitud (grados decimales)".
_QUALIFIERS = "dd deg decimal dec grados gradosdecimales degrees wgs84 gms dms m utm norte north este east"
_SOUTH_OR_WEST = {"lat": {"s", "sur", "south"}, "lon": {"w", "o", "oeste", "west"}}
_AXIS_WORDS = {"lat": {"lat", "latitud", "latitude"}, "lon": {"lon", "long", "lng", "longitud", "longitude"}}
_GRID_WORDS = {"lat": {"y", "norte", "north", "northing"}, "lon": {"x", "este", "east", "easting"}}
_GRID_CONTEXT = {"coord", "coords", "coordenada", "coordenadas", "utm", "gk", "gauss", "posgar", "centroide", "gps"}
_SITE_WORDS = set(HEADINGS["name"].split())
_LINKS = {"de", "del", "la", "el", "of", "the"}
# A heading that only contains a role's word ranks after all that are one.
LOOSE = 100
_WORD = re.compile(r"[A-ZÁÉÍÓÚÑ]+(?![a-záéíóúñ])|[^\W\d_][a-záéíóúüñ]*")


def _words(heading: str) -> list[str]:
    """Those of `lat_planta`, `latitudPlanta` or `Latitud de la planta`."""
    return [word for word in map(fold, _WORD.findall(heading)) if word not in _LINKS]


@lru_cache(maxsize=8192)
def rank(role: str, heading: str) -> int | None:
    """How likely a heading is to have a role, the lower the likelier. None where it cannot."""
    endings = {"", *_QUALIFIERS.split(), *_SOUTH_OR_WEST[role]} if role in _SOUTH_OR_WEST else {""}
    if role == "name":
        endings |= {"s", "es"}
    folded = fold(heading)
    for place, word in enumerate(HEADINGS[role].split()):
        if folded.startswith(word) and folded.removeprefix(word) in endings:
            return place
    return _loose_rank(role, _words(heading))


def _loose_rank(role: str, words: list[str]) -> int | None:
    found = set(words)
    if not 0 < len(words) <= 5:
        return None
    if role in _AXIS_WORDS:
        other = "lon" if role == "lat" else "lat"
        glued = words[0].startswith(max(_AXIS_WORDS[role], key=len)[:-1])
        names_axis = bool(found & _AXIS_WORDS[role]) or glued
        if names_axis and not found & _AXIS_WORDS[other]:
            return LOOSE
        return LOOSE + 1 if found & _GRID_WORDS[role] and found & _GRID_CONTEXT else None
    # `Nombre del aserradero` is the site's own name, and `Nombre del contacto` is not.
    own = {"id": {"id", "codigo", "code", "cod"}, "name": {"nombre", "name", "nom"}, "kind": {"tipo", "type", "kind"}}
    if role in own and len(found) == 2 and found & own[role] and (found - own[role]) & _SITE_WORDS:
        return 2 if role == "name" else LOOSE
    return None


def has_role(heading: str) -> bool:
    """Whether a heading is that of a site's id, name, kind or position."""
    return any(rank(role, heading) is not None for role in HEADINGS if role != "zone")


def says_south_or_west(role: str, heading: str) -> bool:
    """As "Latitud Sur" does, above numbers that have no sign."""
    words, sides = set(_words(heading)), _SOUTH_OR_WEST[role]
    glued = any(fold(heading) == word + side for word in _AXIS_WORDS[role] for side in sides)
    # "Latitud (N/S)" leaves it to the cells.
    both_sides = bool(words & {"n", "norte", "north", "e", "este", "east"})
    return glued or bool(words & _AXIS_WORDS[role] and words & sides and not both_sides and "x" not in words)


def says_degrees(heading: str) -> bool:
    """As "Latitud" does, and "Y" does not."""
    starts = fold(heading).removeprefix("coord").startswith(("lat", "lon", "lng"))
    return starts or any(words.intersection(_words(heading)) for words in _AXIS_WORDS.values())


def says_direction(heading: str) -> bool:
    """As "Este" does. "X" does not: to a surveyor it is the northing."""
    return bool(set(_words(heading)) & (_GRID_WORDS["lat"] | _GRID_WORDS["lon"]) - {"x", "y"})
