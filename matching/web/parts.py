"""What the trading screen shows at one moment.

Every screen asks each second, so a part is worked out only when it may have changed, and once for
all who see the same: see `Screen.public` and `Screen.own`.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

from django.db.models import Manager, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from approvals.models import Notification
from clearing.models import OpenPosition
from clearing.positions import ORDER, named
from contracts.models import BusinessDay, Instrument
from core import keeping
from core.clock import DUBAI
from core.compiled import Compiled, compiled
from core.permissions import Permission
from core.web.charts import Series, line_chart
from matching.desk import board, chains, messages, prices
from matching.desk.listed import listed, names_and_symbols
from matching.desk.models import Broadcast, QuoteRequest
from matching.desk.pulse import pulse, pulse_of
from matching.desk.sharing import shared
from matching.desk.watching import first_with_a_price
from matching.engine import words
from matching.headroom import headroom_of, traded_categories
from matching.market_data import DEPTH_LEVELS
from matching.market_time import market_clock
from matching.web.chain import chain_values
from matching.web.rows import Blotter, fill_rows
from members.models import User

ROWS_SHOWN, ORDERS_SHOWN, MESSAGES_SHOWN = 50, 100, 10
QUOTE_REQUESTS_LAST = timedelta(minutes=15)
TEXTS_LAST = timedelta(hours=24)
# A chart that was shared while it was slow to draw is caught up with after this long.
CHART_SECONDS = 15
CHART_KEPT_SECONDS = 3
LONGEST_NAME = 64


@dataclass(frozen=True)
class Part:
    """`key` changes whenever the part would look different. `values` is called only then."""

    name: str
    key: object
    values: Callable[[], dict[str, Any]] = dict
    is_of_the_frame: bool = False  # It gets the values that the layout around every page does.
    is_public: bool = False  # It looks the same to everybody, so it is drawn once for all.

    @cached_property
    def mark(self) -> str:
        return hashlib.sha256(f"{self.name}{self.key!r}".encode()).hexdigest()[:12]

    def html(self, request: HttpRequest | None = None) -> str:
        if self.is_public and self.is_of_the_frame:
            # It shows more than its key holds.
            return keeping.recent(("html", self.mark), partial(self._draw, request))
        if self.is_public:
            return keeping.kept(("html", self.mark), self._draw)
        return self._draw(request if self.is_of_the_frame else None)

    def _draw(self, request: HttpRequest | None = None) -> str:
        return render_to_string(f"trading/parts/{self.name}.html", self.values(), request)


class Screen:
    def __init__(self, user: User, name: str, now: datetime) -> None:
        user.require(Permission.VIEW_MARKET)
        self.user, self.now = user, now
        self._pulse, self._own_pulse = pulse(), pulse_of(user)
        self.day = self._pulse.day
        self.status = self._pulse.status
        self._rights = tuple(user.roles), user.is_drop_copy, self._own_pulse.grants, self.day
        hours = self.day, self._pulse.clock_id, self._pulse.audit_id
        self.market_time = keeping.kept("market clock", market_clock, version=hours)
        self.watching = self._watched()
        chosen = next((each for each in self.watching if each.name == name), None)
        chosen = chosen or self._named(name) or next(iter(self.watching), None)
        lines = self._lines([*self.watching, *([chosen] if chosen else [])])
        self._rows = [row for _, row in lines[: len(self.watching)]]
        self.quotes = [quote for quote, _ in lines[: len(self.watching)]]
        self.chosen = lines[-1][0] if chosen else None

    @cached_property
    def today(self) -> BusinessDay | None:
        return BusinessDay.objects.filter(date=self.day).first() if self.day else None

    @property
    def unread(self) -> QuerySet[Notification]:
        return self.user.notifications.filter(read_at=None)

    def public(self, key: Hashable, make: Callable[[], Part]) -> Part:
        """A part that is the same for all who give this key. It can be a moment old."""
        return keeping.recent(("part", self.day, key), lambda: replace(make(), is_public=True))

    def own(self, make: Callable[[], Any], *version: object) -> Any:
        """The user's own. It is made again when `version` or the user's rights change."""
        return keeping.kept((make.__name__, self.user.pk), make, version=(self._rights, version))

    def standing(self) -> dict[str, Any]:
        instrument = self.chosen and self.chosen.instrument
        return {
            "trouble": self._trouble(),
            "state": board.STATE_WORDS[self.status.state],
            "time": f"{self.market_time(self.now).astimezone(DUBAI):%H:%M:%S}",
            "instrument": instrument.name if instrument else "",
            "tick": f"{instrument.product.trading_tick:f}" if instrument else "",
        }

    def parts(self, *, shows_positions: bool, chain: str = "") -> Iterator[Part]:
        """With a `chain`, that month of options or else the first is shown for the watch list."""
        # A trader keeps this one page open for days, so the bar above it must follow too.
        beat, own = self._pulse, self._own_pulse
        day = self.day, beat.closed_at, self.status.state, beat.is_run_going
        yield Part("business-day", day, is_of_the_frame=True, is_public=True)
        yield Part("unread-count", own.unread_count, is_of_the_frame=True)
        listings = self.day, beat.instrument_id
        yield Part(
            "listed", listings, lambda: {"names": names_and_symbols(self.day)}, is_public=True
        )
        marks = [row.mark for row in self._rows]
        if chain:
            yield self._chain(chain)
        else:
            yield Part("watch", marks, lambda: {"rows": [row.html() for row in self._rows]})
        chosen = self.chosen and self.chosen.instrument.pk
        yield self.public(("depth", chosen), lambda: Part("depth", self.chosen, self._depth))
        yield keeping.kept(("chart", self.day, chosen), self._chart, longest=CHART_KEPT_SECONDS)
        told = beat.messages, own.unread_count, own.last_unread_id
        yield self.own(self._messages, self.watching, told)
        if self.user.can(Permission.TRADE):
            yield self._headroom()
            yield self.own(self._orders, beat.orders.of(self.user))
            shows_positions = shows_positions and self.user.can(Permission.VIEW_POSITIONS)
            make = self._positions if shows_positions else self._fills
            yield self.own(make, beat.movements.of(self.user), beat.bust_id)

    def _watched(self) -> list[Instrument]:
        beat, saved = self._pulse, self._own_pulse.watched_ids
        version = self.day, beat.instrument_id
        if saved is not None:
            found = keeping.kept_each(("listed", version), saved, self._listed_among)
            return [each for pk in saved if (each := found[pk])]
        make = partial(first_with_a_price, self.day)
        return keeping.kept("watched at first", make, version=version, moving=beat.audit_id)

    def _listed_among(self, ids: list[int]) -> dict[int, Instrument | None]:
        return dict.fromkeys(ids) | listed(self.day).in_bulk(ids)

    def _named(self, name: str) -> Instrument | None:
        def find() -> Instrument | None:
            return listed(self.day).filter(name=name).first()

        if not 0 < len(name) <= LONGEST_NAME:
            return None
        return keeping.kept(("named", name), find, version=(self.day, self._pulse.instrument_id))

    def _lines(self, instruments: list[Instrument]) -> list[tuple[board.Quote, Part]]:
        """Each instrument's quote and row, which serve every list that has it."""

        def make(stale: list[Instrument]) -> dict[Instrument, tuple[board.Quote, Part]]:
            return {
                each.instrument: (
                    each,
                    Part("watch-row", each, partial(dict, quote=each), is_public=True),
                )
                for each in board.quotes(self.user, stale, self.day)
            }

        lines = keeping.kept_each(("lines", self.day), instruments, make, moving=object())
        return [lines[each] for each in instruments]

    def _trouble(self) -> str:
        if self.day is None:
            return "No business day is open."
        if not self.status.is_running:
            return "The matching worker is not running. Prices are old, and no order can be sent."
        missed_the_close = self._pulse.closed_at and self.status.state == words.OPEN
        if self.status.day != self.day or missed_the_close:
            return "The market is between two days. Prices are as it last left them."
        return ""

    def _chain(self, name: str) -> Part:
        day, listings = self.day, self._pulse.instrument_id
        months = keeping.kept("chains", partial(chains.months_on, day), version=(day, listings))
        month = chains.month_named(months, name) or next(iter(months), None)

        def make() -> Part:
            chain = chains.chain_of(self.user, month, day) if month and day else None
            return Part("chain", (chain, months), partial(chain_values, chain, months))

        return self.public(("chain", month), make)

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
        return Part("chart", key, lambda: {"chart": mark_safe(shared(name, draw))}, is_public=True)

    def _messages(self) -> Part:
        sources: list[tuple[QuerySet[Any], timedelta]] = []
        if self._has_any(QuoteRequest.objects, QUOTE_REQUESTS_LAST):
            requests = messages.quote_requests_for(self.user, self.watching)
            sources.append((requests, QUOTE_REQUESTS_LAST))
        if self._has_any(Broadcast.objects, TEXTS_LAST):
            sources.append((messages.broadcasts_for(self.user, self.now), TEXTS_LAST))
        if self._own_pulse.unread_count:
            sources.append((self.unread, TEXTS_LAST))
        latest: list[Any] = []
        for source, lifetime in sources:
            latest += source.filter(at__gte=self.now - lifetime).order_by("-id")[:MESSAGES_SHOWN]
        latest.sort(key=attrgetter("at"), reverse=True)
        rows = [(f"{type(each).__name__} {each.pk}", each) for each in latest]

        def values() -> dict[str, Any]:
            timed = [(key, self.market_time(each.at), each) for key, each in rows]
            return {"rows": timed, "user": self.user}

        return Part("messages", [key for key, _ in rows], values)

    def _has_any(self, table: Manager[Any], lifetime: timedelta) -> bool:
        """For anybody. Mostly there is none, and no user's own need be looked for."""
        return keeping.kept(
            ("has any", table.model.__name__),
            lambda: table.filter(at__gte=self.now - lifetime).exists(),
            version=self._pulse.messages,
        )

    def _headroom(self) -> Part:
        traded = self.own(self._categories)
        headroom = headroom_of(self.user, traded) if self.status.is_running else None
        rooms = [(f", {each.category}", each) for each in headroom.rooms] if headroom else []
        if len({(each.usd, each.set_by) for _, each in rooms}) == 1:
            rooms = [("", rooms[0][1])]
        return Part("headroom", headroom, lambda: {"headroom": headroom, "rooms": rooms})

    def _categories(self) -> set[str]:
        return traded_categories(self.user)

    def _orders(self) -> Part:
        book = self.own(self._blotter)
        key = book.working()

        def values() -> dict[str, Any]:
            rows = self._kept_rows("orders", key[:ORDERS_SHOWN], book.order_rows)
            return {"rows": rows, "has_more": len(key) > ORDERS_SHOWN, "acts": book.acts}

        return Part("orders", key, values)

    def _fills(self) -> Part:
        book = self.own(self._blotter)
        ids = list(dict.fromkeys(book.latest_trade_ids()))
        bust_id = self._pulse.bust_id

        def values() -> dict[str, Any]:
            seen = [pk for its in self._kept_rows("fills", ids, book.fill_ids) for pk in its]
            rows = keeping.kept_each(("fill rows", bust_id), seen, fill_rows)
            return {"rows": [rows[pk] for pk in seen]}

        return Part("fills", (ids, bust_id), values)

    def _blotter(self) -> Blotter:
        return Blotter(self.user, self.day or date.min, orders=ORDERS_SHOWN + 1, trades=ROWS_SHOWN)

    def _kept_rows(
        self, name: str, keys: list[Any], draw: Callable[[list[Any]], Mapping[Any, Any]]
    ) -> list[Any]:
        """Only those that are new to this user are read and drawn."""
        rows = keeping.kept_each(
            (name, self.user.pk, self._rights, self._pulse.bust_id), keys, draw
        )
        return [row for key in keys if (row := rows[key])]

    def _positions_query(self) -> Compiled:
        held = named(OpenPosition.objects.visible_to(self.user)).order_by(*ORDER)
        columns = "code", "instrument_name", "opening", "bought", "sold", "moved", "net"
        return compiled()(lambda: held.values(*columns)[: ROWS_SHOWN + 1])

    def _positions(self) -> Part:
        rows = self.own(self._positions_query)()
        values = {"rows": rows[:ROWS_SHOWN], "has_more": len(rows) > ROWS_SHOWN}
        return Part("positions", rows, lambda: values)
