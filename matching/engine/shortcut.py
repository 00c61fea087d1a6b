"""Names that an earlier release offered. The engine calls none: it has one way for every order."""

from matching.engine.commands import Cancel, NewOrder
from matching.engine.events import Event
from matching.engine.market import Market
from matching.engine.orders import enter_order


def enter_and_clear_desk(market: Market, request: NewOrder) -> None:
    enter_order(market, request)


def enter_quickly(market: Market, request: NewOrder) -> list[Event] | None:
    """None tells the caller to take the full way."""
    return None


def cancel_quickly(market: Market, command: Cancel) -> list[Event] | None:
    return None
