"""What each release stored, for `test_stored_data.py`.

format-N/       one release's recording, never edited
additions.py    the report rows that a later migration adds on purpose
recording.py    reads a recording, and lays out its home
comparing.py    finds what an upgrade lost or changed
next_day.py     the day that today's code settles, and what it must come to
record.py       makes a recording, by having a release play `story/`
"""
