"""A cane cogeneration chain: its plants, depots and trucks, at least yearly cost.

It may use `models.common`, `study` and `solver`. `model.py` joins its parts. See docs/models/cogeneration.md.
"""
