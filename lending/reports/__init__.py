"""Reports on an organisation's whole book. Currencies are never added together."""
