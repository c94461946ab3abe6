"""The price formula: one clause kind whose terms cover the usual wordings."""
