"""Coordinate reference systems, as files and users state them."""

import re

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from biosc.errors import InputError
from biosc.i18n import _

WGS84 = CRS.from_epsg(4326)
# With these a definition makes PROJ open the file or address that it names.
_NAMES_A_FILE = re.compile(
    r"grids\s*=(?!\s*@null\b)|init\s*=|file\s*=|model\s*=|PARAMETERFILE|GEOIDMODEL|_GRIDS|[\"']\s*(/|\.\.|\w:\\)",
    re.IGNORECASE,
)


class UnknownCrsError(InputError):
    """Coordinates whose reference system the user must name."""

    def __init__(self, name: str) -> None:
        super().__init__(
            _(
                "Which coordinate system is {name} in? It states none. Give its EPSG code (--crs): 4326 for degrees, "
                "32721 for UTM 21 S, 5347 or 5348 for Gauss-Krüger zones 5 and 6."
            ).format(name=name)
        )


def parse_crs(text: str) -> CRS:
    """The system that an EPSG code, a PROJ string or WKT names. Raises `InputError` for any other text."""
    text = text.strip()
    if code := re.fullmatch(r"(?:(?:urn:|https?://)?[\w:/.-]*EPSG[:/ ][\d.]*?[:/]?)?(\d{4,6})", text, re.IGNORECASE):
        text = f"EPSG:{code[1]}"
    elif text.upper().endswith("CRS84"):
        return WGS84
    unknown = InputError(_("“{text}” is not a coordinate system that biosc can use.").format(text=text[:80]))
    if _NAMES_A_FILE.search(text) or text.startswith("{"):
        raise unknown
    try:
        crs = CRS.from_user_input(text)
    except ProjError as error:
        raise unknown from error
    if not (crs.is_geographic or crs.is_projected):
        raise unknown
    return crs


def to_degrees(shapes: np.ndarray, crs: CRS) -> np.ndarray:
    """Shapes in WGS 84 (lon, lat). What cannot be converted becomes infinite."""
    if crs.equals(WGS84, ignore_axis_order=True):
        return shapely.force_2d(shapes)
    try:
        convert = Transformer.from_crs(crs, WGS84, always_xy=True).transform
    except ProjError as error:
        raise InputError(_("“{text}” is not a coordinate system that biosc can use.").format(text=crs.name)) from error
    return shapely.transform(shapes, lambda xy: np.column_stack(convert(*xy.T.tolist())))


def on_earth(shapes: np.ndarray | list[shapely.Geometry]) -> np.ndarray:
    """Whether each shape lies within the range of longitude and latitude."""
    return np.asarray((np.abs(shapely.bounds(shapes)) <= [180, 90, 180, 90]).all(axis=1))
