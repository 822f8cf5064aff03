"""KML placemarks, from all folders. Links to other documents are never followed."""

import re
from collections.abc import Iterator
from html import unescape
from xml.etree import ElementTree

import shapely

from biosc.errors import InputError
from biosc.files.html_tables import html_rows
from biosc.files.text import decode
from biosc.i18n import _

Feature = tuple[dict[str, str], shapely.Geometry | None]

FOLDER, FOLDERS, FOLDER_SEPARATOR = "folder", "folders", " / "
_DEEPEST_PATH = 10
_ATTRIBUTE_LINE = re.compile(r"([^:=]{1,40})[:=](?!//)(.+)")


def parse_xml(name: str, content: bytes) -> ElementTree.Element:
    """The root of a KML or GPX document. Entities, which can expand without limit, are refused."""
    declared = re.match(rb"<\?xml[^>]*encoding=.(ISO-8859-1|windows-1252)", content, re.IGNORECASE)
    text = content.decode("cp1252", errors="replace") if declared else decode(name, content)[0]
    if "<!ENTITY" in text:
        raise InputError(_("{name} declares XML entities, which such a file has no use for.").format(name=name))
    # Some exporters use this prefix without declaring it, and Google Earth lets them.
    text = re.sub(r'\sxsi:schemaLocation="[^"<]*"', "", text)
    return ElementTree.fromstring(text.lstrip())


def read_kml(name: str, content: bytes) -> list[Feature]:
    """Each placemark's attributes and shape, without the points that only label a polygon."""
    try:
        placemarks = _placemarks(parse_xml(name, content))
        return _without_labels(
            [(_attributes(placemark) | folders, _shape(placemark)) for placemark, folders in placemarks]
        )
    except (ElementTree.ParseError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(_("{name} is not valid KML: {why}.").format(name=name, why=str(error)[:100])) from error


def _placemarks(root: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, dict[str, str]]]:
    """Each with the name of its own `folder`, and the path of all its `folders` where they are nested."""
    waiting: list[tuple[ElementTree.Element, tuple[str, ...]]] = [(root, ())]
    while waiting:
        element, path = waiting.pop()
        tag = element.tag.rpartition("}")[2]
        if tag == "Placemark":
            folders = {FOLDER: path[-1]} if path else {}
            if len(path) > 1:
                folders[FOLDERS] = FOLDER_SEPARATOR.join(path)
            yield element, folders
            continue
        if tag == "Folder" and (title := element.findtext("{*}name", "").strip()):
            path = (*path[-_DEEPEST_PATH:], title[:200])
        waiting += [(child, path) for child in reversed(element)]


def _attributes(placemark: ElementTree.Element) -> dict[str, str]:
    found = {data.get("name", ""): data.text for data in placemark.iterfind("{*}ExtendedData//{*}SimpleData")}
    found |= {data.get("name", ""): data.findtext("{*}value") for data in placemark.iterfind("{*}ExtendedData/{*}Data")}
    own = {"name": placemark.findtext("{*}name")}
    described = _described(placemark.findtext("{*}description", ""))
    described.pop("name" if own["name"] else "", None)
    pairs = (*own.items(), *described.items(), *found.items())
    return {key: value.strip() for key, value in pairs if value and value.strip()}


def _described(text: str) -> dict[str, str]:
    """The attributes in a description: ArcGIS writes a table of them, and Google's My Maps a line for each."""
    if re.search(r"<tr[\s>]", text, re.IGNORECASE):
        return {
            row[0].rstrip(": "): row[1] for row in html_rows(text) if len(row) == 2 and row[0] and row[1] != "<Null>"
        }
    lines = re.split(r"\n|<(?:br|/p|/li|/div)\b[^<>]*>", text, flags=re.IGNORECASE)
    pairs = (_ATTRIBUTE_LINE.fullmatch(unescape(re.sub(r"<[^<>]*>", "", line)).strip()) for line in lines)
    return {pair[1].strip(): pair[2] for pair in pairs if pair}


def _without_labels(features: list[Feature]) -> list[Feature]:
    """Google Earth shows no name on a polygon, so exporters add a point of that name on it."""
    outlines: dict[str, list[shapely.Geometry]] = {}
    for attributes, shape in features:
        if isinstance(shape, shapely.MultiPolygon) and "name" in attributes:
            outlines.setdefault(attributes["name"], []).append(shape)
    boxes = {name: shapely.STRtree(shapes) for name, shapes in outlines.items()}

    def is_label(attributes: dict[str, str], shape: shapely.Geometry | None) -> bool:
        index = boxes.get(attributes.get("name", ""))
        return isinstance(shape, shapely.MultiPoint) and index is not None and index.query(shape).size > 0

    return [feature for feature in features if not is_label(*feature)]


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
