"""Made-up order flow for mock trading. `flow` decides, and `session` sends it as ordinary users."""
