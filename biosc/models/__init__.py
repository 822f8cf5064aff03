"""The optimisation models, one folder each. `registry` lists them."""
