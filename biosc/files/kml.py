"""KML placemarks, from all folders. Links to other documents are never followed."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

import shapely

from biosc.errors import InputError
from biosc.files.text import decode
from biosc.i18n import _

Feature = tuple[dict[str, str], shapely.Geometry | None]


def read_kml(name: str, content: bytes) -> Iterator[Feature]:
    declared = re.match(rb"<\?xml[^>]*encoding=.(ISO-8859-1|windows-1252)", content, re.IGNORECASE)
    text = content.decode("cp1252", errors="replace") if declared else decode(name, content)[0]
    if "<!ENTITY" in text:
        raise InputError(_("{name} declares XML entities, which KML has no use for.").format(name=name))
    # Some exporters use this prefix without declaring it, and Google Earth lets them.
    text = re.sub(r'\sxsi:schemaLocation="[^"<]*"', "", text)
    try:
        for placemark in ElementTree.fromstring(text.lstrip()).iterfind(".//{*}Placemark"):
            yield _attributes(placemark), _shape(placemark)
    except (ElementTree.ParseError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(_("{name} is not valid KML: {why}.").format(name=name, why=str(error)[:100])) from error


def _attributes(placemark: ElementTree.Element) -> dict[str, str]:
    found = {data.get("name", ""): data.text for data in placemark.iterfind("{*}ExtendedData//{*}SimpleData")}
    found |= {data.get("name", ""): data.findtext("{*}value") for data in placemark.iterfind("{*}ExtendedData/{*}Data")}
    own = {"name": placemark.findtext("{*}name")}
    return {key: value.strip() for key, value in (*own.items(), *found.items()) if value and value.strip()}


def _shape(placemark: ElementTree.Element) -> shapely.Geometry | None:
    polygons = [
        shapely.Polygon(shell, list(filter(None, map(_ring, polygon.iterfind("{*}innerBoundaryIs/{*}LinearRing")))))
        for polygon in placemark.iterfind(".//{*}Polygon")
        if (shell := _ring(polygon.find("{*}outerBoundaryIs")))
    ]
    # A point beside a polygon only places its label.
    if polygons:
        return shapely.MultiPolygon(polygons)
    if lines := [path for line in placemark.iterfind(".//{*}LineString") if len(path := _points(line)) > 1]:
        return shapely.MultiLineString(lines)
    points = [point for element in placemark.iterfind(".//{*}Point") for point in _points(element)]
    return shapely.MultiPoint(points) if points else None


def _ring(element: ElementTree.Element | None) -> list[tuple[float, float]]:
    """Google Earth saves a polygon that was given up after a click or two."""
    points = _points(element)
    return points if len(set(points)) > 2 else []


def _points(element: ElementTree.Element | None) -> list[tuple[float, float]]:
    text = "" if element is None else element.findtext(".//{*}coordinates", "")
    tuples = " ".join(text.split()).replace(", ", ",").replace(" ,", ",").split()
    if any(not 1 <= one.count(",") <= 2 for one in tuples):
        raise ValueError(_("coordinates must be longitude,latitude with decimal points"))
    return [(float(lon), float(lat)) for lon, lat, *_height in (one.split(",") for one in tuples)]
