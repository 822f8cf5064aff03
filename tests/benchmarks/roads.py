"""A 1,000 × 20 matrix on 500,000 nodes, against NetworkX's single-source Dijkstra on the same graph."""

import networkx as nx
import numpy as np

from biosc.places.measure import straight_km
from biosc.roads.links import make_links
from biosc.roads.roadmap import RoadMap
from biosc.roads.router import Router
from biosc.roads.trucks import Profile
from tests.benchmarks.measure import alone, row, timed

SIDE, SUPPLIERS, PLANTS = 708, 1000, 20


def network():
    """A jittered street grid, 200 km across, with a tenth of its east-west links missing and a tenth one-way."""
    random = np.random.default_rng(0)
    grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
    places = (
        np.column_stack(np.divmod(grid.ravel(), SIDE)) * 0.0025 + (-33, -62) + random.uniform(0, 0.001, (SIDE**2, 2))
    )
    across, down = (
        np.column_stack([a.ravel(), b.ravel()]) for a, b in ((grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]))
    )
    across = across[random.random(len(across)) > 0.1]
    ends = np.vstack([across, down])
    oneway = np.r_[random.random(len(across)) < 0.1, np.zeros(len(down), bool)]
    km = straight_km(places[ends[:, 0]], places[ends[:, 1]]) * random.uniform(1, 1.3, len(ends))
    return places, ends, km, oneway, random.choice(SIDE**2, SUPPLIERS + PLANTS, replace=False)


def ours():
    places, ends, km, oneway, sites = network()
    pairs = np.argwhere(np.ones((SUPPLIERS, PLANTS))) + np.array([0, SUPPLIERS])
    links, points = make_links(places[ends], km, "road", "osm", oneway), places[sites]

    def prepare():
        roads = RoadMap(Profile(), Router(links, Profile()), main=False)
        for pair in (pairs[:1], pairs[: 2 * PLANTS : PLANTS]):
            roads.routes(points, pair)
        return roads

    preparing, roads = timed(prepare)
    matrix, found = timed(lambda: roads.routes(points, pairs), 3)
    moved = np.vstack([points[:-1], points[-1] + 0.05])
    plant = timed(lambda: roads.routes(moved, pairs[PLANTS - 1 :: PLANTS]), 5)[0]
    supplier = timed(lambda: roads.routes(moved, pairs[:PLANTS]), 5)[0]
    return preparing, matrix, max(plant, supplier), found["km"].to_numpy()


def networkx():
    _places, ends, km, oneway, sites = network()

    def prepare():
        # Reversed, so that 20 searches from the plants serve, as they do for biosc.
        graph = nx.DiGraph()
        graph.add_weighted_edges_from(zip(*ends[:, ::-1].T.tolist(), km.tolist(), strict=True))
        graph.add_weighted_edges_from(zip(*ends[~oneway].T.tolist(), km[~oneway].tolist(), strict=True))
        return graph

    preparing, graph = timed(prepare)
    trees = (nx.single_source_dijkstra_path_length(graph, plant) for plant in sites[SUPPLIERS:].tolist())
    matrix, found = timed(lambda: [[tree[site] for site in sites[:SUPPLIERS].tolist()] for tree in trees])
    return preparing, matrix, np.transpose(found).ravel()


def main():
    (preparing, matrix, moved, km), peak = alone(ours)
    (their_preparing, their_matrix, their_km), their_peak = alone(networkx)
    np.testing.assert_allclose(km, their_km, atol=1e-4)
    row("Matrix, with snapping and minutes: biosc", matrix, f"{peak:.2f} GB")
    row("Matrix, km alone: NetworkX", their_matrix, f"{their_peak:.2f} GB, the same distances", against=matrix)
    row("Preparing the graph: biosc", preparing)
    row("Preparing the graph: NetworkX", their_preparing, against=preparing)
    row("A moved site", moved, against=matrix)
