"""A plan and its study as files to take away."""
