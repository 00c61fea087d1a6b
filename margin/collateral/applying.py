"""Paying a due from the USD cash that its pool has lodged."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.calls import CASH_PART, tell_member
from margin.collateral.checks import checked_reason
from margin.collateral.dues import pay_from_collateral
from margin.collateral.models import CALLS, Due, DueKind, Payment
from margin.collateral.standing import Standing, read_standing
from margin.collateral.valuation import ZERO
from members.models import Member, User


def apply_collateral(
    *, due: Due, amount_usd: Decimal, reason: str, user: User, now: datetime
) -> Payment:
    """For money that was lodged but meant for the due, or a pay-in that is left unpaid."""
    user.require(Permission.APPROVE_COLLATERAL)
    reason = checked_reason(reason)
    with changing_book():
        member = Member.objects.get(pk=due.clearing_member_id)
        if member.status == Member.Status.IN_DEFAULT:
            message = f"{member} is in default. Its collateral is applied in its default case."
            raise Refusal("member_in_default", message)
        before = read_standing(member, due.category, now=now)
        most = _free_for_a_call(due, before) if due.is_call else None
        payment = pay_from_collateral(
            due=due, amount_usd=amount_usd, reason=reason, stamp=user.stamp(now)
        )
        if most is not None and payment.amount_usd > most:
            message = f"Only {most:,f} USD has been lodged since the call, or is no longer needed."
            raise Refusal("counted_already", message, field="amount_usd")
        # Paying a pay-in lowers the requirement by as much. Any other due takes cover away.
        if not due.is_call and due.kind != DueKind.PAY_IN:
            after = read_standing(member, due.category, now=now)
            if after.shortfall:
                message = f"That would leave {after} short by {after.shortfall:,f} USD."
                raise Refusal("shortfall", message, field="amount_usd")
        text = f"{payment.amount_usd:,f} USD of {due.category} collateral is applied to {due}."
        tell_member(due, f"{text} {reason}", now)
    return payment


def _free_for_a_call(call: Due, standing: Standing) -> Decimal:
    """The cash that the call counted when it was issued cannot also meet it."""
    no_longer_needed = standing.called - standing.after_pay_ins.shortfall
    cash_then = -sum(Decimal(w["amount_usd"]) for w in call.workings if w["part"] == CASH_PART)
    paid_since = Payment.objects.filter(
        due__clearing_member=call.clearing_member_id,
        due__category=call.category,
        due__kind__in=CALLS,
        recorded_at__gte=call.issued_at,
    ).aggregate(usd=Sum("amount_usd", default=ZERO))["usd"]
    return max(ZERO, no_longer_needed, standing.cover.cash - cash_then - paid_since)
