"""Paying members: their bank accounts, the payment file, and set-off."""
