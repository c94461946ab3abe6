"""A request's documents. They only word its stored calculation, and never run the rule again."""
