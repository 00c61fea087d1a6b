"""Whether give-ups and transfers would push a member over its limit or its collateral.

It reads PostgreSQL itself, under the caller's hold of the book's lock, so it needs no risk worker.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from accounts.models import Account, CollateralDeposit
from clearing.models import Move
from clearing.moves.headroom import Breach
from clearing.moves.planning import ELSEWHERE
from margin.collateral.valuation import ZERO
from margin.live.book import Rows
from margin.live.follower import Follower
from margin.live.models import MarginLimit
from margin.live.usage import Usage
from members.models import Member


def check_moves(moves: Sequence[Move], now: datetime) -> Iterator[Breach]:
    sides = [
        (account_id, move.instrument_id, way * move.lots, move.price_ticks)
        for move in moves
        for account_id, way in ((move.source_id, -1), (move.destination_id, 1))
        if account_id != ELSEWHERE
    ]
    touched = Account.objects.filter(pk__in={side[0] for side in sides})
    if not (judged := _judged(list(touched.select_related("member__cleared_by")))):
        return
    follower = Follower({member_id for member_id, _ in judged}, now=now)
    currencies = {move.instrument.product.currency for move in moves}
    if lacking := sorted(c for c in currencies if follower.parameters.usd_rate(c) is None):
        for member in dict.fromkeys(judged.values()):
            yield Breach(member, f"{member} cannot be checked with no {lacking[0]} spot rate.")
        return
    accounts, instruments, lots, prices = np.array(sides, np.int64).T
    moved = Rows.at_prices((instruments << 32) + accounts, lots, prices)
    before = {usage.key: usage.headroom for usage in follower.figures.usages}
    for after in follower.usages_after(moved):
        floor = min(ZERO, before.get(after.key) or ZERO)
        if after.key in judged and after.headroom is not None and after.headroom < floor:
            yield Breach(judged[after.key], _message(judged[after.key], after))


def _judged(accounts: list[Account]) -> dict[tuple[int, str], Member]:
    """The trading members that have a limit and, once the house holds collateral, the pools."""
    traders = {account.member for account in accounts}
    limits = MarginLimit.objects.current().filter(member__in=traders).exclude(amount_usd=None)
    judged = {(limit.member_id, ""): limit.member for limit in limits.select_related("member")}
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
