"""Posting a day whose prices are fixed."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q, Sum

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from approvals.services import lapse
from clearing.trade_checks import review_trades
from contracts.days import open_day, settled_through
from contracts.listings import Listings
from contracts.models import BusinessDay, SettlementPrice
from contracts.terms import FEES
from contracts.witnesses.rows import review_unposted_prices
from contracts.witnesses.volatilities import review_later_volatilities
from core.audit_log import SCHEDULER, Stamp
from core.money import from_cents
from margin.deliveries import going_to_delivery, open_deliveries
from margin.hooks import AFTER_MARGIN
from margin.nightly import DayMargin
from margin.pool_changes.taking_effect import follow_day
from margin.pools import Pools
from settlement import positions
from settlement.chain.services import link_day
from settlement.corrections.averages import pay_residuals
from settlement.corrections.models import Adjustment
from settlement.corrections.nightly import finish_corrections
from settlement.deliveries.nightly import follow_changes
from settlement.exercise.expiry import exercise_expiring
from settlement.models import Obligation, OpenInterest
from settlement.prices.fixing import Fixing
from settlement.prices.held import repaired_on
from settlement.seals.services import keep_inputs, seal_day
from settlement.statements.basis import keep_basis

BUST_FEES = ledger.fee_account_code("bust")
MANUAL_ADJUSTMENTS = "manual adjustments"


def post_day(
    day: date, fixing: Fixing, listings: Listings, *, now: datetime, is_opening: bool = False
) -> None:
    """Store all of a day's results and open the next. Call it inside `changing_book()`."""
    # A book's first day need not be the one that was open.
    follow_day(day, Stamp(SCHEDULER, now))
    previous_day = settled_through()
    value_date = listings.calendars.next_business_day(day)
    SettlementPrice.objects.bulk_create(fixing.prices)
    held = [price for price in fixing.prices if price.instrument_id in fixing.held]
    exercise_expiring(day, previous_day, held)
    positions.close_expiring(day, previous_day, held)
    open_deliveries(day, going_to_delivery(day, held))
    pools = Pools()
    margin = DayMargin(day, fixing.spots, pools, needs_rates=not is_opening)
    cash: list[tuple] = []
    if held:
        emptied = repaired_on(day) - fixing.held
        totals = positions.store_positions(day, previous_day, held, margin, without=emptied)
        OpenInterest.objects.bulk_create(
            OpenInterest(day=day, instrument_id=instrument_id, lots=lots)
            for instrument_id, lots in totals.open_interest.items()
        )
        cash = pools.sums(totals.account_ids, totals.premium, *totals.cash)
    if not is_opening:
        finish_corrections(day=day, previous_day=previous_day, now=now)
        pay_residuals(day=day, now=now)
        follow_changes(day=day, now=now)
        _post_cash(day, value_date, cash)
    margin.finish()
    if not is_opening:
        # Opens the members' dues, then announces deliveries: see novate/wiring.py.
        for follow_up in AFTER_MARGIN:
            follow_up(day=day, value_date=value_date, now=now)
    lapse(through=day, now=now)
    keep_inputs(day)
    keep_basis(day=day, value_date=value_date, now=now)
    BusinessDay.objects.filter(date=day).update(
        settled_at=now, value_date=value_date, is_opening=is_opening
    )
    seal_day(day, now=now)
    link_day(day, now=now)
    open_day(value_date, now=now)
    follow_day(value_date, Stamp(SCHEDULER, now))
    listings.list_all(value_date)
    review_unposted_prices([day])
    review_later_volatilities(day)
    review_trades(value_date)  # Any that were loaded early have a previous settlement now.


def _post_cash(day: date, value_date: date, totals: list[tuple]) -> None:
    """`totals` are rows of clearing member, category, premium, that with VM, and each fee.

    The amounts are in cents.
    """
    adjusted = _take_adjustments(day)
    cents = dict.fromkeys(adjusted, (0, 0, 0))
    for member_id, category, premium_cents, marked_cents, *each_fee in totals:
        cents[member_id, category] = marked_cents - premium_cents, premium_cents, sum(each_fee)
    accounts = ledger.member_cash_accounts(cents)
    variation, premium, fees, adjustments, obligations = {}, {}, {}, {}, []
    for (member_id, category), (variation_cents, premium_cents, fee_cents) in cents.items():
        account = accounts[member_id, category]
        variation[account], fees[account] = from_cents(variation_cents), from_cents(-fee_cents)
        premium[account] = from_cents(premium_cents)
        adjustments[account] = adjusted.get((member_id, category), from_cents(0))
        obligations.append(
            Obligation(
                day=day,
                value_date=value_date,
                clearing_member_id=member_id,
                category=category,
                variation_usd=variation[account],
                premium_usd=premium[account],
                fees_usd=from_cents(fee_cents),
                adjustments_usd=adjustments[account],
                net_usd=variation[account]
                + premium[account]
                + fees[account]
                + adjustments[account],
            )
        )
    Obligation.objects.bulk_create(obligations)

    for column, fee in enumerate(FEES, start=4):
        income = from_cents(sum(row[column] for row in totals))
        fees[ledger.house_account(ledger.fee_account_code(fee))] = income
    for code, amount in _house_side_of_adjustments(day).items():
        adjustments[ledger.house_account(code)] = amount
    rounding = ledger.house_account(LedgerAccount.ROUNDING)
    for amounts in (variation, premium, adjustments):
        amounts[rounding] = -sum(amounts.values(), from_cents(0))
    kinds = JournalEntry.Kind
    entries = {
        kinds.VARIATION: variation,
        kinds.PREMIUM: premium,
        kinds.FEES: fees,
        kinds.ADJUSTMENTS: adjustments,
    }
    for kind, amounts in entries.items():
        key = f"{kind} {day}"
        ledger.post_entry(key=key, kind=kind, day=day, value_date=value_date, amounts=amounts)


def _take_adjustments(day: date) -> dict[tuple[int, str], Decimal]:
    """Mark the pending ones posted. Returns their sums by clearer and category."""
    if not Adjustment.objects.pending().update(posted_on=day):
        return {}
    posted = Adjustment.objects.filter(posted_on=day).order_by()
    sums = (
        posted.with_clearer_id().values_list("clearer_id", "category").annotate(Sum("amount_usd"))
    )
    return {(clearer, category): usd for clearer, category, usd in sums}


def _house_side_of_adjustments(day: date) -> dict[str, Decimal]:
    """What each of the house's ledger accounts receives, but for rounding."""
    kinds = Adjustment.Kind
    sums = Adjustment.objects.filter(posted_on=day).aggregate(
        bust=Sum("amount_usd", filter=Q(kind=kinds.BUST_FEE), default=0),
        manual=Sum("amount_usd", filter=Q(kind=kinds.MANUAL), default=0),
        **{fee: Sum(f"{fee}_fee_cents", default=0) for fee in FEES},
    )
    amounts = {BUST_FEES: -sums["bust"], MANUAL_ADJUSTMENTS: -sums["manual"]}
    amounts |= {ledger.fee_account_code(fee): from_cents(int(sums[fee])) for fee in FEES}
    return {code: amount for code, amount in amounts.items() if amount}
