"""The Explore page's views, one an analysis."""
