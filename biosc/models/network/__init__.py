"""A network of plants, depots, warehouses and lanes, after Ploper and Mele, and Wheeler and others.

A study goes from `tables` through `inputs`, `routes` and `lanes` into a `network`, which `formulation` writes as a
MILP. `search` solves it, `results` reads it and `audit` checks it. The package sees distances, but no roads and no
other model. See docs/models/network.md.
"""
