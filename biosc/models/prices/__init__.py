"""Forest biomass prices under competing buyers, after Anselmino, Dondo and Cóccola.

It may use `models.common`, `study` and `solver`. `model.py` joins its parts. See docs/models/prices.md.
"""
