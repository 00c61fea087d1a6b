"""Settlement prices, and what lies behind each."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Max, OuterRef, Q, QuerySet, Subquery
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django_filters import FilterSet

from clearing.models import Trade
from contracts.as_settled import last_trading_day_on
from contracts.models import ClosingQuote, EnteredPrice, Method, SettlementPrice
from contracts.prices_in_force import corrected_previous, with_previous
from core.permissions import Permission
from core.web.filters import Choice, Search
from core.web.tables import Moment, Number, Table, Text
from members.web.days import DayListPage
from settlement.corrections.models import PriceCorrection
from settlement.corrections.prices import corrected_price, with_corrections
from settlement.models import OpenInterest
from settlement.prices.daily import trades_behind
from settlement.reports import prices_of


def _change(row: SettlementPrice) -> Any:
    """Between the two prices in force."""
    price = row.price if (corrected := corrected_price(row)) is None else corrected
    previous = row.previous_price if (corrected := corrected_previous(row)) is None else corrected
    return None if price is None or previous is None else price - previous


def with_both_corrections(day: date) -> QuerySet[SettlementPrice]:
    """The day's prices as posted, with any correction to them or to those of the day before."""
    return with_previous(with_corrections(prices_of(day)))


class PriceTable(Table):
    instrument = Text("Instrument", "name", sort="name", link=lambda row: row.url)
    price = Number("Price")
    corrected_price = Number("Corrected to", corrected_price, css_class="strong")
    previous_price = Number("Previous", css_class="roomy")
    corrected_previous = Number("Previous, corrected", corrected_previous, css_class="strong")
    change = Number("Change", _change)
    open_interest = Number("Open interest", lambda row: row.open_lots or 0)
    method = Text("Method", lambda row: row.get_method_display(), sort="method")


class PriceFilters(FilterSet):
    instrument = Search("Instrument", "name")
    method = Choice("Method", "method", Method.choices)

    # Most listed months never trade, and would bury the ones that did.
    shown_unasked = ~Q(method=Method.NONE)

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        if not self.form.has_changed():
            queryset = queryset.filter(self.shown_unasked | Q(corrected_ticks__isnull=False))
        return super().filter_queryset(queryset)


class _PageFilters(PriceFilters):
    """A program gets every series that has a price. A reader gets those that somebody holds."""

    shown_unasked = PriceFilters.shown_unasked & (~Q(method=Method.MODEL) | Q(open_lots__gt=0))


class PricesPage(DayListPage):
    permission = None
    title = "Settlement prices"
    lead = "Search or choose a method to see what got no price, and options that nobody holds."
    table_class = PriceTable
    filterset_class = _PageFilters
    ordering = ("name", "id")
    empty_text = "No instrument got a price on this day."

    def export_constants(self) -> dict[str, Any]:
        return {"date": self.day}

    def get_queryset(self) -> QuerySet[SettlementPrice]:
        interest = OpenInterest.objects.filter(day=self.day, instrument=OuterRef("instrument"))
        prices = with_both_corrections(self.day)
        return prices.annotate(open_lots=Subquery(interest.values("lots")))

    def hidden_columns(self) -> tuple[str, ...]:
        earlier = SettlementPrice.objects.filter(day__lt=self.day).aggregate(day=Max("day"))["day"]
        days = {"corrected_price": self.day, "corrected_previous": earlier}
        corrections = PriceCorrection.objects.filter(price__day__in=days.values())
        corrected = set(corrections.values_list("price__day", flat=True))
        return tuple(column for column, day in days.items() if day not in corrected)

    def rows(self, records: Any) -> Any:
        may_open = PricePage.is_open_to(self.user)
        for price in records:
            price.url = reverse("price", args=[price.day, price.name]) if may_open else None
            yield price


class TradeTable(Table):
    trade_id = Text(
        "Trade ID", "reference", sort="reference", link=lambda t: reverse("trade", args=[str(t)])
    )
    executed_at = Moment("Time", sort=("executed_at", "id"))
    buyer = Text("Buyer", lambda trade: str(trade.buy_account), css_class="optional")
    seller = Text("Seller", lambda trade: str(trade.sell_account), css_class="optional")
    quantity = Number("Lots", "lots", sort="lots")
    price = Number("Price", sort="price_ticks")
    value = Number("Lots \N{MULTIPLICATION SIGN} price", lambda trade: trade.lots * trade.price)


class PricePage(DayListPage):
    permission = Permission.VIEW_HOUSE
    template_name = "settlement/price.html"
    table_class = TradeTable
    ordering = ("-executed_at", "-id")

    @cached_property
    def price(self) -> SettlementPrice:
        return get_object_or_404(with_both_corrections(self.day), name=self.kwargs["name"])

    def get_title(self) -> str:
        return f"Settlement price of {self.price.name}"

    def get_queryset(self) -> QuerySet[Trade]:
        related = ("instrument__product", "buy_account__member", "sell_account__member")
        return trades_behind(self.price).select_related(*related)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        price = self.price
        product, key = price.instrument.product, {"day": price.day, "instrument": price.instrument}
        entries = EnteredPrice.objects.in_force().filter(**key).order_by("-id")
        future = prices_of(price.day).filter(instrument=price.instrument.underlying_id or 0)
        sides = []
        if price.method in (Method.QUOTES, Method.MIDPOINT):
            quote = ClosingQuote.objects.in_force().filter(**key).latest("id")
            sides = [
                ("Bid", quote.bid_lots, product.price(quote.bid_ticks or 0)),
                ("Offer", quote.ask_lots, product.price(quote.ask_ticks or 0)),
            ]
        return super().get_context_data(
            price=price,
            product=product,
            future_name=future.values_list("name", flat=True).first(),
            last_trading_day=last_trading_day_on(price.day, price.instrument),
            change=_change(price),
            corrected_previous=corrected_previous(price),
            quote_sides=sides,
            corrections=list(PriceCorrection.objects.filter(price=price).with_names().reverse()),
            entries=[(entry, product.price(entry.price_ticks)) for entry in entries],
        )
