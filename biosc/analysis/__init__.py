"""From one plan to a decision: comparisons, and batches of solves. It knows models only through `Model`."""
