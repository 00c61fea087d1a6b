from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from clearing.api.days import day_asked, day_parameter
from contracts.days import current_day
from contracts.models import Instrument
from core.api.endpoints import Detail, List, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from matching.desk import board, prices, watching
from matching.desk.filters import InstrumentFilters
from matching.desk.listed import listed, without_idle_series
from matching.market_data import market_status
from matching.market_time import market_time
from members.web.days import days_visible_to

_IS_LIVE = "False while the worker is down. The figures are then as it left them."
_STATE = "`pre_open`, `open`, `halted` or `closed`."


class MarketStatusSerializer(serializers.Serializer):
    is_live = serializers.BooleanField(source="is_running", help_text=_IS_LIVE)
    day = serializers.DateField(allow_null=True)
    state = serializers.CharField(help_text=_STATE)
    time = serializers.DateTimeField(help_text="The market's, which in a demo is not the wall's.")


class PriceLevelSerializer(serializers.Serializer):
    price = Exact()
    quantity = serializers.IntegerField(source="lots", help_text="Implied lots included.")
    implied_quantity = serializers.IntegerField(source="implied_lots")


class MarketWatchSerializer(serializers.Serializer):
    instrument = serializers.CharField(source="instrument.name")
    is_live = serializers.SerializerMethodField(help_text=_IS_LIVE)
    state = serializers.CharField(allow_null=True, help_text=_STATE)
    bid = PriceLevelSerializer(allow_null=True)
    offer = PriceLevelSerializer(allow_null=True)
    previous = Exact(allow_null=True, help_text="The previous settlement price, or a base price.")
    open = Exact(allow_null=True)
    high = Exact(allow_null=True)
    low = Exact(allow_null=True)
    last = Exact(allow_null=True)
    last_quantity = serializers.IntegerField(source="last_lots")
    change = Exact(allow_null=True)
    average = Exact(allow_null=True, help_text="The average traded price.")
    volume = serializers.IntegerField()
    open_interest = serializers.IntegerField(allow_null=True, help_text="Null for a spread.")
    band_low = Exact(allow_null=True)
    band_high = Exact(allow_null=True)
    percent_change = Exact(allow_null=True, help_text="For a spread, its last price.")
    value = Exact(help_text="Of the volume, in the trading currency.")
    currency = serializers.CharField(source="instrument.product.currency")
    last_traded_at = serializers.DateTimeField(source="last_at", allow_null=True)
    lifetime_high = Exact(source="life_high", allow_null=True)
    lifetime_low = Exact(source="life_low", allow_null=True)

    @cached_property
    def _is_running(self) -> bool:
        return market_status().is_running

    def get_is_live(self, quote: board.Quote) -> bool:
        return quote.state is not None and self._is_running


class DepthSerializer(MarketWatchSerializer):
    bids = PriceLevelSerializer(many=True, help_text="Best first. Empty in pre-open.")
    offers = PriceLevelSerializer(many=True)


class PricePointSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    price = Exact()


class TradedPricesSerializer(serializers.Serializer):
    points = PricePointSerializer(many=True)


class PriceLineSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    open = Exact(allow_null=True)
    high = Exact(allow_null=True)
    low = Exact(allow_null=True)
    last = Exact(allow_null=True)
    average = Exact(allow_null=True)
    previous = Exact(allow_null=True)
    settlement = Exact(allow_null=True)
    change = Exact(allow_null=True, help_text="Of the settlement price.")
    trades = serializers.IntegerField()
    volume = serializers.IntegerField()
    open_interest = serializers.IntegerField()
    percent_change = Exact(allow_null=True)
    value = Exact(help_text="Of the volume, in the trading currency.")
    currency = serializers.CharField()
    last_traded_at = serializers.DateTimeField(source="last_at", allow_null=True)
    lifetime_high = Exact(source="life_high", allow_null=True)
    lifetime_low = Exact(source="life_low", allow_null=True)


class WatchListSerializer(serializers.Serializer):
    instruments = serializers.ListField(child=Code(), max_length=watching.MOST_WATCHED)


class MarketStatus(Detail):
    """Whether the market is running, and in what state."""

    permission = Permission.VIEW_MARKET
    serializer_class = MarketStatusSerializer

    def get_object(self) -> dict[str, Any]:
        return vars(market_status()) | {"time": market_time(self.now)}


class MarketWatch(List):
    """Every listed instrument's best prices and its figures for the day.

    A series of options is here once it has an order or a trade. Its chain has them all.
    """

    permission = Permission.VIEW_MARKET
    queryset = Instrument.objects.none()
    serializer_class = MarketWatchSerializer
    filterset_class = InstrumentFilters
    ordering = ("name",)

    def get_queryset(self) -> QuerySet[Instrument]:
        return without_idle_series(listed(current_day()))

    def paginate_queryset(self, queryset: Any) -> list[board.Quote]:
        return board.quotes(self.user, super().paginate_queryset(queryset) or [], current_day())


class Depth(Detail):
    """One instrument's ten best prices on each side, and its band."""

    permission = Permission.VIEW_MARKET
    serializer_class = DepthSerializer

    def get_object(self) -> board.Quote:
        day = current_day()
        instrument = get_object_or_404(listed(day), name=self.kwargs["name"].upper())
        return board.quotes(self.user, [instrument], day)[0]


class TradedPrices(Detail):
    """The chart's points: each trade's price today or, on a busy day, the last of each minute."""

    permission = Permission.VIEW_MARKET
    serializer_class = TradedPricesSerializer

    def get_object(self) -> dict[str, Any]:
        day = current_day()
        instrument = get_object_or_404(listed(day), name=self.kwargs["name"].upper())
        points = prices.traded_prices(instrument, day or date.min)
        return {"points": [{"at": at, "price": price} for at, price in points]}


@extend_schema_view(get=extend_schema(parameters=[day_parameter("the open day")]))
class PriceList(List):
    """A day's statistics for each outright that traded or has a price. Spreads are left out."""

    permission = Permission.VIEW_MARKET
    queryset = Instrument.objects.none()
    serializer_class = PriceLineSerializer
    filterset_class = InstrumentFilters
    ordering = ("name",)

    @cached_property
    def day(self) -> date:
        return day_asked(self.request, days_visible_to(self.user), current_day()) or date.min

    def get_queryset(self) -> QuerySet[Instrument]:
        return prices.price_list(self.day)

    def paginate_queryset(self, queryset: Any) -> list[prices.PriceLine]:
        return list(prices.price_lines(super().paginate_queryset(queryset) or [], self.day))


class WatchList(Detail, Write):
    """The instruments on your screen, in order. A POST replaces them."""

    permission = write_permission = Permission.VIEW_MARKET
    serializer_class = input_class = output_class = WatchListSerializer

    def get_object(self) -> dict[str, Any]:
        return {"instruments": watching.watched(self.user, current_day())}

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        return {"instruments": watching.set_watch_list(user=self.user, names=values["instruments"])}
