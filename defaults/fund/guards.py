"""What keeps a contribution from leaving when it is needed, or from going below zero."""

from collections.abc import Iterator
from datetime import datetime

from accounts import ledger
from accounts.models import CollateralDeposit
from core.audit_log import Stamp
from defaults.fund import contributions
from defaults.fund.reading import FUND_DUES, is_in_default, paid_balances
from defaults.waterfall import ZERO
from margin.collateral import release
from margin.collateral.dues import open_due
from margin.collateral.models import Due, DueKind, Payment
from members.models import Member


def repayment_waits(due: Due, now: datetime) -> Iterator[str]:
    if due.kind != DueKind.FUND_REPAYMENT:
        return
    member = due.clearing_member
    # A default freezes all of that member's pay-outs, and says so itself.
    if not is_in_default(member):
        yield from release.obstacles(member, "", now)
        if Member.objects.filter(type=Member.Type.CLEARING, status=Member.Status.IN_DEFAULT):
            yield "A default is open, and its waterfall may need the fund."
    if (held := paid_balances().get(member, ZERO)) < due.outstanding_usd:
        yield f"{member} has only {held:,f} USD in the default fund."


def owe_what_is_gone(row: Payment | CollateralDeposit, stamp: Stamp) -> None:
    """A contribution has gone back, or never came, after the fund had used or repaid some of it.

    That part is a debt and no longer a call, so that a waterfall meets it if the member fails.
    """
    if not (isinstance(row, Payment) and row.reverses_id and row.due.kind in FUND_DUES):
        return
    call, member = row.due, row.due.clearing_member
    if (gone := -paid_balances().get(member, ZERO)) <= 0:
        return
    debt = ledger.member_account(member, "default debt", call.category)
    reason = f"The payment of {call} is reversed, and {gone:,f} USD of it had left the fund."
    key = f"fund debt {row.pk}"
    contributions.restore(amounts={member: gone}, source=debt, key=key, reason=reason, stamp=stamp)
    if not call.cancelled_at:
        contributions.release(amounts={member: gone}, reason=reason, stamp=stamp)
    open_due(
        kind=DueKind.DEFAULT_IN,
        member=member,
        amount_usd=gone,
        due_at=max(call.due_at, stamp.at),
        settles_in=debt,
        reason=reason,
        link=call.get_absolute_url(),
        stamp=stamp,
    )
