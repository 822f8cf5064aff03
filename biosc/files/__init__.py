"""Files as people really save them: encodings, separators, numbers and archives."""
