"""What some accounts hold at this moment of the open day, kept up as a plan moves lots about."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet, Sum

from clearing.models import BustedTrade, Move, Movement, Position, Trade
from contracts.days import settled_through
from contracts.models import BusinessDay

BUY, SELL = 1, -1


def sign(lots: int) -> int:
    return (lots > 0) - (lots < 0)


def net_lots(account_ids: Iterable[int], day: date) -> Counter[tuple[int, int]]:
    """By account and instrument: the last settled position, and what has moved up to the day."""
    account_ids, last_settled = list(account_ids), settled_through() or date.min
    moved = Movement.objects.filter(account__in=account_ids, day__in=_open_days(last_settled, day))
    lots = _opening_lots(account_ids, last_settled)
    lots.update(_summed(moved, "account"))
    return lots


class Holdings:
    """`net` and `carried` are by account and instrument. Trades are read when asked for."""

    def __init__(self, account_ids: Iterable[int], day: date) -> None:
        self._account_ids, self._day = set(account_ids), day
        self.net = net_lots(self._account_ids, day)
        self.carried = _opening_lots(self._account_ids, settled_through() or date.min)
        transfers = Move.objects.filter(day=day, trade=None)
        self.carried.update(
            _summed(transfers.filter(destination__in=self._account_ids), "destination")
        )
        self.carried.subtract(_summed(transfers.filter(source__in=self._account_ids), "source"))
        repaired = Movement.objects.filter(day=day, cause=Movement.Cause.REPAIR)
        self.carried.update(_summed(repaired.filter(account__in=self._account_ids), "account"))
        self.trades: dict[int, Trade] = {}
        # By trade, the lots of each (account, side).
        self.sides: dict[int, Counter[tuple[int, int]]] = {}

    def read_trades(self, trades: QuerySet[Trade]) -> None:
        new = {trade.pk: trade for trade in trades if trade.pk not in self.trades}
        self.trades |= new
        for trade in new.values():
            self.sides[trade.pk] = Counter(
                {(trade.buy_account_id, BUY): trade.lots, (trade.sell_account_id, SELL): trade.lots}
            )
        for move in Move.objects.filter(trade__in=list(new)):
            self._move_side(move)

    def read_trades_of(self, account_id: int) -> None:
        moved = Movement.objects.filter(day=self._day, account=account_id).exclude(trade=None)
        trades = Trade.objects.standing().filter(day=self._day, pk__in=moved.values("trade"))
        # A trade and its reversal on one day cancel out in every account, and stay where they are.
        busts = BustedTrade.objects.filter(trade__day=self._day).values_list("trade", "reversal")
        self.read_trades(trades.exclude(pk__in=[pk for pair in busts for pk in pair]))

    def movable(self, account_id: int, instrument_id: int, side: int) -> int:
        """The lots on that side that are both carried and still held."""
        key = account_id, instrument_id
        return max(0, min(side * self.carried[key], side * self.net[key]))

    def apply(self, move: Move) -> None:
        for account_id, lots in ((move.source_id, -move.lots), (move.destination_id, move.lots)):
            self.net[account_id, move.instrument_id] += lots
            if move.trade_id is None:
                self.carried[account_id, move.instrument_id] += lots
        self._move_side(move)

    def _move_side(self, move: Move) -> None:
        if move.trade_id is not None:
            holders, side = self.sides[move.trade_id], sign(move.lots)
            holders[move.source_id, side] -= abs(move.lots)
            holders[move.destination_id, side] += abs(move.lots)


def _open_days(last_settled: date, day: date) -> list[date]:
    # Named one by one, so that the index on day and account can be searched for each.
    days = BusinessDay.objects.filter(date__gt=last_settled, date__lte=day)
    return list(days.values_list("date", flat=True))


def _opening_lots(account_ids: Iterable[int], last_settled: date) -> Counter[tuple[int, int]]:
    held = Position.objects.filter(day=last_settled, account__in=account_ids).exclude(lots=0)
    return Counter(
        {(a, i): lots for a, i, lots in held.values_list("account", "instrument", "lots")}
    )


def _summed(rows: QuerySet, account_field: str) -> dict[tuple[int, int], int]:
    sums = rows.values_list(account_field, "instrument").annotate(total=Sum("lots"))
    return {(account, instrument): total for account, instrument, total in sums}
