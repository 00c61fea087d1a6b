"""The rates and prices that have come from outside, with their corrections."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from contracts import reference
from contracts.filters import BasePriceFilters, EnteredPriceFilters, RbiFilters, SpotFilters
from contracts.models import FigureKind
from contracts.stored_figures import status_of, with_status
from core.money import trimmed
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text

_RATE_PLACES_SHOWN = 4
_UNPUBLISHED_DAYS_SHOWN = 20


class RevisionTable(Table):
    """These columns follow a subclass's own."""

    status = Text("Status", lambda row: "Replaced" if row.is_replaced else "Stands")
    entered_by = Text("Entered by", sort="entered_by")
    entered_at = Moment("Entered at", sort="entered_at", css_class="optional")

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        for name in RevisionTable.base_columns:
            cls.base_columns[name] = cls.base_columns.pop(name)


def _status(row: Any) -> str:
    return status_of(row, getattr(row, "finding", None)).capitalize()


class FigureTable(RevisionTable):
    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.base_columns["status"] = Text(
            "Status", _status, link=lambda row: reverse("figure", args=[row.KIND.value, row.pk])
        )


class SpotTable(FigureTable):
    as_of = Moment("As of", sort="as_of")
    currency = Text("Currency", sort="currency")
    usd_rate = Number(
        "USD for one unit",
        lambda rate: trimmed(rate.usd_rate, least_places=_RATE_PLACES_SHOWN),
        sort="usd_rate",
    )


class RbiTable(FigureTable):
    date = Text("Day", "day", sort="day")
    currency = Text("Currency", sort="currency")
    inr_rate = Number(
        "Rupees for one unit",
        lambda rate: trimmed(rate.inr_rate, least_places=_RATE_PLACES_SHOWN),
        sort="inr_rate",
    )


class EnteredPriceTable(FigureTable):
    date = Text("Day", "day", sort="day")
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    price = Number("Price")
    reason = Text("Reason", css_class="prose")


class QuoteTable(FigureTable):
    date = Text("Day", "day", sort="day")
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    bid_quantity = Number("Bid lots", "bid_lots", css_class="optional")
    bid = Number("Bid")
    ask = Number("Offer")
    ask_quantity = Number("Offer lots", "ask_lots", css_class="optional")


class BasePriceTable(FigureTable):
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    price = Number("Price")


class VolatilityTable(FigureTable):
    date = Text("Day", "day", sort="day")
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    volatility = Number("Volatility, %", lambda row: trimmed(row.volatility), sort="volatility")
    rate = Number("Interest rate, %", lambda row: None if row.rate is None else trimmed(row.rate))


class RatesPage(ListPage):
    permission = Permission.VIEW_HOUSE
    template_name = "contracts/rates.html"
    upload_kind: str
    # The words on each button, and its route.
    entries: list[tuple[str, str]] = []

    def page_rows(self, records: list[Any]) -> list[Any]:
        return with_status(records)


class SpotRatesPage(RatesPage):
    title = "Spot rates"
    lead = (
        "A day settles with its latest rate, if that is no older than 30 minutes before the close."
    )
    table_class = SpotTable
    filterset_class = SpotFilters
    ordering = ("-as_of", "currency", "-id")
    empty_text = "No spot rate has been entered or loaded yet."
    upload_kind = "spot"
    entries = [
        ("Enter a closing rate", "enter-spot"),
        ("Enter a rate as of now", "enter-live-spot"),
    ]

    def get_queryset(self) -> QuerySet:
        return reference.spot_rates()


class RbiRatesPage(RatesPage):
    title = "RBI rates"
    lead = "The reference rates from which the rupee contracts take their final prices."
    table_class = RbiTable
    filterset_class = RbiFilters
    ordering = ("-day", "currency", "-id")
    empty_text = "No RBI rate has been entered or loaded yet."
    upload_kind = "rbi"
    entries = [("None published", "enter-no-rbi"), ("Enter a rate", "enter-rbi")]

    def get_queryset(self) -> QuerySet:
        return reference.rbi_rates()

    def unpublished(self) -> QuerySet:
        days = reference.unpublished_rbi_days().filter(is_replaced=False)
        return days.order_by("-day")[:_UNPUBLISHED_DAYS_SHOWN]


class EnteredPricesPage(RatesPage):
    title = "Entered prices"
    lead = "A price that staff enter wins over a computed one. Open its status to withdraw it."
    table_class = EnteredPriceTable
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "instrument__name", "-id")
    empty_text = "No price has been entered or loaded yet."
    upload_kind = "prices"
    entries = [("Enter a price", "enter-price")]

    def get_queryset(self) -> QuerySet:
        return reference.entered_prices()


class ClosingQuotesPage(RatesPage):
    title = "Closing quotes"
    lead = "They make the price of an instrument that has not traded."
    table_class = QuoteTable
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "instrument__name", "-id")
    empty_text = "No quote has been loaded, or left in the market at a close."
    upload_kind = "quotes"

    def get_queryset(self) -> QuerySet:
        return reference.figures(FigureKind.QUOTE)


class VolatilitiesPage(RatesPage):
    title = "Volatilities"
    lead = "One for a future counts for every option on it. A series' own wins over that."
    table_class = VolatilityTable
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "instrument__name", "-id")
    empty_text = "No volatility has been entered or loaded yet."
    upload_kind = "volatilities"
    entries = [("Enter a volatility", "enter-volatility")]

    def get_queryset(self) -> QuerySet:
        return reference.figures(FigureKind.VOLATILITY)


class BasePricesPage(RatesPage):
    title = "Base prices"
    lead = "One stands in until its instrument has a settlement price. Set it on that one's page."
    table_class = BasePriceTable
    filterset_class = BasePriceFilters
    ordering = ("-id",)
    empty_text = "No base price has been set or loaded yet."
    upload_kind = "base-prices"

    def get_queryset(self) -> QuerySet:
        return reference.figures(FigureKind.BASE_PRICE)
