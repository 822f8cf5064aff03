"""The optimisation models, one folder each, and what they share in `common`. `registry` lists them.

A model takes a study and its distances, and gives tables. It may use `study` and `solver`, but neither roads nor
another model.
"""
