"""Each step of a default takes two people of the risk staff, whatever the control."""

from collections.abc import Callable
from typing import Any

from core.controlled import Arguments, Controlled
from core.permissions import Permission
from defaults.cases import applying, auctions, closing, declaring, losses, market, receipts
from defaults.cases.acting import Done

_LABELS = {
    "case": "Default",
    "member": "Clearing member",
    "minutes": "Minutes to bid, from approval",
    "beyond_limits": "Even beyond the bidder's limits",
    "amount_usd": "Amount, USD",
    "proceeds_usd": "Proceeds, USD",
}


def _links(asked: Arguments) -> list[tuple[str, str]]:
    subjects = [asked[name] for name in ("case", "auction") if name in asked]
    subjects += [asked[name].case for name in ("auction", "receipt") if name in asked]
    return [(str(each), each.get_absolute_url()) for each in subjects]


def _step(code: str, title: str, service: Callable[..., Done], **terms: Any) -> Controlled[Done]:
    terms = {"always": True, "labels": _LABELS, "links": _links, **terms}
    return Controlled(f"default_{code}", title, service, Permission.MANAGE_RISK, **terms)


DECLARE = _step("declare", "Declaration of default", declaring.declare)
WITHDRAW = _step("withdraw", "Withdrawal of a default", declaring.withdraw)
APPLY_COLLATERAL = _step(
    "collateral",
    "Application of a defaulter's collateral",
    applying.apply_collateral,
    summary="{case}, {category}",
)
CLOSE_OUT = _step("close_out", "Close-out in the market", market.close_out, is_slow=True)
OPEN_AUCTION = _step(
    "auction", "Opening of an auction", auctions.open_auction, summary="{case}, {category}"
)
AWARD = _step("award", "Award of an auction", auctions.award, summary="{auction}")
CANCEL_AUCTION = _step("cancel_auction", "Cancelling of an auction", auctions.cancel)
SELL = _step(
    "sale",
    "Sale of a defaulter's collateral",
    receipts.sell_collateral,
    summary="{case}: {amount} {asset} for {proceeds_usd} USD",
)
APPLY = _step("waterfall", "Application of the waterfall", losses.apply_waterfall)
REFILL = _step("refill", "Refill of the default fund", closing.call_refill)
CLOSE = _step("close", "Closing of a default", closing.close_case)
REOPEN = _step("reopen", "Reopening of a default", closing.reopen)
RECOVER = _step(
    "recovery",
    "Recovery from a defaulter",
    receipts.record_recovery,
    summary="{case}: {amount_usd} USD",
)
UNDO_RECEIPT = _step("undo_receipt", "Undoing of a sale or recovery", receipts.undo_receipt)
