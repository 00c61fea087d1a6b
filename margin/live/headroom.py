"""Whether give-ups and transfers would push a member over its limit or its collateral.

It reads PostgreSQL itself, under the caller's hold of the book's lock, so it needs no risk worker.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from accounts.models import Account, CollateralDeposit
from clearing.averages.holders import at_average
from clearing.models import Move
from clearing.moves.gains import gainers
from clearing.moves.headroom import Breach
from clearing.moves.planning import ELSEWHERE
from margin.collateral.valuation import ZERO
from margin.live.book import Rows
from margin.live.follower import Follower
from margin.live.in_force import limits_in_force
from margin.live.models import FULL
from margin.live.usage import Usage, totals_of
from members.models import Member


def check_moves(moves: Sequence[Move], now: datetime) -> Iterator[Breach]:
    sides = [
        (account_id, move.instrument_id, way * move.lots, move.price_ticks)
        for move in at_average(moves)
        for account_id, way in ((move.source_id, -1), (move.destination_id, 1))
        if account_id != ELSEWHERE
    ]
    named = Account.objects.filter(pk__in={side[0] for side in sides})
    touched = list(named.select_related("member__cleared_by"))
    if not (judged := _judged(touched)):
        return
    follower = Follower({member_id for member_id, _ in judged}, now=now)
    currencies = {move.instrument.product.currency for move in moves}
    if lacking := sorted(c for c in currencies if follower.parameters.usd_rate(c) is None):
        for member in dict.fromkeys(judged.values()):
            yield Breach(member, f"{member} cannot be checked with no {lacking[0]} spot rate.")
        return
    accounts, instruments, lots, prices = np.array(sides, np.int64).T
    moved = Rows.at_prices((instruments << 32) + accounts, lots, prices)
    before = {each.key: each for each in (*follower.figures.usages, *follower.figures.totals)}
    usages = follower.usages_after(moved)
    traders = {account.member_id: account.member for account in touched}
    for after in (*usages, *totals_of(usages, follower.capacities.limits)):
        if after.key not in judged or after.headroom is None:
            continue
        member, earlier = judged[after.key], before.get(after.key, Usage(*after.key))
        if after.headroom < min(ZERO, earlier.headroom or ZERO):
            yield Breach(member, _message(member, after))
        elif not after.category and earlier.reaches(FULL):
            # Lots that add no margin today, such as a spread's, are lots all the same.
            bound = {pk for pk, each in traders.items() if member.pk in (pk, each.cleared_by_id)}
            if after.reaches(FULL) and gainers(moves, bound):
                yield Breach(member, f"{member} is at its margin limit, and would gain lots.")


def _judged(accounts: list[Account]) -> dict[tuple[int, str], Member]:
    """The members that have a limit and, once the house holds collateral, the pools."""
    limits = limits_in_force()
    members = {each for account in accounts for each in (account.member, account.member.cleared_by)}
    judged = {(each.pk, ""): each for each in members if each and each.pk in limits}
    if CollateralDeposit.objects.exists():
        for account in accounts:
            if clearer := account.member.cleared_by:
                judged[clearer.pk, account.category] = clearer
    return judged


def _message(member: Member, after: Usage) -> str:
    against = f"{after.category} collateral" if after.category else "a margin limit"
    return (
        f"{member} would need {after.requirement:,f} USD, "
        f"against {against} of {after.capacity:,f} USD."
    )
