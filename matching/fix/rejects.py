"""A refusal, in the message and with the reason that the standard gives it."""

from enum import IntEnum
from uuid import uuid4

from core.refusals import Refusal
from matching import wire
from matching.desk.messages import TOO_MANY
from matching.fix.messages import Message, Values
from matching.fix.tags import ExecType, OrdStatus, Tag, Type
from matching.fix.terms import UNSUPPORTED

NO_ORDER = "NONE"
STALE = "stale"
ORDER_ENDED = "order_ended"
_OTHER = 99
_NOT_OPEN = "market_pre_open market_halted market_closed market_down"


class Fault(IntEnum):
    TAG_MISSING = 1
    OUT_OF_RANGE = 5


class Business(IntEnum):
    OTHER = 0
    UNSUPPORTED_TYPE = 3
    NOT_AVAILABLE = 4
    FIELD_MISSING = 5
    NOT_AUTHORISED = 6


def _by_code(reasons: dict[int, str]) -> dict[str, int]:
    return {code: reason for reason, codes in reasons.items() for code in codes.split()}


_ORDER_REASONS = _by_code(
    {
        1: "unknown_instrument instrument_differs",
        2: _NOT_OPEN,
        3: "max_order_size order_volume order_turnover open_volume open_turnover "
        "better_than_opposite worse_than_same member_blocked reduce_only uncovers_spread "
        "margin_limit clearer_collateral clearer_limit",
        4: wire.TOO_LATE,
        5: "unknown_order",
        6: wire.ID_REUSED,
        8: STALE,
        11: f"{UNSUPPORTED} invalid_type invalid_validity invalid_display",
        13: "invalid_quantity",
        15: "account_not_allowed",
    }
)
_CANCEL_REASONS = _by_code({0: ORDER_ENDED, 1: "unknown_order", 2: _NOT_OPEN, 6: wire.ID_REUSED})
_MASS_CANCEL_REASONS = _by_code({0: UNSUPPORTED, 1: "unknown_instrument"})
_QUOTE_REASONS = _by_code(
    {
        1: "unknown_instrument instrument_differs",
        2: _NOT_OPEN,
        3: TOO_MANY,
        5: "off_tick invalid_price",
        6: "forbidden",
    }
)


def in_words(refusal: Refusal) -> str:
    return f"{refusal.code}: {refusal.message}"


def session(request: Message, fault: Fault, tag: Tag, text: str) -> Message:
    """For what the standard rejects and QuickFIX lets pass."""
    values = {
        Tag.RefSeqNum: request.number,
        Tag.RefTagID: tag,
        Tag.RefMsgType: request.type,
        Tag.SessionRejectReason: fault,
        Tag.Text: text,
    }
    return Message.of(Type.Reject, values)


def business(request: Message, reason: Business, text: str) -> Message:
    values = {
        Tag.RefSeqNum: request.number,
        Tag.RefMsgType: request.type,
        Tag.BusinessRejectRefID: request.get(Tag.ClOrdID) or request.get(Tag.QuoteReqID),
        Tag.BusinessRejectReason: reason,
        Tag.Text: text,
    }
    return Message.of(Type.BusinessMessageReject, values)


def no_order(request: Message) -> dict[Tag, object]:
    """What an ExecutionReport says where there is no order to report on."""
    return {
        Tag.OrderID: NO_ORDER,
        Tag.OrdStatus: OrdStatus.Rejected,
        Tag.Account: request.get(Tag.Account),
        Tag.Symbol: request.get(Tag.Symbol) or "[N/A]",
        Tag.Side: request.get(Tag.Side) or "7",  # Undisclosed.
        Tag.OrderQty: request.get(Tag.OrderQty),
        Tag.LeavesQty: 0,
        Tag.CumQty: 0,
        Tag.AvgPx: 0,
    }


def order(request: Message, refusal: Refusal, existing: Values | None = None) -> Message:
    """A duplicate's reject shows the order that has the ID, which it must not seem to end."""
    values = {
        Tag.ExecID: f"R{uuid4().hex}",
        Tag.ExecType: ExecType.Rejected,
        Tag.ClOrdID: request.get(Tag.ClOrdID),
        Tag.OrdRejReason: _ORDER_REASONS.get(refusal.code, _OTHER),
        Tag.Text: in_words(refusal),
    }
    return Message.of(Type.ExecutionReport, {**(existing or no_order(request)), **values})


def change(request: Message, refusal: Refusal, existing: Values | None) -> Message:
    existing = existing or no_order(request)
    values = {
        Tag.OrderID: existing[Tag.OrderID],
        Tag.ClOrdID: request.get(Tag.ClOrdID),
        Tag.OrigClOrdID: request.get(Tag.OrigClOrdID),
        Tag.OrdStatus: existing[Tag.OrdStatus],
        Tag.CxlRejResponseTo: 1 if request.type == Type.OrderCancelRequest else 2,
        Tag.CxlRejReason: _CANCEL_REASONS.get(refusal.code, _OTHER),
        Tag.Text: in_words(refusal),
    }
    return Message.of(Type.OrderCancelReject, values)


def mass_cancel(request: Message, refusal: Refusal) -> Message:
    reason = _MASS_CANCEL_REASONS.get(refusal.code)
    values = {
        Tag.ClOrdID: request.get(Tag.ClOrdID),
        Tag.OrderID: f"R{uuid4().hex}",
        Tag.MassCancelRequestType: request.get(Tag.MassCancelRequestType),
        Tag.MassCancelResponse: 0,
        # The field is one character, so engines that validate it turn down its own "other", 99.
        Tag.MassCancelRejectReason: reason,
        Tag.Text: in_words(refusal),
    }
    return Message.of(Type.OrderMassCancelReport, values)


def quote_request(request: Message, refusal: Refusal) -> Message:
    values = {
        Tag.QuoteReqID: request.get(Tag.QuoteReqID),
        Tag.QuoteRequestRejectReason: _QUOTE_REASONS.get(refusal.code, _OTHER),
        Tag.NoRelatedSym: 1,
        Tag.Symbol: request.get(Tag.Symbol),
        Tag.Text: in_words(refusal),
    }
    return Message.of(Type.QuoteRequestReject, values)
