"""Options on the rupee, traded through their expiry, with the same dice, moves and slips."""
