"""Maps: a plan in, a scene out, which the live map or a saved picture then draws.

Python decides what a map says: `scene` and `parts` declare it, and the modules named for a subject fill it in. The
scripts in assets/drawing decide where it goes in a given view. They run in the browser for the live map (`folium_map`)
and in QuickJS for a picture (`picture`), so the two look alike.

Routes and figures come from `planning` and `analysis`. Nothing here solves, edits a study or knows Streamlit.
"""
