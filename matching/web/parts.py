"""What the trading screen shows at one moment."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from clearing.models import OpenPosition
from clearing.positions import ORDER, named
from contracts.models import BusinessDay
from core.clock import DUBAI
from core.locks import Lock, is_held
from core.permissions import Permission
from core.web.charts import Series, line_chart
from matching.desk import blotter, board, messages, prices
from matching.desk.listed import listed, names_and_symbols
from matching.desk.sharing import shared
from matching.desk.watching import watched
from matching.engine import words
from matching.headroom import headroom_of
from matching.market_data import DEPTH_LEVELS, market_status
from matching.market_time import market_clock
from matching.web.wording import kind
from members.models import User

ROWS_SHOWN, ORDERS_SHOWN, MESSAGES_SHOWN = 50, 100, 10
QUOTE_REQUESTS_LAST = timedelta(minutes=15)
TEXTS_LAST = timedelta(hours=24)
# A chart that was shared while it was slow to draw is caught up with after this long.
CHART_SECONDS = 15


@dataclass(frozen=True)
class Part:
    """`key` changes whenever the part would look different. `values` is called only then."""

    name: str
    key: object
    values: Callable[[], dict[str, Any]] = dict
    is_of_the_frame: bool = False  # It gets the values that the layout around every page does.

    @cached_property
    def mark(self) -> str:
        return hashlib.sha256(f"{self.name}{self.key!r}".encode()).hexdigest()[:12]

    def html(self, request: HttpRequest) -> str:
        template = f"trading/parts/{self.name}.html"
        return render_to_string(template, self.values(), request if self.is_of_the_frame else None)


class Screen:
    def __init__(self, user: User, name: str, now: datetime) -> None:
        self.user, self.now = user, now
        self.today = BusinessDay.objects.filter(settled_at=None).first()
        self.day = self.today.date if self.today else None
        self.status, self.market_time = market_status(), market_clock()
        self.unread = user.notifications.filter(read_at=None)
        self.watching = watched(user, self.day)
        chosen = next((each for each in self.watching if each.name == name), None)
        chosen = chosen or listed(self.day).filter(name=name).first()
        chosen = chosen or next(iter(self.watching), None)
        quotes = board.quotes(user, [*self.watching, *([chosen] if chosen else [])], self.day)
        self.quotes, self.chosen = quotes[: len(self.watching)], quotes[-1] if chosen else None

    def standing(self) -> dict[str, Any]:
        instrument = self.chosen and self.chosen.instrument
        return {
            "trouble": self._trouble(),
            "state": board.STATE_WORDS[self.status.state],
            "time": f"{self.market_time(self.now).astimezone(DUBAI):%H:%M:%S}",
            "instrument": instrument.name if instrument else "",
            "tick": f"{instrument.product.trading_tick:f}" if instrument else "",
        }

    def parts(self, *, shows_positions: bool) -> Iterator[Part]:
        # A trader keeps this one page open for days, so the bar above it must follow too.
        day = self.day, self.today and self.today.closed_at, self.status.state, is_held(Lock.RUN)
        yield Part("business-day", day, is_of_the_frame=True)
        yield Part("unread-count", self.unread.count(), is_of_the_frame=True)
        yield Part("listed", self.day, lambda: {"names": names_and_symbols(self.day)})
        yield Part("watch", self.quotes, lambda: {"quotes": self.quotes})
        yield Part("depth", self.chosen, self._depth)
        yield self._chart()
        yield self._messages()
        if self.user.can(Permission.TRADE):
            yield self._headroom()
            yield self._orders()
            if shows_positions and self.user.can(Permission.VIEW_POSITIONS):
                yield self._positions()
            else:
                yield self._fills()

    def _trouble(self) -> str:
        if self.today is None:
            return "No business day is open."
        if not self.status.is_running:
            return "The matching worker is not running. Prices are old, and no order can be sent."
        missed_the_close = self.today.closed_at and self.status.state == words.OPEN
        if self.status.day != self.day or missed_the_close:
            return "The market is between two days. Prices are as it last left them."
        return ""

    def _depth(self) -> dict[str, Any]:
        if (quote := self.chosen) is None:
            return {}
        bids, offers = ([*side, *[None] * DEPTH_LEVELS] for side in (quote.bids, quote.offers))
        return {"quote": quote, "rows": zip(bids[:DEPTH_LEVELS], offers, strict=False)}

    def _chart(self) -> Part:
        if (quote := self.chosen) is None:
            return Part("chart", None)
        instrument, day = quote.instrument, self.day or date.min

        def draw() -> str:
            series = Series("", prices.traded_prices(instrument, day), is_step=True)
            return line_chart(f"Trades in {instrument}", [series], from_zero=False)

        key = instrument.pk, day, quote.volume, self.now.timestamp() // CHART_SECONDS
        name = f"chart:{day}:{instrument.pk}"
        return Part("chart", key, lambda: {"chart": mark_safe(shared(name, draw))})

    def _messages(self) -> Part:
        requests = messages.quote_requests_for(self.user, self.watching)
        broadcasts = messages.broadcasts_for(self.user, self.now)
        latest: list[Any] = []
        for source, lifetime in (
            (requests, QUOTE_REQUESTS_LAST),
            (broadcasts, TEXTS_LAST),
            (self.unread, TEXTS_LAST),
        ):
            latest += source.filter(at__gte=self.now - lifetime).order_by("-id")[:MESSAGES_SHOWN]
        latest.sort(key=attrgetter("at"), reverse=True)
        rows = [(f"{type(each).__name__} {each.pk}", each) for each in latest]

        def values() -> dict[str, Any]:
            timed = [(key, self.market_time(each.at), each) for key, each in rows]
            return {"rows": timed, "user": self.user}

        return Part("messages", [key for key, _ in rows], values)

    def _headroom(self) -> Part:
        headroom = headroom_of(self.user) if self.status.is_running else None
        rooms = [(f", {each.category}", each) for each in headroom.rooms] if headroom else []
        if len({(each.usd, each.set_by) for _, each in rooms}) == 1:
            rooms = [("", rooms[0][1])]
        return Part("headroom", headroom, lambda: {"headroom": headroom, "rooms": rooms})

    def _orders(self) -> Part:
        working = blotter.orders_of(self.user).filter(open_lots__gt=0).order_by("-id")
        key = list(
            working.values_list("pk", "open_lots", "price_ticks", "trigger_ticks")[
                : ORDERS_SHOWN + 1
            ]
        )

        def values() -> dict[str, Any]:
            rows = [(order, kind(order)) for order in working[:ORDERS_SHOWN]]
            return {"rows": rows, "has_more": len(key) > ORDERS_SHOWN, "user": self.user}

        return Part("orders", key, values)

    def _fills(self) -> Part:
        ids = blotter.latest_trade_ids(self.user, self.day or date.min, ROWS_SHOWN)
        fills = blotter.trade_book(self.user).filter(trade__in=ids).order_by("-id")
        return Part("fills", ids, lambda: {"fills": fills})

    def _positions(self) -> Part:
        held = named(OpenPosition.objects.visible_to(self.user)).order_by(*ORDER)
        columns = "code", "instrument_name", "opening", "bought", "sold", "moved", "net"
        rows = list(held.values(*columns)[: ROWS_SHOWN + 1])
        values = {"rows": rows[:ROWS_SHOWN], "has_more": len(rows) > ROWS_SHOWN}
        return Part("positions", rows, lambda: values)
