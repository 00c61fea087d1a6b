"""Orders, the trade book, flagged trades and the price list, in full."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from clearing.bust_lines import bust_lines, who_can_ask
from clearing.web.columns import Lots
from clearing.web.trades import BustColumn, SideColumn, TimeOfDay
from contracts.days import current_day
from contracts.models import Instrument
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Number, Table, Text
from matching.desk import blotter, filters, prices
from matching.desk.totals import has_both_sides, totals_of
from matching.models import Order, OrderEvent, TradeFlag
from matching.web.wording import kind, terms
from members.web.days import AnyDayListPage


def _side(row: Any) -> str:
    return Order.Side(row.side).name.lower()


def _trade_url(row: Any) -> str | None:
    return row.trade and reverse("trade", args=[row.trade.reference])


class _TradingList(ListPage):
    template_name = "trading/list.html"
    ordering, is_long = ("-id",), True
    tab = about = ""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        days = f" The last {settings.NOVATE_TRADING_HISTORY_DAYS} days are shown."
        self.lead = self.about + (days if self.user.member_id else "")
        return super().get_context_data(**kwargs)

    def hidden_columns(self) -> tuple[str, ...]:
        is_trader = self.user.member_id and not self.user.at_clearing_member
        return ("member",) if is_trader else ()


class OrderTable(Table):
    order = Text("Order", "pk", sort="id", link=lambda order: reverse("order", args=[order.pk]))
    entered_at = Moment("Entered", sort="entered_at", css_class="roomy")
    member = Text("TM", "account.member.code", sort="account__member__code")
    trader = Text("Trader", "user.code", sort="user__code")
    account = Text("PKA", "account.code", sort="account__code")
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    side = SideColumn("Side", _side)
    quantity = Number("Lots", "lots", sort="lots")
    price = Number("Price")
    open_quantity = Lots("Open", "open_lots", sort="open_lots")
    filled_quantity = Lots("Filled", "filled_lots", sort="filled_lots", css_class="roomy")
    status = Text("Status", lambda order: order.get_status_display(), sort="status")
    average_price = Number("Average", css_class="spacious")
    terms = Text("Terms", kind, css_class="spacious")
    reason = Text("Reason")
    client_order_id = Text("Client order ID")


class OrdersPage(_TradingList):
    permission = Permission.VIEW_ORDERS
    title, tab = "Orders", "orders"
    about = "Working and finished."
    table_class, filterset_class = OrderTable, filters.OrderFilters
    empty_text = "There is no order yet."

    def get_queryset(self) -> QuerySet[Order]:
        return blotter.orders_of(self.user)

    def hidden_columns(self) -> tuple[str, ...]:
        return (*super().hidden_columns(), "reason", "client_order_id")


class EventTable(Table):
    at = Moment("Time")
    event = Text("Event", lambda event: event.get_kind_display())
    quantity = Number("Lots", "lots")
    price = Number("Order's price")
    open_quantity = Number("Open", "open_lots")
    filled_quantity = Number("Filled", "filled_lots")
    trade_id = Text("Trade", lambda event: event.trade and event.trade.reference, link=_trade_url)
    instrument = Text("In", lambda event: event.trade and event.trade.instrument.name)
    trade_price = Number("At", lambda event: event.trade and event.trade.price)
    reason = Text("Why", "reason_text", css_class="prose")


class OrderPage(ListPage):
    permission = Permission.VIEW_ORDERS
    template_name = "trading/order.html"
    table_class = EventTable
    ordering = ("id",)
    empty_text = "What happened to it is further back than you can look."

    @cached_property
    def order(self) -> Order:
        return get_object_or_404(blotter.orders_of(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"Order {self.order.pk}"

    def get_queryset(self) -> QuerySet[OrderEvent]:
        return blotter.events_of(self.user).filter(order=self.order)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.lead = terms(self.order)
        return super().get_context_data(
            order=self.order, is_own=self.order.is_controlled_by(self.user)
        )


class _SideTable(Table):
    trade_id = Text("Trade ID", "trade.reference", sort="trade_id", link=_trade_url)
    executed_at = Moment("Time", "trade.executed_at", sort="id")
    member = Text("TM", "order.account.member.code", sort="order__account__member__code")
    account = Text("PKA", "order.account.code", sort="order__account__code")
    instrument = Text("Instrument", "trade.instrument.name", sort="trade__instrument__name")
    side = SideColumn("Side", _side)
    quantity = Number("Lots", "trade.lots", sort="trade__lots")
    price = Number("Price", "trade.price")


class FillTable(_SideTable):
    spread = Text("Spread", lambda fill: fill.spread and fill.spread.name, css_class="spacious")
    spread_price = Number("Spread price", css_class="roomy")
    bust = BustColumn("Bust", "trade.bust_outcome")
    order = Text("Order", "order_id", sort="order_id", css_class="spacious")
    trader = Text("Trader", "order.user.code", sort="order__user__code", css_class="roomy")
    value = Number("Value", "trade.worth", css_class="roomy")
    currency = Text("Currency", "trade.instrument.product.currency")


class TradeBookPage(_TradingList):
    permission = Permission.VIEW_ORDERS
    title, tab = "Trade book", "trades"
    about = "Each side that was matched here. A spread order trades as its two legs."
    template_name = "trading/trade_book.html"
    table_class, filterset_class = FillTable, filters.TradeBookFilters
    empty_text = "No order has traded in an account that you can see."

    def get_queryset(self) -> QuerySet[OrderEvent]:
        return blotter.trade_book(self.user)

    def hidden_columns(self) -> tuple[str, ...]:
        return (*super().hidden_columns(), "currency")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        chosen = (
            {} if self.has_bad_filters() or not self.filters else self.filters.form.cleaned_data
        )
        day = chosen.get("day") or current_day() or date.min
        return super().get_context_data(
            bust_day=day, bust_lines=bust_lines(self.user, day), askers=who_can_ask(self.user)
        )


class TradeBookTotalsPage(Page):
    """The trade book fetches it once it is shown, so that its rows never wait for a sum."""

    permission = Permission.VIEW_ORDERS
    title = "Trade book totals"
    template_name = "trading/totals.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        chosen = filters.TradeBookFilters(self.request.GET, blotter.trade_book(self.user))
        both = has_both_sides(self.user, self.request.GET)
        totals = totals_of(chosen.qs, both_sides=both) if chosen.is_valid() else []
        return super().get_context_data(totals=totals)


class FlagTable(_SideTable):
    limit = Text("Above", lambda flag: flag.get_limit_display(), sort="limit")
    level = Text("Set at", lambda flag: flag.get_level_display(), sort="level")


class FlagsPage(_TradingList):
    permission = Permission.VIEW_POSITIONS
    title, tab = "Flagged trades", "flags"
    about = "Trades that left a net position above a protection limit. They stand."
    table_class, filterset_class = FlagTable, filters.FillFilters
    empty_text = "No trade has been flagged."

    def get_queryset(self) -> QuerySet[TradeFlag]:
        return blotter.flags_of(self.user)


class PriceLineTable(Table):
    instrument = Text("Instrument", sort="name")
    open = Number("Open")
    high = Number("High")
    low = Number("Low")
    last = Number("Last")
    average = Number("Average", css_class="roomy")
    previous = Number("Previous", css_class="roomy")
    settlement = Number("Settlement", css_class="strong")
    change = Number("Change")
    trades = Lots("Trades", css_class="roomy")
    volume = Lots("Volume")
    open_interest = Lots("Open interest")
    percent_change = Number("%", css_class="wide")
    value = Number("Value", css_class="wide")
    currency = Text("Currency")
    last_traded_at = TimeOfDay("Last at", "last_at", css_class="wide")
    lifetime_high = Number("Life high", "life_high", css_class="wide")
    lifetime_low = Number("Life low", "life_low", css_class="wide")


class PriceListPage(AnyDayListPage):
    permission = Permission.VIEW_MARKET
    title, tab = "Daily price list", "prices"
    lead = (
        "Outrights, and the options that traded or are held. Spread legs and wholesale trades "
        "count for volume and value, but set no price. Value is in the trading currency."
    )
    template_name = "trading/price_list.html"
    table_class, filterset_class = PriceLineTable, filters.InstrumentFilters
    ordering = ("name",)
    empty_text = "Nothing traded or has a price on this day."

    def get_queryset(self) -> QuerySet[Instrument]:
        return prices.price_list(self.day)

    def hidden_columns(self) -> tuple[str, ...]:
        return ("currency",)

    def rows(self, records: Iterable[Instrument]) -> Iterable[prices.PriceLine]:
        return prices.price_lines(records, self.day)
