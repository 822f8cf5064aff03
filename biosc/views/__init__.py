"""Plans as maps, charts and words. Nothing here knows Streamlit."""
