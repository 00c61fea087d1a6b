"""Turns a file's rows into commands for an engine, and its events into lines of output."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from contracts.models import Product
from contracts.names import outright_name, parse_name, parse_series
from core.clock import dubai_date, dubai_moment
from core.refusals import Refusal
from matching.engine import Command, Engine, Event, commands, events, words
from matching.replay.instructions import Instruction
from matching.replay.products import catalogue_products

MEMBER = "replay"
SIDES = {"buy": words.BUY, "sell": words.SELL}
SIDE_NAMES = {side: name for name, side in SIDES.items()}
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Line(NamedTuple):
    event: str
    order_id: str
    instrument: str
    side: str
    quantity: int | None
    price: Decimal | None
    reason: str = ""


class Replay:
    """Lists each instrument when the file first names it. The rows' dates are the trading days."""

    def __init__(self, instructions: Sequence[Instruction]) -> None:
        self.notes: list[str] = []
        self._instructions = instructions
        self._engine = Engine()
        self._products = catalogue_products()
        self._quotes: dict[str, Product] = {}  # By listed instrument.
        self._orders: dict[str, events.Accepted] = {}  # By the file's order id.
        self._references: dict[str, int] = {}  # What each outright starts the next day with.
        self._settled: set[str] = set()  # Today.
        self._lines: list[Line] = []
        first_time = next((each.time for each in instructions if each.time), None)
        self._day = dubai_date(first_time) if first_time else None
        self._now_us = _microseconds(first_time) if first_time else 0

    def lines(self) -> Iterator[Line]:
        for product in self._products.values():
            self._send(product.definition)
        self._send(commands.DefineMember(0, MEMBER, MEMBER))
        self._send(commands.StartDay(self._now_us, str(self._day or ""), {}))
        for row in self._instructions:
            if row.time:
                self._pass_time(row.time)
            # A day's first references come in pre-open, so that carried orders meet their bands.
            if row.action != "reference":
                self._open()
            try:
                self._follow(row)
            except Refusal as refusal:
                self._lines.append(self._rejection(row, refusal.code))
            yield from self._lines
            self._lines.clear()
        self._open()
        yield from self._lines

    def _follow(self, row: Instruction) -> None:
        match row.action:
            case "new":
                self._enter(row)
            case "amend":
                order_id, request = self._order(row)
                price = self._ticks(request.instrument, row.price)
                trigger = self._ticks(request.instrument, row.trigger)
                self._send(commands.Amend(self._now_us, order_id, row.quantity, price, trigger))
            case "cancel":
                self._send(commands.Cancel(self._now_us, self._order(row).order_id))
            case _:
                self._set_price(row)

    def _enter(self, row: Instruction) -> None:
        if row.order_id in self._orders:
            raise Refusal("duplicate_order_id", f"{row.order_id} is taken.")
        self._list(row.instrument)
        expires_on, expires_at_us = self._expiry(row)
        self._send(
            commands.NewOrder(
                time_us=self._now_us,
                client_order_id=row.order_id,
                member=MEMBER,
                account=row.account,
                user=row.user,
                instrument=row.instrument,
                side=SIDES.get(row.side, words.NEITHER),
                lots=row.quantity or 0,
                price_ticks=self._ticks(row.instrument, row.price),
                order_type=row.order_type,
                validity=row.validity,
                trigger_ticks=self._ticks(row.instrument, row.trigger),
                display_lots=row.display,
                expires_on=expires_on,
                expires_at_us=expires_at_us,
            )
        )

    def _set_price(self, row: Instruction) -> None:
        """A `reference` or a `close`. A spread has no price of its own, but it can close."""
        name, is_close = row.instrument, row.action == "close"
        self._list(name)
        is_spread = len(parse_name(name)[1]) == 2
        if is_spread and not is_close:
            raise Refusal("not_an_outright", f"{name} takes its prices from its legs.")
        ticks = None if is_spread else self._ticks(name, row.price)
        if is_close:
            self._send(commands.Close(self._now_us, instrument=name))
        if ticks is not None:
            kind = commands.Settle if is_close else commands.SetReference
            self._send(kind(self._now_us, name, ticks))
            self._references[name] = ticks
            if is_close:
                self._settled.add(name)

    def _list(self, name: str) -> None:
        if name in self._quotes:
            return
        symbol, expiries = parse_name(name)
        if symbol not in self._products or expiries != sorted(set(expiries)):
            raise Refusal("unknown_instrument", f"{name} cannot be listed.")
        if self._day and expiries[0] < self._day:
            raise Refusal("instrument_expired", f"{name} ended before {self._day}.")
        series, underlying = parse_series(name), self._products[symbol].underlying
        if bool(series) != bool(underlying):
            raise Refusal("unknown_instrument", f"{name} cannot be listed.")
        if series:
            self._list(future := outright_name(underlying, expiries[0]))
            self._send(commands.DefineSeries(self._now_us, symbol, future, {name: series.right}))
        elif len(expiries) == 1:
            self._send(commands.DefineOutright(self._now_us, name, symbol, str(expiries[0])))
        else:
            near, far = (outright_name(symbol, expiry) for expiry in expiries)
            self._list(near)
            self._list(far)
            self._send(commands.DefineSpread(self._now_us, name, near, far))
        self._quotes[name] = self._products[symbol].quotes

    def _pass_time(self, moment: datetime) -> None:
        if _microseconds(moment) < self._now_us:
            self._note("The times go back in places. The rows were taken in the file's order.")
            return
        if self._day and (day := dubai_date(moment)) > self._day:
            self._end_day(self._day)
            self._start_day(day)
        self._now_us = _microseconds(moment)
        self._send(commands.Tick(self._now_us))

    def _end_day(self, day: date) -> None:
        self._open()
        self._now_us = _microseconds(dubai_moment(day, time.max))
        self._send(commands.Close(self._now_us))
        for name, ticks in self._references.items():
            if self._engine.summary(name).volume_lots and name not in self._settled:
                price = self._quotes[name].price(ticks)
                self._note(f"{name} had no close on {day}, so its reference stayed {price}.")
        self._settled.clear()

    def _start_day(self, day: date) -> None:
        self._send(commands.StartDay(self._now_us, str(day), dict(self._references)))
        self._day, listed = day, set(self._engine.instruments())
        self._quotes = {name: each for name, each in self._quotes.items() if name in listed}
        self._references = {name: each for name, each in self._references.items() if name in listed}

    def _open(self) -> None:
        if self._engine.state != words.OPEN:
            self._send(commands.SetState(self._now_us, words.OPEN))

    def _expiry(self, row: Instruction) -> tuple[str | None, int | None]:
        expires = row.expires
        if isinstance(expires, time):
            expires = datetime.combine(self._day or date.max, expires)
        if not isinstance(expires, datetime):
            return (str(expires) if expires else None), None
        if row.validity == words.GOOD_TILL_DATE and not isinstance(row.expires, time):
            return str(dubai_date(expires)), None
        return None, _microseconds(expires)

    def _order(self, row: Instruction) -> events.Accepted:
        accepted = self._orders.get(row.order_id)
        if accepted is None or self._engine.order(accepted.order_id) is None:
            raise Refusal("unknown_order", f"{row.order_id} is not working.")
        return accepted

    def _ticks(self, instrument: str, price: Decimal | None) -> int | None:
        return None if price is None else self._quotes[instrument].ticks(price)

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _send(self, command: Command) -> None:
        for event in self._engine.apply(command):
            if isinstance(event, events.Rejected):
                raise Refusal(event.reason, event.message)
            if isinstance(event, events.Accepted):
                self._orders[event.request.client_order_id] = event
            self._lines += self._lines_of(event)

    def _rejection(self, row: Instruction, reason: str) -> Line:
        instrument, side = row.instrument, row.side
        if row.action in ("amend", "cancel") and row.order_id in self._orders:
            request = self._orders[row.order_id].request
            instrument, side = request.instrument, SIDE_NAMES[request.side]
        return Line("rejected", row.order_id, instrument, side, row.quantity, row.price, reason)

    def _lines_of(self, event: Event) -> list[Line]:
        match event:
            case events.Accepted(request=request):
                return [self._line("accepted", request, request.lots, request.price_ticks)]
            case events.Amended():
                return [self._line("amended", event.request, event.open_lots, event.price_ticks)]
            case events.Triggered():
                return [self._line("triggered", event.request, event.open_lots, event.price_ticks)]
            case events.Priced():
                return [self._line("priced", event.request, None, event.price_ticks)]
            case events.Cancelled():
                line = self._line("cancelled", event.request, event.removed_lots, event.price_ticks)
                return [line._replace(reason=event.reason)]
            case events.Trade():
                price = self._quotes[event.instrument].price(event.price_ticks)
                return [
                    Line(
                        "fill",
                        fill.request.client_order_id,
                        event.instrument,
                        side,
                        event.lots,
                        price,
                    )
                    for side, fill in (("buy", event.buy), ("sell", event.sell))
                ]
        return []

    def _line(
        self, event: str, order: commands.NewOrder, lots: int | None, ticks: int | None
    ) -> Line:
        price = None if ticks is None else self._quotes[order.instrument].price(ticks)
        side = SIDE_NAMES[order.side]
        return Line(event, order.client_order_id, order.instrument, side, lots, price)


def _microseconds(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(microseconds=1)
