"""A market of four clearing members, of which one fails on a random day."""
