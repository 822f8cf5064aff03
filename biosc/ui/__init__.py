"""The dashboard, and the only package that knows Streamlit. The files in pages/ lay out its parts.

Here is what surrounds every page. `widgets` holds what any page may use, and each other folder one page's panels.
A browser's state is in `biosc.session`, and is changed only through its `Workspace`.
"""
