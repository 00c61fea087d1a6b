"""Runs a file of orders through the matching engine, with no database."""
