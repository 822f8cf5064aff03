"""A network of plants, warehouses and lanes, after Ploper and Mele, and Wheeler and others. See docs/network.md."""
