"""The Roads page's panels: where distances come from, and overruling them. The routing is `biosc.distance`'s."""
