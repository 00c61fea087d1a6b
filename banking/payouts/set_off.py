"""Setting what the house owes a clearing member against what that member owes the house."""

from collections.abc import Iterator
from decimal import Decimal

from accounts.models import Category
from banking.payouts.models import FileItem, SetOff
from banking.payouts.progress import progress_of
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from margin.collateral import dues
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.models import Due, DueQuerySet


def set_off(
    *, pay_out: Due, pay_in: Due, amount_usd: Decimal | None = None, stamp: Stamp
) -> SetOff:
    """As much as can be, unless an amount is given. It is how an overdue member is caught up."""
    with changing_book():
        pay_out.refresh_from_db()
        pay_in.refresh_from_db()
        _check_pair(pay_out, pay_in)
        if obstacles := dues.obstacles_to_paying(pay_out, stamp.at):
            raise Refusal("cannot_set_off", " ".join(obstacles), field="pay_out")
        most = most_of(pay_out, pay_in)
        amount = most if amount_usd is None else checked_amount(amount_usd, field="amount_usd")
        if amount > most:
            message = f"At most {most:,f} USD of these two can be set off."
            raise Refusal("overpayment", message, field="amount_usd")
        paid_out, paid_in = dues.set_off(
            pay_out=pay_out, pay_in=pay_in, amount_usd=amount, stamp=stamp
        )
        return SetOff.objects.create(paid_out=paid_out, paid_in=paid_in)


def undo_set_off(*, set_off: SetOff, reason: str, stamp: Stamp) -> None:
    reason = checked_reason(reason)
    with changing_book():
        fresh = SetOff.objects.with_dues().get(pk=set_off.pk)
        if fresh.undoing:
            raise Refusal("already_reversed", f"{fresh} is undone already.")
        dues.undo_payment(payment=fresh.paid_out, reason=reason, stamp=stamp)


def most_of(pay_out: Due, pay_in: Due) -> Decimal:
    return min(pay_out.outstanding_usd, pay_in.outstanding_usd)


def may_meet(pay_out: Due, pay_in: Due) -> bool:
    """Clients' money meets only its own category's debt. The member's own meets any."""
    return pay_out.category in (pay_in.category, Category.HOUSE)


def due_with_reference(reference: str, field: str) -> Due:
    if due := Due.objects.filter(reference=reference).first():
        return due
    raise Refusal("unknown_due", f"Nothing has the reference {reference}.", field=field)


def possible_pairs(visible: DueQuerySet) -> Iterator[tuple[Due, Due]]:
    """The debt that is due first leads."""
    unpaid = visible.outstanding().select_related("clearing_member").order_by("due_at", "id")
    filed = progress_of(FileItem.objects.filter(due__in=unpaid, next_item=None))
    released = [each.item.due_id for each in filed if each.is_released and each.item.due_id]
    owed: dict[int, list[Due]] = {}
    for due in unpaid.outgoing().exclude(pk__in=released):
        owed.setdefault(due.clearing_member_id, []).append(due)
    for pay_in in unpaid.incoming():
        for pay_out in owed.get(pay_in.clearing_member_id, ()):
            if may_meet(pay_out, pay_in):
                yield pay_out, pay_in


def _check_pair(pay_out: Due, pay_in: Due) -> None:
    if not pay_out.is_outgoing:
        raise Refusal("not_a_pay_out", f"{pay_out} is not owed to a member.", field="pay_out")
    if pay_in.is_outgoing:
        raise Refusal("not_a_pay_in", f"{pay_in} is not owed by a member.", field="pay_in")
    if pay_out.clearing_member_id != pay_in.clearing_member_id:
        message = f"{pay_out} and {pay_in} are of different clearing members."
        raise Refusal("other_member", message, field="pay_in")
    if not may_meet(pay_out, pay_in):
        message = (
            f"{pay_out} is {pay_out.category} clients' money, which cannot meet a debt "
            f"of the {pay_in.category} category."
        )
        raise Refusal("clients_money", message, field="pay_out")
    for field, due in (("pay_out", pay_out), ("pay_in", pay_in)):
        if not due.outstanding_usd:
            raise Refusal("nothing_left", f"Nothing is left to pay on {due}.", field=field)
