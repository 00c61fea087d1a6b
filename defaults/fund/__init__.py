"""The default fund: its size, each member's share, and what has been paid in."""
