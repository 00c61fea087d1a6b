"""A quick 64-bit hash of a row, in SQL. The sum of a table's hashes needs no sort.

It rests on PostgreSQL's hashes for partitioning, which are the same in every version. Seals are
made with it, so it can never change. It is no cryptographic hash.
"""

import secrets
from collections.abc import Iterable


def new_salt() -> int:
    """A `start` that nobody can know beforehand, and so cannot fit wrong rows to."""
    return secrets.randbits(62) + 2**62


def row_hash(integers: Iterable[str], start: str = "0") -> str:
    """Each column goes in through the seed, which takes all 64 bits. None may be null."""
    hashed = start
    for column in integers:
        hashed = f"hashint4extended(1, {hashed} # ({column})::bigint)"
    return hashed
