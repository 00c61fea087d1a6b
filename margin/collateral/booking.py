"""Storing a movement of collateral, with its entry in the ledger if it is USD.

Every road ends here. Call these under the book's lock, after the checks.
"""

from datetime import date
from decimal import Decimal
from math import floor

from django.db.models import Sum

from accounts import ledger
from accounts.models import Asset, CollateralDeposit, JournalEntry, LedgerAccount
from accounts.models.collateral import PAPER, DepositSource
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.money import from_cents, trimmed
from margin.collateral.holdings import book_day
from margin.collateral.models import Due

_OF_A_CALL = (DepositSource.CALL, DepositSource.REVERSAL)


def store(
    row: CollateralDeposit, stamp: Stamp, *, value_date: date | None = None, due: Due | None = None
) -> CollateralDeposit:
    """On the open day. `due` is the one that it pays or is paid by."""
    row.day = book_day(stamp.at)
    _log(row, "collateral deposited" if row.amount > 0 else "collateral withdrawn", "source", stamp)
    post(row, value_date or dubai_date(stamp.at), due)
    return row


def undo(
    movement: CollateralDeposit, reason: str, stamp: Stamp, *, due: Due | None = None
) -> CollateralDeposit:
    row = CollateralDeposit(
        # One that is dated ahead counts only from its day, and so must what undoes it.
        day=max(book_day(stamp.at), movement.day),
        clearing_member=movement.clearing_member,
        category=movement.category,
        asset=movement.asset,
        amount=-trimmed(movement.amount, least_places=2),
        reference=movement.reference,
        source=DepositSource.UNDONE,
        undoes=movement,
        actor=stamp.actor,
        reason=reason,
        through=movement.through,
        expires=movement.expires,
        paper=movement.paper
        or (movement if movement.asset in PAPER and movement.amount > 0 else None),
    )
    _log(row, "collateral taken off" if row.amount < 0 else "collateral put back", "reason", stamp)
    entry = JournalEntry.objects.filter(key=movement.entry_key).first()
    post(row, entry.value_date if entry else movement.day, due)
    return row


def post(row: CollateralDeposit, value_date: date, due: Due | None = None) -> None:
    """For a row that has just been saved."""
    if row.asset != Asset.USD:
        return
    usd = _whole_cents_moved(row)
    code = LedgerAccount.CALLS if row.source in _OF_A_CALL else LedgerAccount.BANK
    account = ledger.collateral_account(row.clearing_member, row.category)
    dated = row.undoes or row
    ledger.post_entry(
        key=row.entry_key,
        kind=_kind(row),
        value_date=value_date,
        book_day=dated.day if dated.source == DepositSource.FILE else None,
        amounts={account: usd, row.through or ledger.house_account(code): -usd},
        cause=", ".join(filter(None, (row.get_source_display(), str(due or ""), row.reference))),
        link=due.get_absolute_url() if due else _page_of(row),
    )


def _log(row: CollateralDeposit, action: str, why: str, stamp: Stamp) -> None:
    row.save()
    logged = ["day", "category", "asset", "amount", "reference", why]
    logged += [name for name in ("expires", "wire_amount") if getattr(row, name)]
    audit_log.record(stamp, action, row, after={name: getattr(row, name) for name in logged})


def _whole_cents_moved(row: CollateralDeposit) -> Decimal:
    """A file can give four places. The ledger holds what the pool is worth: rounded down."""
    pool = CollateralDeposit.objects.filter(
        clearing_member=row.clearing_member, category=row.category, asset=Asset.USD
    )
    after = pool.aggregate(usd=Sum("amount"))["usd"]
    return from_cents(floor(after * 100) - floor((after - row.amount) * 100))


def _kind(row: CollateralDeposit) -> str:
    kinds = JournalEntry.Kind
    if row.source in (DepositSource.UNDONE, DepositSource.REVERSAL):
        return kinds.REVERSAL
    if row.source in (DepositSource.MOVED, DepositSource.APPLIED):
        return kinds.TRANSFER
    return kinds.DEPOSIT if row.amount > 0 else kinds.WITHDRAWAL


def _page_of(row: CollateralDeposit) -> str:
    if row.request_id:
        return f"/requests/{row.request_id}/"
    return f"/collateral/movements/?movement={row.pk}"
