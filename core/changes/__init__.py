"""Which values the log keeps, and how they read. `core.history` writes and finds the entries."""
