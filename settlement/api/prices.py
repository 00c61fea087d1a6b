from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from clearing.models import Trade
from contracts.models import Method, SettlementPrice
from contracts.prices_in_force import corrected_previous
from core.api.endpoints import Detail, List
from core.api.fields import Exact, Rate
from core.permissions import Permission
from settlement.api.days import DayEndpoint
from settlement.corrections.prices import corrected_price
from settlement.models import OpenInterest
from settlement.prices.daily import trades_behind
from settlement.reports import prices_of
from settlement.web.prices import PriceFilters, with_both_corrections


class SettlementPriceSerializer(serializers.Serializer):
    instrument = serializers.CharField(source="name")
    price = Exact(allow_null=True, help_text="As it was posted.")
    corrected_price = serializers.SerializerMethodField(help_text="Null unless it was corrected.")
    previous_price = Exact(allow_null=True, help_text="As it was posted.")
    corrected_previous_price = serializers.SerializerMethodField(
        help_text="Null unless it was corrected."
    )
    method = serializers.CharField(help_text=f"One of: {', '.join(Method.values)}.")
    is_final = serializers.BooleanField(help_text="Positions closed at this price.")
    open_interest = serializers.IntegerField()
    future_price = Exact(source="underlying_price", allow_null=True, help_text="Of an option.")
    volatility = Rate(allow_null=True, help_text="Of an option, in percent, as its rate is.")
    rate = Rate(allow_null=True)

    @extend_schema_field(Exact(allow_null=True))
    def get_corrected_price(self, price: SettlementPrice) -> str | None:
        corrected = corrected_price(price)
        return None if corrected is None else f"{corrected:f}"

    @extend_schema_field(Exact(allow_null=True))
    def get_corrected_previous_price(self, price: SettlementPrice) -> str | None:
        corrected = corrected_previous(price)
        return None if corrected is None else f"{corrected:f}"


class ExplainedPriceSerializer(SettlementPriceSerializer):
    price_basis = serializers.CharField(allow_blank=True)
    usd_rate = Rate(allow_null=True)
    rate_basis = serializers.CharField(allow_blank=True)


class PricingTradeSerializer(serializers.Serializer):
    trade_id = serializers.CharField(source="reference")
    executed_at = serializers.DateTimeField()
    buyer = serializers.CharField(source="buy_account")
    seller = serializers.CharField(source="sell_account")
    quantity = serializers.IntegerField(source="lots")
    price = Exact()


class PriceEndpoint(DayEndpoint):
    queryset: QuerySet = SettlementPrice.objects.none()

    def get_queryset(self) -> QuerySet:
        interest = OpenInterest.objects.filter(day=self.day, instrument=OuterRef("instrument"))
        lots = Coalesce(Subquery(interest.values("lots")), 0)
        return with_both_corrections(self.day).annotate(open_interest=lots)


class Prices(PriceEndpoint, List):
    """A settled day's prices. Instruments that got none appear only if you give a filter."""

    permission = None
    serializer_class = SettlementPriceSerializer
    filterset_class = PriceFilters
    ordering = ("name", "id")


class OnePrice(PriceEndpoint, Detail):
    """A price and its USD rate, with how each was arrived at."""

    permission = Permission.VIEW_HOUSE
    serializer_class = ExplainedPriceSerializer
    lookup_field = "name"


class PricingTrades(DayEndpoint, List):
    """The trades that made a price, latest first."""

    permission = Permission.VIEW_HOUSE
    queryset = Trade.objects.none()
    serializer_class = PricingTradeSerializer
    ordering = ("-executed_at", "-id")

    def get_queryset(self) -> QuerySet[Trade]:
        price = get_object_or_404(prices_of(self.day), name=self.kwargs["name"])
        related = ("instrument__product", "buy_account__member", "sell_account__member")
        return trades_behind(price).select_related(*related)
