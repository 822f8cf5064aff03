"""Lengths on the Earth, and the plane in which nearness is judged."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

EARTH = Geod(ellps="WGS84")
KM_PER_DEGREE = 111.195


def straight_km(start: ArrayLike, end: ArrayLike) -> np.ndarray:
    """Between (lat, lon) points, row by row."""
    a, b = np.broadcast_arrays(np.reshape(start, (-1, 2)).astype(float), np.reshape(end, (-1, 2)))
    return np.asarray(EARTH.inv(*(column.tolist() for column in (a[:, 1], a[:, 0], b[:, 1], b[:, 0])))[2]) / 1000


def to_plane(points: np.ndarray) -> np.ndarray:
    """Mercator (x, y), in km at the equator. It keeps angles, so the nearest road in it is the nearest."""
    lat = np.radians(np.clip(points[..., 0], -85, 85))
    return np.stack([points[..., 1], np.degrees(np.arctanh(np.sin(lat)))], axis=-1) * KM_PER_DEGREE


def from_plane(points: np.ndarray) -> np.ndarray:
    """The (lat, lon) of points in the plane of `to_plane`."""
    x, y = np.moveaxis(points / KM_PER_DEGREE, -1, 0)
    return np.stack([np.degrees(np.arcsin(np.tanh(np.radians(y)))), x], axis=-1)


def plane_scale(lat: ArrayLike) -> np.ndarray:
    """Units of the plane in one km on the ground."""
    return 1 / np.cos(np.radians(np.clip(lat, -85, 85)))


def to_space(points: np.ndarray) -> np.ndarray:
    """(x, y, z) in km on a sphere. Up to 1,000 km, a straight line in it is within 1% of one along the ground."""
    lat, lon = np.radians(points).T
    directions = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(directions * np.degrees(KM_PER_DEGREE))
