"""The ExecutionReports for order events, executions and busts."""

from dataclasses import dataclass
from datetime import datetime

from accounts.models import Account
from clearing.models import BustedTrade, Trade
from matching.engine import words
from matching.fix import series
from matching.fix.history import History, last_events
from matching.fix.messages import Message, Values
from matching.fix.tags import ExecType, OrdStatus, Tag, Type
from matching.fix.terms import SIDES
from matching.models import OrderEvent

Kind = OrderEvent.Kind

_OUTRIGHT, _LEG, _SPREAD = 1, 2, 3
_ADDED, _REMOVED = 1, 2
_REPRICED, _BY_THE_MARKET, _OTHER = 3, 8, 99
_GONE = {Tag.OrdStatus: OrdStatus.Canceled, Tag.CumQty: 0, Tag.AvgPx: 0}
_CHANGES: dict[str, Values] = {
    Kind.ACCEPTED: {Tag.ExecType: ExecType.New},
    Kind.AMENDED: {
        Tag.ExecType: ExecType.Restated,
        Tag.ExecRestatementReason: _OTHER,
        Tag.Text: "amended",
    },
    Kind.TRIGGERED: {
        Tag.ExecType: ExecType.Restated,
        Tag.ExecRestatementReason: _BY_THE_MARKET,
        Tag.Text: "triggered",
    },
    Kind.PRICED: {
        Tag.ExecType: ExecType.Restated,
        Tag.ExecRestatementReason: _REPRICED,
        Tag.Text: "priced",
    },
    Kind.CANCELLED: {Tag.ExecType: ExecType.Canceled},
    Kind.EXPIRED: {Tag.ExecType: ExecType.Expired},
}


@dataclass(frozen=True)
class Execution:
    """Lots of a trade that came to an account or left it, by an order's fill or otherwise."""

    id: str
    trade: Trade
    account: Account
    side: int
    lots: int
    at: datetime
    fill: OrderEvent | None = None
    text: str = ""

    @classmethod
    def of_fill(cls, fill: OrderEvent) -> "Execution":
        trade, side = fill.trade, fill.side
        assert trade is not None
        assert side is not None
        return cls(side_id(trade, side), trade, fill.order.account, side, trade.lots, fill.at, fill)


def side_id(trade: Trade, side: int) -> str:
    """The same on the trader's connection and on a drop copy."""
    return f"T{trade.pk}{'B' if side == words.BUY else 'S'}"


def of_event(event: OrderEvent, history: History) -> list[Message]:
    """The fill of a spread comes first, and then its near and its far leg."""
    order = history.order_after(event) | {Tag.ExecID: f"E{event.pk}"}
    if event.trade is None:
        change = _CHANGES[event.kind]
        if history.is_replace(event):
            change = {Tag.ExecType: ExecType.Replaced}
        elif event.reason:
            order[Tag.Text] = f"{event.reason}: {event.reason_text}"
        order[Tag.OrigClOrdID] = history.replaced_name(event)
        return [Message.of(Type.ExecutionReport, order, change)]
    execution = Execution.of_fill(event)
    report = Message.of(Type.ExecutionReport, _of_fill(execution, order))
    if event.trade.instrument_id != event.order.instrument.near_id:
        return [report]
    legs = [_leg(execution), _leg(Execution.of_fill(history.far_leg(event)))]
    spread = {
        Tag.SecondaryOrderID: _match_id(event),
        Tag.ExecType: ExecType.Trade,
        Tag.LastQty: event.lots,
        Tag.LastPx: event.spread_price,
        Tag.TradeDate: event.trade.day,
        Tag.MultiLegReportingType: _SPREAD,
        Tag.NoLegs: len(legs),
    }
    return [Message.of(Type.ExecutionReport, order | spread, *legs), report]


def of_execution(execution: Execution, history: History) -> dict[Tag, object]:
    fill = execution.fill
    return _of_fill(execution, history.order_after(fill)) if fill else _values(execution, None)


