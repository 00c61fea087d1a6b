"""Who exercises and who is assigned in one series that ends in the money. Accounts are ids."""

from collections.abc import Mapping
from typing import NamedTuple

from clearing.averages.arithmetic import shared_out

# By account, the lots that it declines to exercise. None is all that it holds.
Declined = Mapping[int, int | None]


class Outcome(NamedTuple):
    """`held` is negative when short. `lots` are exercised if positive, and assigned if negative."""

    held: int
    declined: int
    lots: int


def declined_of(held: int, asked: int | None) -> int:
    """A decline reaches no further than the long lots that are held at expiry."""
    long = max(held, 0)
    return long if asked is None else min(asked, long)


def outcomes(held: Mapping[int, int], declined: Declined) -> dict[int, Outcome]:
    """For each account with lots. Between equal remainders, the older account is assigned."""
    if sum(held.values()):
        raise AssertionError("the long and short lots of a series must net to zero")
    found, short = {}, {}
    for account, lots in sorted(held.items()):
        if lots > 0:
            kept_back = declined_of(lots, declined.get(account, 0))
            found[account] = Outcome(lots, kept_back, lots - kept_back)
        elif lots:
            short[account] = -lots
    assigned = shared_out(sum(each.lots for each in found.values()), short)
    return found | {pk: Outcome(-short[pk], 0, -lots) for pk, lots in assigned.items()}


def future_lots(lots: int, *, is_call: bool) -> int:
    """Exercising a call buys the future at the strike, and exercising a put sells it."""
    return lots if is_call else -lots
