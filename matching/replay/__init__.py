"""Runs a file of orders through the matching engine, with no database.

- `instructions`: reads the file.
- `products`: the catalogue's products, straight from its file.
- `run`: turns rows into commands, and events into lines of output.
"""
