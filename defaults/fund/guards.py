"""What keeps a contribution from leaving when it is needed, or from going below zero."""

from collections.abc import Iterator
from datetime import datetime

from accounts.models import CollateralDeposit
from core.audit_log import Stamp
from core.refusals import Refusal
from defaults.fund.reading import FUND_DUES, is_in_default, paid_balances
from defaults.waterfall import ZERO
from margin.collateral import release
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


def check_still_held(row: Payment | CollateralDeposit, stamp: Stamp) -> None:
    """A contribution that a default has used cannot be taken back as a mistake."""
    if not (isinstance(row, Payment) and row.reverses_id and row.due.kind in FUND_DUES):
        return
    if (left := paid_balances().get(row.due.clearing_member, ZERO)) < 0:
        raise Refusal("not_held", f"{-left:,f} USD of it is no longer in the default fund.")
