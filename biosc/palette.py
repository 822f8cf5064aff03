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
# SVG paths in a square of side 20, all in steps from its centre, so that they can be put anywhere.
SHAPES = {
    "circle": "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0 -14 0z",
    "triangle": "m0 -8l8.5 15 -17 0z",
    "square": "m-8 -8h16v16h-16z",
    "diamond": "m0 -10l10 10 -10 10 -10 -10z",
    "star": "m0 -11l3.3 7 7.7 1 -5.6 5.4 1.4 7.6 -6.8 -3.7 -6.8 3.7 1.4 -7.6 -5.6 -5.4 7.7 -1z",
    "hexagon": "m-4.8 -8.3l9.6 0 4.8 8.3 -4.8 8.3 -9.6 0 -4.8 -8.3z",
    # A factory, beside the words that say what is built.
    "built": "m-9 9v-17h4v9l7 -4v4l7 -4v12z",
}
# Buyers stand out from suppliers; the shape tells the kinds apart.
SHAPE_FILLS = {"circle": "#ffffff", "triangle": "#bfe3c9"}
DARK = "#33373d"
CLOSED = "#b2182b"
DEMAND_MET = ("#7fbfa6", "#e6e6a8", "#f2bd7a", "#d98a73")
STATES = ("#ffffff", "#f0e442", "#009e73", "#d55e00", "#0072b2")
GREY = "#bdbdbd"
# Those of the categories that show as thin arrows on pale ground, the strongest first, and a brown.
BUYERS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#332288", "#56b4e9", "#882255", "#999933", "#8c510a")
OTHER_BUYERS = "#8d939b"
# The states of sites, muted so as not to pass for buyers.
MAP_STATES = ("#ffffff", "#e6eeb4", "#6aa56e", "#a9825a", "#5b6169")
# After ColorBrewer's YlOrBr, by Cynthia Brewer: from cheap to dear.
PRICES = ("#ffffe5", "#fff7bc", "#fee391", "#fed370", "#febc48", "#fe9929", "#ec7014", "#cc4c02")


def shade(colour: str, by: float) -> str:
    """A colour mixed with that share of white or, below zero, of black."""
    toward = 255 if by > 0 else 0
    return "#" + bytes(round(part + (toward - part) * abs(by)) for part in bytes.fromhex(colour[1:])).hex()


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(CATEGORIES)))


def material_colours(study: Study) -> dict[str, str]:
    return colours_for(material_names(study))
