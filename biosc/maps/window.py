"""The part of the world that a picture shows, in the terms of the live map."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from biosc.maps.parts import Box
from biosc.places.measure import KM_PER_DEGREE, from_plane, plane_scale, to_plane
from biosc.study.schema import Cells

# The side of the Mercator square: at the equator, and in pixels at zoom 0.
_WORLD_KM = 360 * KM_PER_DEGREE
_WORLD_PX = 256
_CLOSEST_FIT = 12


@dataclass(frozen=True)
class Window:
    """Its centre, Leaflet's zoom, and its size in pixels."""

    lat: float
    lon: float
    zoom: float
    width: int
    height: int

    @classmethod
    def around(cls, bounds: Box, width: int, height: int, margin: float = 0.1) -> "Window":
        """The closest one that holds a box, with a share of its size to spare on each side."""
        corners = to_plane(np.array(bounds, float))
        room = np.array([width, height]) * (1 - 2 * margin)
        px_per_km = (room / np.maximum(np.ptp(corners, axis=0), 1e-6)).min()
        lat, lon = from_plane(corners.mean(axis=0)).tolist()
        return cls(lat, lon, min(math.log2(px_per_km * _WORLD_KM / _WORLD_PX), _CLOSEST_FIT), width, height)

    @property
    def px_per_km(self) -> float:
        """On the ground, at the centre."""
        return self._scale * float(plane_scale(self.lat))

    @property
    def bounds(self) -> np.ndarray:
        """(lat, lon) of the south-west and north-east corners, a little beyond the edges."""
        reach = 0.52 * np.array([self.width, self.height]) / self._scale
        return from_plane(self._centre + np.outer([-1, 1], reach))

    def pixels(self, points: Any) -> np.ndarray:
        """(x, y) from (lat, lon)."""
        from_centre = (to_plane(np.asarray(points, float)) - self._centre) * self._scale * [1, -1]
        return np.asarray(from_centre + np.array([self.width, self.height]) / 2)

    def as_view(self, covered: list[list[float]]) -> Cells:
        """As assets/drawing/geometry.js takes it."""
        x, y = (self._centre * [1, -1] + _WORLD_KM / 2) * self._scale
        corner = {"left": x - self.width / 2, "top": y - self.height / 2}
        size = {"width": self.width, "height": self.height, "margin": 20}
        return {"zoom": self.zoom, "covered": covered, **corner, **size}

    @property
    def _scale(self) -> float:
        return float(_WORLD_PX * 2**self.zoom / _WORLD_KM)

    @property
    def _centre(self) -> np.ndarray:
        return to_plane(np.array([self.lat, self.lon]))
