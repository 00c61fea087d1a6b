"""A member's default, from its declaration to the last recovery."""
