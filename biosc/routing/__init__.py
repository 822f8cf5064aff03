"""Where a study meets the roads: its sources, its table of distances, and their checks."""
