"""What risk users do through the market: stop a trading member, and square off positions."""
