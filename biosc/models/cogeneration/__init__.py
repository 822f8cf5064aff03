"""The design of a cane cogeneration chain, after Piedra Jiménez. See docs/cogeneration.md."""
