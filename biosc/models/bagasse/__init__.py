"""Which sugar mill sends its bagasse to which bio-power plant, after Piedra Jiménez.

It may use `models.common`, `study` and `solver`. `model.py` joins its parts. See docs/models/bagasse.md.
"""
