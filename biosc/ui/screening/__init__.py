"""The Screening page's panels: the routes ruled out before the search. They read the plan's tables."""
