"""Colours that colour-blind readers can tell apart, and the shapes of markers."""

from collections.abc import Iterable
from itertools import cycle

from biosc.study.study import Study
from biosc.words.names import material_names

# Okabe and Ito's set, then three of Paul Tol's.
CATEGORIES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#f0e442",
    "#332288",
    "#882255",
    "#999933",
)
# Viridis, from low to high.
RAMP = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")
# SVG paths in a square of side 20.
SHAPES = {
    "circle": "M10 3a7 7 0 1 0 .01 0z",
    "triangle": "M10 2 18.5 17H1.5z",
    "square": "M2 2h16v16H2z",
    "diamond": "M10 0 20 10 10 20 0 10z",
    "star": "M10-1 13.3 6 21 7 15.4 12.4 16.8 20 10 16.3 3.2 20 4.6 12.4-1 7 6.7 6z",
}
# Buyers stand out from suppliers; the shape tells the kinds apart.
SHAPE_FILLS = {"circle": "#ffffff", "triangle": "#bfe3c9"}
DARK = "#33373d"
CLOSED = "#b2182b"
DEMAND_MET = ("#7fbfa6", "#e6e6a8", "#f2bd7a", "#d98a73")
STATES = ("#ffffff", "#f0e442", "#009e73", "#d55e00", "#0072b2")
GREY = "#bdbdbd"


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(CATEGORIES)))


def material_colours(study: Study) -> dict[str, str]:
    return colours_for(material_names(study))
