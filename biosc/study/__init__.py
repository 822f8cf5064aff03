"""A study: its declared tables, their validation, its scenarios and its files.

It reads and writes through `files`, and knows no model, road network or solver. Start at `study.py`; `rows.py` says how
a table is declared.
"""
