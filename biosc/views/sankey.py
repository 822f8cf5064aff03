"""A Sankey diagram in Altair, which has none of its own."""

from typing import Any

import altair as alt
import networkx as nx
import numpy as np
import pandas as pd

from biosc.i18n import number
from biosc.views.palette import DARK, colours_for

_HEIGHT = 400
_NODE_WIDTH = 0.06
# Between nodes, as a share of the largest column.
_GAP = 0.09


def sankey(links: pd.DataFrame, unit: str) -> Any:
    """From rows of `source`, `target` and `value`, which must hold no cycle."""
    links = links[links["value"] > 1e-6 * links["value"].max()]
    nodes = _place_nodes(links)
    ribbons = _ribbons(links, nodes).assign(amount=lambda rows: rows["value"].map(number) + " " + unit)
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


def _place_nodes(links: pd.DataFrame) -> pd.DataFrame:
    graph = nx.from_pandas_edgelist(links, create_using=nx.DiGraph)
    size = pd.concat([links.groupby(end)["value"].sum() for end in ("source", "target")], axis=1).max(axis=1)
    columns = list(nx.topological_generations(graph))
    gap = _GAP * max(size[names].sum() for names in columns)
    rows: dict[str, tuple[float, float]] = {}
    for x, names in enumerate(columns):
        # Below the ribbons that pass this column by, so that no node lies in one.
        passing = links[links["source"].isin(rows) & ~links["target"].isin([*rows, *names])]["value"].sum()
        top = passing + gap * bool(passing)
        for name in sorted(names, key=list(graph).index):
            rows[name] = x, top
            top += size[name] + gap
    nodes = pd.DataFrame.from_dict(rows, "index", columns=["x", "top"]).assign(size=size)
    return nodes.assign(bottom=nodes["top"] + nodes["size"])


def _ribbons(links: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    """Each link's band, as points that the chart smooths. Those that skip columns run along the top."""
    links = links.assign(start=links["source"].map(nodes["x"]), end=links["target"].map(nodes["x"]))
    for end, other, order in (("source", "target", ["end"]), ("target", "source", ["start"])):
        links = links.assign(facing=links[other].map(nodes["top"]))
        links = links.sort_values([*order, "facing"], ascending=[end == "target", True])
        links[f"{end}_top"] = links[end].map(nodes["top"]) + links.groupby(end)["value"].cumsum() - links["value"]
    links, points = links.sort_values(["end", "target_top"], ascending=[False, True]), []
    taken = np.zeros(int(nodes["x"].max()) + 1)
    for link in links.itertuples():
        stops = [(link.start, link.source_top)]
        for x in range(int(link.start) + 1, int(link.end)):
            stops.append((x, taken[x]))
            taken[x] += link.value
        for x, top in [*stops, (link.end, link.target_top)]:
            row = {
                "source": link.source,
                "target": link.target,
                "value": link.value,
                "top": top,
                "bottom": top + link.value,
            }
            points += [row | {"x": x}, row | {"x": x + _NODE_WIDTH}]
    return pd.DataFrame(points)
