"""Links by which the other side sees one calculation without an account."""
