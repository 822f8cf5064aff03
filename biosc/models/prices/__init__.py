"""Forest biomass prices under competing buyers, after Anselmino, Dondo and Cóccola. See docs/prices.md."""