def chain_of(bust: BustedTrade) -> list[BustedTrade]:
    """It, after the corrections that led to its trade. The first names the trade as executed."""
    chain = [bust]
    while earlier := BustedTrade.objects.filter(new_trade=chain[0].trade_id).first():
        chain.insert(0, earlier)
    return chain


def of_bust(chain: list[BustedTrade], execution: Execution, *, event_id: int) -> dict[Tag, object]:
    """It shows the order as it is after `event_id`, which is as the client last saw it."""
    bust, price = chain[-1], chain[-1].price
    if execution.fill:
        (last,) = last_events([execution.fill.order], through=event_id)
        values = _values(execution, History([last], bust_id=bust.pk).order_after(last))
    elif price is None:
        values = _values(execution, None) | _GONE
    else:
        values = _values(execution, None) | {Tag.AvgPx: price}
    was_corrected = execution.trade.pk != bust.trade_id
    return values | {
        Tag.ExecID: f"{execution.id}-{bust.pk}",
        Tag.ExecRefID: f"{execution.id}-{chain[-2].pk}" if was_corrected else execution.id,
        Tag.ExecType: ExecType.TradeCancel if price is None else ExecType.TradeCorrect,
        Tag.LastPx: bust.trade.price if price is None else price,
        Tag.SecondaryExecID: (bust.new_trade or bust.trade).reference,
        Tag.TransactTime: bust.at,
    }


def of_unloading(execution: Execution, correction: BustedTrade | None) -> dict[Tag, object]:
    """Only a file's trades are unloaded, so it has no order."""
    cancel = {
        Tag.ExecID: f"{execution.id}-U",
        Tag.ExecRefID: f"{execution.id}-{correction.pk}" if correction else execution.id,
        Tag.LastPx: correction.price if correction else execution.trade.price,
        Tag.ExecType: ExecType.TradeCancel,
        Tag.Text: "unloaded",
    }
    return _values(execution, None) | _GONE | cancel


def _of_fill(execution: Execution, order: dict[Tag, object]) -> dict[Tag, object]:
    values, fill = _values(execution, order), execution.fill
    if fill and execution.trade.kind != Trade.Kind.MOC:
        values[Tag.LastLiquidityInd] = _REMOVED if fill.is_aggressor else _ADDED
    return values


def _match_id(leg: OrderEvent) -> str:
    """The same for both legs of one fill of a spread order, and for no other."""
    return f"S{leg.order_id}-{leg.filled_lots}"


def _leg(execution: Execution) -> Values:
    return {
        Tag.LegSymbol: execution.trade.instrument.name,
        Tag.LegSide: SIDES[execution.side],
        Tag.LegRefID: execution.id,
        Tag.LegLastPx: execution.trade.price,
    }


def _values(execution: Execution, order: dict[Tag, object] | None) -> dict[Tag, object]:
    trade, fill = execution.trade, execution.fill
    is_leg = fill is not None and fill.order.instrument.is_spread
    if order is None:
        order = {
            Tag.OrderID: execution.id,
            Tag.OrdStatus: OrdStatus.Filled,
            Tag.OrderQty: execution.lots,
            Tag.LeavesQty: 0,
            Tag.CumQty: execution.lots,
            Tag.AvgPx: trade.price,
        }
    return order | {
        Tag.ExecID: execution.id,
        Tag.ExecType: ExecType.Trade,
        Tag.SecondaryExecID: trade.reference,
        Tag.Account: execution.account.code,
        Tag.Symbol: trade.instrument.name,
        **series.fields_of(trade.instrument.name),
        Tag.Side: SIDES[execution.side],
        Tag.LastQty: execution.lots,
        Tag.LastPx: trade.price,
        Tag.TradeDate: trade.day,
        Tag.TransactTime: execution.at,
        Tag.MultiLegReportingType: _LEG if is_leg else _OUTRIGHT,
        Tag.SecondaryOrderID: _match_id(fill) if fill and is_leg else None,
        Tag.Text: execution.text,
    }
