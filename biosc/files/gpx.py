"""What a GPS saves: its waypoints, and its tracks and routes as lines."""

from xml.etree.ElementTree import Element, ParseError

import shapely

from biosc.errors import InputError
from biosc.files.kml import Feature, parse_xml
from biosc.i18n import _

_FIELDS = {"name": "name", "type": "type", "desc": "description", "cmt": "comment", "sym": "symbol"}


def read_gpx(name: str, content: bytes) -> tuple[list[Feature], list[Feature]]:
    """The waypoints, and the lines."""
    try:
        root = parse_xml(name, content)
        points: list[Feature] = [(_attributes(one), shapely.Point(_position(one))) for one in root.iterfind("{*}wpt")]
        lines = [(_attributes(one), _line(one.findall("{*}trkseg"), "trkpt")) for one in root.iterfind("{*}trk")]
        lines += [(_attributes(one), _line([one], "rtept")) for one in root.iterfind("{*}rte")]
    except (ParseError, ValueError) as error:
        raise InputError(_("{name} is not valid GPX: {why}.").format(name=name, why=str(error)[:100])) from error
    return points, lines


def _attributes(element: Element) -> dict[str, str]:
    return {heading: text for tag, heading in _FIELDS.items() if (text := element.findtext("{*}" + tag, "").strip())}


def _position(point: Element) -> tuple[float, float]:
    # Some devices write the decimal mark of their language.
    lon, lat = (float(point.get(axis, "").replace(",", ".")) for axis in ("lon", "lat"))
    return lon, lat


def _line(segments: list[Element], tag: str) -> shapely.Geometry | None:
    paths = [[_position(point) for point in segment.iterfind("{*}" + tag)] for segment in segments]
    paths = [path for path in paths if len(path) > 1]
    return shapely.MultiLineString(paths) if paths else None
