"""The dashboard's state and widgets. The files in pages/ lay them out."""
