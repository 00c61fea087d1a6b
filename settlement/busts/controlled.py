"""Staff's steps in a bust that set its price or its fee, and so can take a second person."""

from datetime import datetime

from contracts.days import current_day
from core.controlled import Arguments, Controlled
from core.permissions import Permission
from matching.market_time import market_time
from members.models import User
from settlement.busts import asking, deciding, fees, ranges


def _received_now(form: Arguments, user: User, now: datetime) -> Arguments:
    """The wait for a second person does not use up the member's 30 minutes."""
    return {"received_at": form.get("received_at") or market_time(now)}


_DECIDING = Permission.MANAGE_MARKET

# Lodging it charges the fee.
REQUEST_BUST = Controlled(
    "paper_bust",
    "Bust request on paper",
    asking.request_bust,
    Permission.LODGE_FORMS,
    summary="{member} asks to bust {trade_ids}",
    day=lambda form: current_day(),
    holds_run=True,
    pinned=_received_now,
    labels={"trade_ids": "Trades"},
)
SET_REFERENCE = Controlled(
    "bust_reference",
    "Reference price of a bust",
    deciding.set_reference,
    _DECIDING,
    summary="{bust} in {instrument}",
)
INCLUDE_OTHER_LEG = Controlled(
    "bust_other_leg",
    "Other leg of a bust",
    deciding.include_other_leg,
    _DECIDING,
    summary="{bust}, beside {trade_id}",
)
VERIFY = Controlled("bust_verification", "Verification of a bust", deciding.verify, _DECIDING)
REJECT = Controlled("bust_rejection", "Rejection of a bust", deciding.reject, _DECIDING)
WAIVE_FEE = Controlled("bust_fee_waiver", "Waiver of a bust's fee", fees.waive_fee, _DECIDING)
SET_RANGE = Controlled("bust_range", "Bust range", ranges.set_range, _DECIDING, summary="{name}")
