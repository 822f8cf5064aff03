"""Sites from the user's own files: reading them, making sense of their columns, and picking among them."""
