"""The log behind `core.events`: old and new values, the hash chain, and finding entries."""
