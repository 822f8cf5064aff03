"""Forest biomass prices under competing buyers, after Anselmino, Dondo and Cóccola. See docs/models/prices.md."""
