"""A figure that varies over the ground, drawn as bands of colour with contours between them."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from biosc.i18n import _, number
from biosc.maps.parts import Area, Caption, Key, Line, Path
from biosc.maps.scene import Scene, rounded
from biosc.palette import PRICES

_CONTOUR_INK = "#8a4a12"
_OPACITY = 0.72
_PLACES_FOR_A_CAPTION = 60
_MOST_DECIMALS = 3


class Grid(Protocol):
    """What traces areas and lines through a grid of values, as `roads.distance_grid.Surface` does."""

    def between(self, values: np.ndarray, low: float, high: float) -> list[np.ndarray]: ...

    def contours(self, values: np.ndarray, level: float) -> list[np.ndarray]: ...


@dataclass(frozen=True)
class Scale:
    """Round classes of price, each with its colour. The darker, the dearer."""

    edges: list[float]
    colours: list[str]

    @classmethod
    def covering(cls, low: float, high: float) -> "Scale":
        """The finest scale from one price to another for which the colours go round.

        >>> Scale.covering(5.45, 28).edges
        [5, 10, 15, 20, 25, 30]
        """
        span = max(high - low, 0.01 * abs(high), 0.01)
        power = 10 ** math.floor(math.log10(span / len(PRICES)))
        for step in (power * factor for factor in (1, 2, 2.5, 5, 10, 20)):
            first = math.floor(low / step)
            count = max(math.ceil(high / step) - first, 1)
            if count <= len(PRICES):
                break
        shades = np.linspace(0, len(PRICES) - 1, count) if count > 1 else [len(PRICES) // 2]
        return cls([(first + i) * step for i in range(count + 1)], [PRICES[round(i)] for i in shades])

    def colour(self, price: float) -> str:
        """That of the price's class, or of the nearest one."""
        return self.colours[bisect_left(self.edges[1:-1], price)]

    def text(self, edge: float) -> str:
        """An edge, with as few decimals as serve for all."""
        for decimals in range(_MOST_DECIMALS + 1):
            if all(math.isclose(round(one, decimals), one) for one in self.edges):
                break
        return number(edge, decimals).replace("-", "−")

    def keys(self) -> list[Key]:
        """The legend's rows, the dearest first."""
        labels = [_("{low} to {high}").format(low=self.text(a), high=self.text(b)) for a, b in pairwise(self.edges)]
        return [Key(colour=colour, label=label) for colour, label in zip(self.colours, labels, strict=True)][::-1]


def add_surface(scene: Scene, grid: Grid, values: np.ndarray, scale: Scale, least: float = -math.inf) -> None:
    """Colour the ground by `values`, but not where they are below `least`. The legend is the caller's to add."""
    for (below, above), colour in zip(pairwise(scale.edges), scale.colours, strict=True):
        if max(below, least) < above:
            add_area(scene, grid.between(values, max(below, least), above), colour, _OPACITY)
    for edge in scale.edges[1:-1]:
        if edge > least and (lines := grid.contours(values, edge)):
            scene.lines.append(Line(paths=list(map(rounded, lines)), colour=_CONTOUR_INK + "70", width=0.6))
            places = caption_places(np.vstack(lines))
            scene.captions.append(Caption(places=places, text=scale.text(edge), colour=_CONTOUR_INK))


def add_area(scene: Scene, rings: list[np.ndarray], colour: str, opacity: float, outlined: bool = False) -> None:
    """Fill some rings, if there are any."""
    if rings:
        scene.areas.append(Area(rings=list(map(rounded, rings)), colour=colour, opacity=opacity, outlined=outlined))


def caption_places(points: np.ndarray) -> Path:
    """Enough of some points for a caption to find room at one."""
    return rounded(points[:: len(points) // _PLACES_FOR_A_CAPTION + 1])
