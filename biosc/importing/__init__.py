"""The user's own files as parts of a study: what their columns mean, where their sites lie, and adding them.

`source` reads a file, `positions` places its rows, and `merge` adds them to a study. The package may use `files`,
`study`, the roads and the models' declarations. It solves nothing, draws nothing, and writes no file.
"""
