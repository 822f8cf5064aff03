"""The Compare page's panels. They show what `biosc.analysis.compare` finds, and compute nothing."""
