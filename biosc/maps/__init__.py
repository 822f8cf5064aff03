"""Maps: a plan in, a scene out, which the live map or a saved picture then draws. Nothing here knows Streamlit."""
