"""Changes that wait for a second person. `guard` says how a service joins in."""
