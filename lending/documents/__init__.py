"""What the bank sends its customer. Every amount comes from a replay of the facility."""
