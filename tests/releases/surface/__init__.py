"""What a release offered to programs, and whether the checkout still offers it.

`python` reads and checks names and arguments. `interfaces` and `api` read everything else, which
`comparing` checks. `records` keeps what was read from each release, and `__main__` records one.
"""
