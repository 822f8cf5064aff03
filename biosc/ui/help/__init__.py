"""The Help page: the manual, read from its own files. It touches no study."""
