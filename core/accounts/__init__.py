"""Keeping each account its owner's: getting in, getting back in, and being told of changes."""
