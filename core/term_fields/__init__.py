"""What follows from a term that `core.terms` declares: a module for each place where it shows."""
