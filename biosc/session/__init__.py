"""A browser's work: its studies, undo, the plan that follows its edits, and the room that it shares with others.

It may use planning, the maps' scenes and the workers. It never imports Streamlit, so it is tested without a server.
"""
