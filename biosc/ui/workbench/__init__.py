"""The Map page's panels: one site, several sites, and the search for more. They edit through the workspace."""
