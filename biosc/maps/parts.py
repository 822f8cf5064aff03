"""The parts of a scene, as the scripts in assets/ read them.

A point is (lat, lon), a colour is as in CSS, and a width is in pixels. A `tip` is the lines of a tooltip.
"""

from collections.abc import Sequence
from typing import Any, NotRequired, Required, TypedDict

Point = Sequence[float]
Path = Sequence[Point]
# The south-west and north-east corners.
Box = list[list[float]]


class Placed(TypedDict):
    lat: float
    lon: float
    tip: list[str]


class Site(Placed):
    """A marker, and its label."""

    id: str
    shape: str
    fill: str
    # Its area follows these.
    tonnes: float
    on: bool
    selected: bool
    # Whether it is beside the map's point.
    faint: NotRequired[bool]
    # Whether its fill tells what it is doing, which a supplier's tint must not cover.
    has_state: NotRequired[bool]
    label: str
    # Labels find room in this order, the greatest first.
    importance: float
    # Whether its label is bold, and must show.
    leads: NotRequired[bool]
    # Whether its label answers the map's main question, and so has a frame.
    framed: NotRequired[bool]
    is_biggest_buyer: NotRequired[bool]
    # After its name; alone where there is little room.
    figure: NotRequired[str]
    # Under its name, in `ink`. With no remark, the name takes the ink.
    remark: NotRequired[str]
    ink: NotRequired[str]
    built: list[str]


# Spelt this way because `from` is a word of Python's.
Ends = TypedDict("Ends", {"from": str, "to": str})


class Flow(Ends):
    """An arrow."""

    tonnes: float
    colour: str
    # For its tooltip: the materials, the distance, and how that was found.
    what: str
    km: float | None
    method: str
    bends_left: bool
    changed: NotRequired[bool]


class Band(TypedDict):
    colour: str
    width: float


class Stretch(TypedDict):
    """A piece of road, with bands side by side on the right of the way that it runs."""

    path: Path
    bands: list[Band]
    tip: list[str]
    dashed: bool
    # "rail" or "water", for a leg.
    mode: NotRequired[str]
    left: NotRequired[bool]
    # Those of a plan's flows that use it, the largest first, and their sum.
    tonnes: NotRequired[float]
    pairs: NotRequired[list[tuple[str, str]]]
    changed: NotRequired[bool]


class AccessLeg(TypedDict):
    path: Path
    tip: list[str]


class Partner(Ends):
    """A row in the list beside a selected site. Rows of one `side` stand under that heading."""

    id: str
    side: str
    colour: str
    cells: list[str]
    route: Path | None


class Partners(TypedDict):
    title: str
    headings: list[str]
    rows: list[Partner]


class Area(TypedDict):
    """A ring inside another is a hole."""

    rings: Sequence[Path]
    colour: str
    opacity: float
    outlined: bool


class Line(TypedDict):
    paths: Sequence[Path]
    colour: str
    width: float
    dashed: NotRequired[bool]


class Caption(TypedDict):
    """A text to write at whichever of its places has room."""

    places: Sequence[Point]
    text: str
    colour: str
    bold: NotRequired[bool]


class Closure(Placed):
    radius_m: float


class Dot(Placed):
    """A point that is no site. A click on one that has an `id` is a `dot` event."""

    fill: str
    id: NotRequired[Any]
    label: NotRequired[str]
    large: NotRequired[bool]
    faint: NotRequired[bool]


class Move(TypedDict):
    id: str
    lat: float
    lon: float


class Pin(Placed):
    """A round label. A click on one that has a `move` moves that site there."""

    text: str
    move: NotRequired[Move]


class Key(TypedDict, total=False):
    """A row of the legend. Its sign is a pin, a shape, a line of some width or style, a patch of colour, or none."""

    label: Required[str]
    amount: str
    colour: str
    pin: str
    shape: str
    width: float
    # "dashed", "dotted", "rail" or "water".
    style: str


class Keys(TypedDict):
    title: str
    items: list[Key]


class Choice(TypedDict):
    """A set of buttons on the map, with their labels by value. A press is a `choose` event."""

    name: str
    title: str
    options: dict[str, str]
    chosen: str


class Timeline(TypedDict):
    """For the play button. Period 0 is all of them together, and is called `all`."""

    period: int
    labels: list[str]
    all: str
