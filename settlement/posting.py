"""Posting a day whose prices are fixed."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import connection

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from contracts.days import open_day, settled_through
from contracts.listings import Listings
from contracts.models import BusinessDay, SettlementPrice
from contracts.terms import FEES
from core.money import from_cents
from settlement import positions
from settlement.models import Obligation, OpenInterest
from settlement.prices.fixing import Fixing

_CASH_BY_MEMBER = f"""
    SELECT m.cleared_by_id, a.category, sum(variation)::bigint,
           {", ".join(f"sum({fee})::bigint" for fee in FEES)}
    FROM (SELECT account_id, sum(variation_usd_cents) AS variation,
                 {", ".join(f"sum({fee}_fee_cents) AS {fee}" for fee in FEES)}
          FROM clearing_position WHERE day = %s GROUP BY account_id) p
    JOIN accounts_account a ON a.id = p.account_id
    JOIN members_member m ON m.id = a.member_id
    GROUP BY m.cleared_by_id, a.category
"""
_TOTALS_BY_INSTRUMENT = """
    SELECT instrument_id, sum(greatest(lots, 0))::bigint, sum(lots) = 0 AND sum(variation_ticks) = 0
    FROM clearing_position WHERE day = %s GROUP BY instrument_id
"""


def post_day(
    day: date, fixing: Fixing, listings: Listings, *, now: datetime, is_opening: bool = False
) -> None:
    """Store all of a day's results and open the next. Call it inside `changing_book()`."""
    previous_day = settled_through()
    value_date = listings.calendars.next_business_day(day)
    SettlementPrice.objects.bulk_create(fixing.prices)
    held = [price for price in fixing.prices if price.instrument_id in fixing.held]
    if held:
        positions.close_expiring(day, previous_day, held)
        positions.store_positions(day, previous_day, held)
        _store_open_interest(day)
        if not is_opening:
            _post_cash(day, value_date)
    BusinessDay.objects.filter(date=day).update(
        settled_at=now, value_date=value_date, is_opening=is_opening
    )
    open_day(value_date, now=now)
    listings.list_all(value_date)


def _store_open_interest(day: date) -> None:
    totals = _rows(_TOTALS_BY_INSTRUMENT, day)
    if unbalanced := [instrument_id for instrument_id, _, nets in totals if not nets]:
        raise AssertionError(f"positions in instruments {unbalanced} do not net to zero on {day}")
    OpenInterest.objects.bulk_create(
        OpenInterest(day=day, instrument_id=instrument_id, lots=lots)
        for instrument_id, lots, _ in totals
    )


def _post_cash(day: date, value_date: date) -> None:
    totals = _rows(_CASH_BY_MEMBER, day)
    accounts = ledger.member_cash_accounts((row[0], row[1]) for row in totals)
    variation, fees, obligations = {}, {}, []
    for member_id, category, variation_cents, *fee_cents in totals:
        variation_usd, fees_usd = from_cents(variation_cents), from_cents(sum(fee_cents))
        variation[accounts[member_id, category]] = variation_usd
        fees[accounts[member_id, category]] = -fees_usd
        obligations.append(
            Obligation(
                day=day,
                value_date=value_date,
                clearing_member_id=member_id,
                category=category,
                variation_usd=variation_usd,
                fees_usd=fees_usd,
                net_usd=variation_usd - fees_usd,
            )
        )
    Obligation.objects.bulk_create(obligations)

    residue = -from_cents(sum(row[2] for row in totals))
    variation[ledger.house_account(LedgerAccount.ROUNDING)] = residue
    for column, fee in enumerate(FEES, start=3):
        income = from_cents(sum(row[column] for row in totals))
        fees[ledger.house_account(ledger.fee_account_code(fee))] = income
    for kind, amounts in ((JournalEntry.Kind.VARIATION, variation), (JournalEntry.Kind.FEES, fees)):
        key = f"{kind} {day}"
        ledger.post_entry(key=key, kind=kind, day=day, value_date=value_date, amounts=amounts)


def _rows(sql: str, day: date) -> Sequence[tuple]:
    with connection.cursor() as cursor:
        cursor.execute(sql, [day])
        return cursor.fetchall()
