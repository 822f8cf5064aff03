"""A study: its declared tables, their validation, its scenarios and its files."""
