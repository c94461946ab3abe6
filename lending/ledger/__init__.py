"""From the rules' replay of a facility to its posted dues, fixings and journal."""
