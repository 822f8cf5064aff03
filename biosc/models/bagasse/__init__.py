"""Which sugar mill sends its bagasse to which bio-power plant, after Piedra Jiménez. See docs/models/bagasse.md."""
