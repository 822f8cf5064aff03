"""A cane cogeneration chain: its plants, depots and trucks, at least yearly cost. See docs/models/cogeneration.md."""
