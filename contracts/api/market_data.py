"""Prices and rates from outside. Until its day is settled, a new entry corrects an earlier one."""

from typing import Any

from rest_framework import serializers

from contracts import controlled, reference
from contracts.api.base import ReferenceEndpoint, RevisionSerializer
from contracts.filters import BasePriceFilters, EnteredPriceFilters, RbiFilters, SpotFilters
from contracts.market_data import RBI_CURRENCIES
from contracts.models import FigureKind
from core.api.endpoints import List, Write
from core.api.fields import Code, Day, Exact, Instant, Rate
from core.loading import Outcome


class FigureSerializer(RevisionSerializer):
    id = serializers.IntegerField(read_only=True, help_text="Its number under `figures/`.")
    is_withdrawn = serializers.BooleanField(read_only=True)


class SetAsideSerializer(FigureSerializer):
    is_set_aside = serializers.BooleanField(
        read_only=True, help_text="It is impossible, and counts nowhere until it is confirmed."
    )


class ClosingQuoteSerializer(FigureSerializer):
    day = Day()
    instrument = serializers.CharField()
    bid = Exact(allow_null=True)
    bid_quantity = serializers.IntegerField(source="bid_lots", allow_null=True)
    ask = Exact(allow_null=True)
    ask_quantity = serializers.IntegerField(source="ask_lots", allow_null=True)


class StoredBasePriceSerializer(SetAsideSerializer):
    instrument = serializers.CharField()
    price = Exact()


class EnteredPriceSerializer(FigureSerializer):
    day = Day()
    instrument = Code(max_length=30)
    price = Exact(help_text="In quote units. On the last trading day it is the final price.")
    reason = serializers.CharField(max_length=500)


class VolatilitySerializer(SetAsideSerializer):
    day = Day()
    instrument = Code(max_length=30, help_text="A series, or a future for every option on it.")
    volatility = Rate(help_text="In percent, for a year.")
    rate = Rate(required=False, allow_null=True, help_text="Of interest, in percent. Else 0.")


class SpotRateSerializer(SetAsideSerializer):
    as_of = Instant(required=False, help_text="Now, unless given.")
    currency = Code(max_length=3)
    usd_rate = Rate(help_text="USD for one unit.")


class ClosingSpotSerializer(serializers.Serializer):
    day = Day()
    currency = Code(max_length=3)
    usd_rate = Rate(help_text="USD for one unit.")


class RbiRateSerializer(SetAsideSerializer):
    day = Day()
    currency = Code(max_length=3, help_text=", ".join(RBI_CURRENCIES))
    inr_rate = Rate(help_text="Rupees for one unit: for JPY, a hundredth of what is published.")

    def validate_currency(self, currency: str) -> str:
        if currency not in RBI_CURRENCIES:
            raise serializers.ValidationError(f"Give one of {', '.join(RBI_CURRENCIES)}.")
        return currency


class UnpublishedSerializer(RevisionSerializer):
    day = Day()
    reason = serializers.CharField(max_length=500)


class EnteredPrices(ReferenceEndpoint, List, Write):
    """Prices that staff entered, latest day first. Such a price wins over a computed one."""

    queryset = reference.entered_prices()
    serializer_class = input_class = EnteredPriceSerializer
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "-id")
    controlled = controlled.ENTER_PRICE

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class ClosingQuotes(ReferenceEndpoint, List):
    """Closing quotes, latest day first. They are loaded, or left in the market at its close."""

    queryset = reference.figures(FigureKind.QUOTE)
    serializer_class = ClosingQuoteSerializer
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "-id")


class BasePrices(ReferenceEndpoint, List):
    """Base prices, latest first."""

    queryset = reference.figures(FigureKind.BASE_PRICE)
    serializer_class = StoredBasePriceSerializer
    filterset_class = BasePriceFilters
    ordering = ("-id",)


class Volatilities(ReferenceEndpoint, List, Write):
    """Volatilities that staff entered, latest day first. They win over implied ones."""

    queryset = reference.figures(FigureKind.VOLATILITY)
    serializer_class = input_class = VolatilitySerializer
    filterset_class = EnteredPriceFilters
    ordering = ("-day", "-id")
    controlled = controlled.ENTER_VOLATILITY

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class SpotRates(ReferenceEndpoint, List, Write):
    """Spot rates, latest first. A POST adds one."""

    queryset = reference.spot_rates()
    serializer_class = input_class = SpotRateSerializer
    filterset_class = SpotFilters
    ordering = ("-as_of", "-id")
    controlled = controlled.ENTER_SPOT

    def perform(self, values: dict[str, Any]) -> Outcome:
        values.setdefault("as_of", self.now)
        return self.act(**values)


class ClosingSpot(ReferenceEndpoint, Write):
    """Set the rate that a day will settle with, whatever others it has."""

    input_class = ClosingSpotSerializer
    controlled = controlled.ENTER_CLOSING_SPOT

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class RbiRates(ReferenceEndpoint, List, Write):
    """RBI reference rates, latest day first. A POST adds one."""

    queryset = reference.rbi_rates()
    serializer_class = input_class = RbiRateSerializer
    filterset_class = RbiFilters
    ordering = ("-day", "-id")
    controlled = controlled.ENTER_RBI_RATE

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class UnpublishedRbiDays(ReferenceEndpoint, List, Write):
    """Days on which no RBI rate came out, so that an earlier one stands in. A POST records one."""

    queryset = reference.unpublished_rbi_days()
    serializer_class = input_class = UnpublishedSerializer
    ordering = ("-day", "-id")
    controlled = controlled.RECORD_NO_RBI_RATE

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)
