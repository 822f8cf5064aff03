"""Railways and waterways from a user's file, as links with their gauge."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from biosc.errors import InputError
from biosc.files.crs import parse_crs
from biosc.files.vector import Layer, is_vector, read_layers
from biosc.i18n import _, listed, number
from biosc.roads.layers import is_from_osm, lowered, packed_tags, segments
from biosc.roads.links import make_links
from biosc.roads.osm_lines import lines_in_extract
from biosc.roads.paving import plain_words
from biosc.study.legs import RAIL, WATER

ANY_GAUGE = ""
# OpenStreetMap's key for each mode, and the values that carry freight.
OSM_TAGS = {RAIL: ("railway", ("rail", "narrow_gauge")), WATER: ("waterway", ("river", "canal", "fairway"))}
_LAYER_WORDS = {
    RAIL: re.compile(r"\b(ferro\w*|ferreas?|ffcc|tren(es)?|rail\w*|ramal(es)?)\b"),
    WATER: re.compile(r"\b(hidro\w*|rios?|fluvial(es)?|navega\w*|canal(es|s)?|rivers?|water\w*|fairways?)\b"),
}
_STATE_HEADING = re.compile(r"estado|status|situacion|condicion|operativ")
_OUT_OF_USE = re.compile(
    r"\b(no (operativ|activ)\w*|inactiv\w*|abandon\w*|clausurad\w*|levantad\w*|desactivad\w*|desafectad\w*"
    r"|(fuera de|sin) servicio|disused|closed|dismantled)\b"
)
_GAUGE_HEADING = re.compile(r"gauge|trocha")
# In mm, as the words are used in Argentina.
_GAUGE_WORDS = {"ancha": "1676", "media": "1435", "estandar": "1435", "angosta": "1000", "metrica": "1000"}


class Lines(NamedTuple):
    """`links` have a `gauge`: millimetres with `;` between, or `ANY_GAUGE`. `notes` are for the user."""

    links: pd.DataFrame
    notes: list[str]


def read_lines(name: str, content: bytes, mode: str, crs: str) -> Lines:
    """The lines of a mode in a GIS file or an OpenStreetMap extract. `crs` is for layers that state none."""
    layers = read_layers(name, content) if is_vector(name) else [lines_in_extract(name, content, *OSM_TAGS[mode])]
    layers = [layer for layer in layers if (shapely.get_dimensions(layer.shapes) == 1).any()]
    # In a file of many things, such as a province's GeoPackage, the layers' names tell which are meant.
    chosen = [layer for layer in layers if _LAYER_WORDS[mode].search(plain_words(layer.name))] or layers
    parts = [_links_of(layer, mode, parse_crs(crs) if crs else None) for layer in chosen]
    if not any((~part["out_of_use"]).any() for part in parts):
        text = _("{name} has no railways in use.") if mode == RAIL else _("{name} has no waterways.")
        raise InputError(text.format(name=name))
    links, notes = pd.concat(parts, ignore_index=True), []
    if len(layers) > 1:
        text = _("Of {name}, these layers are used: {layers}.")
        notes.append(text.format(name=name, layers=listed([layer.name for layer in chosen])))
    if links["out_of_use"].any():
        text = _("{name} shows {km} km of line to be out of use, and that is left out.")
        notes.append(text.format(name=name, km=number(links.loc[links["out_of_use"], "km"].sum())))
    return Lines(links[~links["out_of_use"]].drop(columns="out_of_use"), notes)


def _links_of(layer: Layer, mode: str, crs: CRS | None) -> pd.DataFrame:
    attributes = lowered(layer)
    rows = [packed_tags(row) | _filled(row) for row in attributes.to_dict("records")] or [{}] * len(layer.shapes)
    key, values = OSM_TAGS[mode]
    is_tagged = is_from_osm(layer)
    is_wanted = np.array([not is_tagged or row.get(key, row.get("fclass")) in values for row in rows])
    headings = {heading for row in rows for heading in row}
    states = [heading for heading in headings if _STATE_HEADING.search(plain_words(heading))]
    gauges = [heading for heading in headings if mode == RAIL and _GAUGE_HEADING.search(plain_words(heading))]
    out_of_use = np.array([bool(_OUT_OF_USE.search(plain_words(_joined(row, states)))) for row in rows])
    gauge = np.array([_gauge(_joined(row, gauges)) for row in rows], object)
    ends, km, feature = segments(layer, crs)
    links = make_links(ends, km, "line", "osm" if is_tagged else "own")
    return links.assign(gauge=gauge[feature], out_of_use=out_of_use[feature])[is_wanted[feature]]


def _filled(row: Mapping[Any, object]) -> dict[str, str]:
    return {heading: str(cell) for heading, cell in row.items() if pd.api.types.is_scalar(cell) and pd.notna(cell)}


def _joined(row: Mapping[str, str], headings: list[str]) -> str:
    return ";".join(row.get(heading, "") for heading in headings)


def _gauge(text: str) -> str:
    """From `1676`, `1,676 m`, `1000;1676` or `Trocha ancha`. What cannot be read fits any gauge."""
    millimetres = {re.sub(r"\D", "", found) for found in re.findall(r"1[.,]?\d{3}|[5-9]\d\d", text)}
    named = {_GAUGE_WORDS[word] for word in plain_words(text).split() if word in _GAUGE_WORDS}
    return ";".join(sorted(millimetres or named))
