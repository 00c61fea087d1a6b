"""A made-up week that leaves rows in every table. It runs inside the release being recorded.

Add to it for a new table. `next_day.py` rests on `facts.py` for every recording, so those stay.
"""
