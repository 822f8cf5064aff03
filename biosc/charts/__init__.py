"""Charts and diagrams of plans and analyses. They draw the figures that they are given, and work out none."""
