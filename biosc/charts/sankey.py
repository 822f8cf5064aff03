"""A Sankey diagram in Altair, which has none of its own."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import altair as alt
import networkx as nx
import pandas as pd

from biosc.i18n import number
from biosc.palette import DARK, colours_for

_HEIGHT = 400
_NODE_WIDTH = 0.06
# Between nodes, as a share of the largest column.
_GAP = 0.09


def sankey(links: pd.DataFrame, unit: str) -> Any:
    """From rows of `source`, `target` and `value`, which must hold no cycle."""
    links = links[links["value"] > 1e-6 * links["value"].max()]
    steps = _steps(links)
    nodes = _place_nodes(steps)
    ribbons = _ribbons(steps, nodes).assign(amount=lambda rows: rows["value"].map(number) + " " + unit)
    nodes = nodes[nodes.index.isin([*links["source"], *links["target"]])].copy()
    nodes["label"] = nodes.index + "\n" + nodes["size"].map(number) + " " + unit
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, nodes["x"].max() + 0.75], nice=False))
    y = alt.Y("top:Q", axis=None, scale=alt.Scale(reverse=True, nice=False))
    colours = colours_for(links["source"].unique())
    colour = alt.Color("source:N", legend=None, scale=alt.Scale(domain=list(colours), range=list(colours.values())))
    bands = alt.Chart(ribbons).mark_area(opacity=0.45, interpolate="monotone")
    bands = bands.encode(x, y, colour, y2="bottom:Q", detail="target:N", tooltip=["source:N", "target:N", "amount:N"])
    placed = alt.Chart(nodes.assign(right=nodes["x"] + _NODE_WIDTH, middle=nodes["top"] + nodes["size"] / 2))
    bars = placed.mark_rect(color=DARK).encode(x, y, x2="right:Q", y2="bottom:Q")
    labels = placed.mark_text(align="left", dx=4, dy=-6, lineBreak="\n", fontSize=12)
    return (bands + bars + labels.encode(x="right:Q", y="middle:Q", text="label:N")).properties(height=_HEIGHT)


def _steps(links: pd.DataFrame) -> pd.DataFrame:
    """Links cut into steps of one column. One that skips a column gets an unnamed node there, to keep its way clear."""
    graph = nx.from_pandas_edgelist(links, create_using=nx.DiGraph)
    column = {name: x for x, names in enumerate(nx.topological_generations(graph)) for name in names}
    steps = []
    for position, link in enumerate(links.to_dict("records")):
        first, last = column[link["source"]], column[link["target"]]
        stops = [link["source"], *(f"{position} at {x}" for x in range(first + 1, last)), link["target"]]
        steps += [link | {"start": a, "end": b, "x": x} for x, (a, b) in enumerate(pairwise(stops), first)]
    return pd.DataFrame(steps)


def _place_nodes(steps: pd.DataFrame) -> pd.DataFrame:
    """Each column in the order of the nodes that feed it, so that few ribbons cross."""
    size = pd.concat([steps.groupby(end)["value"].sum() for end in ("start", "end")], axis=1).max(axis=1)
    gap = _GAP * steps.groupby("x")["value"].sum().max()
    placed: dict[str, tuple[float, float]] = {}

    def stack(names: Iterable[str], x: int) -> None:
        top = 0.0
        for name in names:
            placed[name] = x, top
            top += size[name] + gap

    for x, leaving in steps.groupby("x"):
        stack((name for name in leaving["start"].unique() if name not in placed), x)
        height = leaving["start"].map(lambda name: placed[name][1])
        stack(height.groupby(leaving["end"], sort=False).mean().sort_values(kind="stable").index, x + 1)
    nodes = pd.DataFrame.from_dict(placed, "index", columns=["x", "top"]).assign(size=size)
    return nodes.assign(bottom=nodes["top"] + nodes["size"])


def _ribbons(steps: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    """Each link's band, as points that the chart smooths."""
    points = []
    for end, other, shift in (("start", "end", 0), ("end", "start", 1)):
        rows = steps.assign(facing=steps[other].map(nodes["top"]), x=steps["x"] + shift).sort_values("facing")
        rows["bottom"] = rows[end].map(nodes["top"]) + rows.groupby(end)["value"].cumsum()
        points += [rows, rows.assign(x=rows["x"] + _NODE_WIDTH)]
    both = pd.concat(points).drop_duplicates(["source", "target", "x"])
    return both.assign(top=both["bottom"] - both["value"])[["source", "target", "value", "x", "top", "bottom"]]
