"""The statements of the house's bank account: reading them, matching lines, reconciling."""
