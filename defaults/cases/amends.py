"""Keeping an auction's winner to the terms that it bid on, when a price is corrected.

Lots move at the previous settlement price, whatever that comes to be. The bid was for the price
that the auction showed, so the difference goes back to the accounts that the lots came from.
Options move with no cash, and their premium is fixed by the auction.
"""

from collections import Counter
from decimal import Decimal

from accounts.categories import category_of_day
from accounts.models import Account
from clearing.models import Move, Movement
from core.audit_log import Stamp
from core.money import from_cents
from defaults.cases.models import Outcome
from settlement.corrections.adjustments import Cause, book_rows, usd_cents_at
from settlement.corrections.models import Adjustment
from settlement.corrections.restated import day_before
from settlement.corrections.standing import standing_on

_WHY = "Keeps auctioned lots at the price that was bid on, which has been corrected since."


def make_amends(repair_id: int | None, stamp: Stamp) -> None:
    """It books what is owed, less what has been booked, so it can be called at any time."""
    for outcome in Outcome.objects.exclude(bid=None).select_related("auction", "bid"):
        key = f"amends of auction {outcome.auction_id} "
        booked = Adjustment.objects.filter(key__startswith=key)
        owed = _owed_cents(outcome)
        for account_id, usd in booked.values_list("account", "amount_usd"):
            owed[account_id] -= int(usd * 100)
        accounts = Account.objects.filter(pk__in=[pk for pk, cents in owed.items() if cents])
        rows = [
            Adjustment(
                kind=Adjustment.Kind.AUCTION,
                member_id=account.member_id,
                category=account.category,
                account=account,
                day=outcome.day,
                usd_rate=Decimal(1),
                amount_usd=from_cents(owed[account.pk]),
            )
            for account in accounts.order_by("pk")
        ]
        if rows:
            cause = Cause(f"{key}{booked.count()}", str(outcome.auction), _WHY, repair_id=repair_id)
            book_rows(rows, cause, stamp)


def _owed_cents(outcome: Outcome) -> Counter[int]:
    """By account. Until the day has its own USD rate, the one before stands in."""
    assert outcome.bid
    moves = Move.objects.filter(
        at=outcome.at, destination=outcome.bid.account_id, cause=Movement.Cause.POSITION_TRANSFER
    ).annotate(category=category_of_day(account="source"))
    before, today = standing_on(day_before(outcome.day)), standing_on(outcome.day)
    owed = Counter[int]()
    for move in moves.filter(category=outcome.auction.category, instrument__underlying=None):
        previous = before[move.instrument_id]
        if ticks := move.lots * ((previous.ticks or 0) - move.price_ticks):
            cents = usd_cents_at(ticks, today.get(move.instrument_id, previous))
            owed.update({move.destination_id: cents, move.source_id: -cents})
    return owed
