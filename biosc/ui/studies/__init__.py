"""The Studies page's panels: examples, saved studies and new ones, all opened through the workspace."""
