"""Invoices in USD, in the ledger. Hold the book's lock.

Members pay each other directly unless staff have the house collect an instrument's invoices. Then
takers are asked to pay first, and each deliverer is paid once its delivery is done.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import QuerySet, Sum

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from contracts.models import Instrument
from core.audit_log import Stamp
from core.clock import dubai_date, dubai_moment
from core.money import USD
from core.refusals import Refusal
from margin.collateral.calls import USUAL_NOTICE
from margin.collateral.dues import obstacles_to_paying, open_due, pay_due
from margin.collateral.holdings import book_day
from margin.collateral.models import Due, DueKind
from margin.collateral.nightly import DUE_AT
from margin.collateral.valuation import ZERO
from margin.models import Delivery, DeliveryDone
from members.models import Member
from settlement.deliveries.models import Invoice
from settlement.deliveries.reading import Notice, describe, is_collected, with_names

# The code of the house's ledger account, and the purpose of each pool's.
DELIVERIES = "deliveries"


class Side(NamedTuple):
    """The takers or the deliverers of one pool."""

    clearer_code: str
    category: str
    takes: bool

    @classmethod
    def of(cls, notice: Notice) -> "Side":
        return cls(notice.clearer_code, vars(notice.delivery)["category"], notice.takes)


def record_direct(done: Iterable[Notice], stamp: Stamp) -> None:
    """The invoice, and its payment between the members, which leaves the house's bank alone."""
    for each in done:
        if each.currency == USD and each.invoice_amount:
            row = _invoice(each.delivery.instrument, Side.of(each), each.signed_invoice, stamp)
            row.paid_directly = each.done
            _post_direct(row)


def undo_direct(done: DeliveryDone, stamp: Stamp) -> None:
    for old in done.invoices.all():
        side = Side(old.clearing_member.code, old.category, old.takes)
        row = _invoice(old.instrument, side, -old.amount_usd, stamp)
        row.paid_directly = done
        _post_direct(row)


def bring_in_line(instrument: Instrument, stamp: Stamp) -> None:
    """Invoice each side for the gap between its deliveries as they stand and what it has been."""
    gaps: dict[Side, Decimal] = defaultdict(lambda: ZERO)
    sums = _collected(instrument).values_list("clearing_member__code", "category", "takes")
    for code, category, takes, total in sums.annotate(Sum("amount_usd")):
        gaps[Side(code, category, takes)] -= total
    due_on = dubai_date(stamp.at)
    for each in _notices(instrument) if is_collected(instrument) else ():
        due_on = each.due_on
        if each.takes or each.done:
            gaps[Side.of(each)] += each.signed_invoice
    for side, usd in sorted(gaps.items()):
        if usd:
            _collect(_invoice(instrument, side, usd, stamp), side, due_on, stamp)


def check_paid(instrument: Instrument, sides: Iterable[Side]) -> None:
    """Call it once they are marked done: no goods go to a taker that has not paid for them."""
    awaited: dict[Side, Decimal] = defaultdict(lambda: ZERO)
    for each in _notices(instrument):
        if not each.done:
            awaited[Side.of(each)] += max(each.invoice_amount, ZERO)
    for side in sorted(each for each in sides if each.takes):
        unpaid = list(_dues(instrument, side).incoming())
        if (short := sum((due.outstanding_usd for due in unpaid), ZERO) - awaited[side]) > 0:
            message = (
                f"{side.clearer_code} {side.category} has to pay {short:,f} USD more on "
                f"{unpaid[0]} before it takes these lots."
            )
            raise Refusal("invoice_unpaid", message)


def dues_of(notice: Notice) -> QuerySet[Due]:
    """Every one that the house has opened for this side of the delivery's pool."""
    invoices = _of_side(notice.delivery.instrument, Side.of(notice))
    return Due.objects.filter(pk__in=invoices.values("due")).order_by("id")


def _notices(instrument: Instrument) -> Iterable[Notice]:
    return describe(with_names(Delivery.objects.unreplaced().filter(instrument=instrument)))


def _collected(instrument: Instrument) -> QuerySet[Invoice]:
    return Invoice.objects.filter(instrument=instrument, paid_directly=None)


def _of_side(instrument: Instrument, side: Side) -> QuerySet[Invoice]:
    return _collected(instrument).filter(
        clearing_member__code=side.clearer_code, category=side.category, takes=side.takes
    )


def _dues(instrument: Instrument, side: Side) -> Any:
    invoices = _of_side(instrument, side)
    return Due.objects.outstanding().filter(pk__in=invoices.values("due")).order_by("id")


def _invoice(instrument: Instrument, side: Side, usd: Decimal, stamp: Stamp) -> Invoice:
    return Invoice(
        day=book_day(stamp.at),
        instrument=instrument,
        clearing_member=Member.objects.get(code=side.clearer_code),
        category=side.category,
        takes=side.takes,
        amount_usd=usd,
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )


def _collect(invoice: Invoice, side: Side, due_on: date, stamp: Stamp) -> None:
    """First take it off what is still to be paid the other way, and open a due for the rest."""
    is_credit, left = invoice.amount_usd > 0, abs(invoice.amount_usd)
    unpaid = _dues(invoice.instrument, side)
    for due in unpaid.incoming() if is_credit else unpaid.outgoing():
        if left and (is_credit or not obstacles_to_paying(due, stamp.at)):
            part = min(left, due.outstanding_usd)
            house = ledger.house_account(DELIVERIES)
            pay_due(due=due, amount_usd=part, reference="Credit note", through=house, stamp=stamp)
            left -= part
    if left:
        invoice.due = open_due(
            kind=DueKind.DELIVERY_OUT if is_credit else DueKind.DELIVERY_IN,
            member=invoice.clearing_member,
            category=invoice.category,
            amount_usd=left,
            due_at=_deadline(due_on, stamp.at, is_credit=is_credit),
            settles_in=_account_of(invoice),
            reason=f"Invoice for delivery in {invoice.instrument}",
            link=_path(invoice),
            stamp=stamp,
        )
    invoice.save()
    _post(invoice, "invoice", left.copy_sign(invoice.amount_usd), "Invoice")


def _post_direct(invoice: Invoice) -> None:
    invoice.save()
    is_undoing = invoice.paid_directly and hasattr(invoice.paid_directly, "reopening")
    undone = "Reopened: " if is_undoing else ""
    _post(invoice, "invoice", invoice.amount_usd, f"{undone}Invoice")
    _post(invoice, "paid", -invoice.amount_usd, f"{undone}Paid between the members")


def _post(invoice: Invoice, what: str, usd: Decimal, words: str) -> None:
    ledger.post_entry(
        key=f"delivery {what} {invoice.pk}",
        kind=JournalEntry.Kind.DELIVERY,
        day=None,
        value_date=invoice.day,
        amounts={_account_of(invoice): usd, ledger.house_account(DELIVERIES): -usd},
        cause=f"{words} for delivery in {invoice.instrument}",
        link=_path(invoice),
    )


def _account_of(invoice: Invoice) -> LedgerAccount:
    return ledger.member_account(invoice.clearing_member, DELIVERIES, invoice.category)


def _path(invoice: Invoice) -> str:
    return f"/deliveries/?instrument={invoice.instrument}&member={invoice.clearing_member}"


def _deadline(due_on: date, now: datetime, *, is_credit: bool) -> datetime:
    at = settings.NOVATE_PAY_OUT_TIME if is_credit else settings.NOVATE_PAY_IN_TIME
    return max(dubai_moment(due_on, at or DUE_AT), now + USUAL_NOTICE)
