from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from core.api.endpoints import Detail, List
from core.api.fields import Exact
from core.permissions import Permission
from matching.api.fields import SideField
from matching.desk import blotter
from matching.desk.filters import FillFilters, TradeBookFilters
from matching.desk.totals import Total, has_both_sides, totals_of
from matching.models import OrderEvent, TradeFlag
from matching.models.settings import Level


class _OwnSide(serializers.Serializer):
    id = serializers.IntegerField()
    trade_id = serializers.CharField(source="trade.reference")
    day = serializers.DateField(source="trade.day")
    executed_at = serializers.DateTimeField(source="trade.executed_at")
    order_id = serializers.IntegerField()
    member = serializers.CharField(source="order.account.member.code")
    account = serializers.CharField(source="order.account.code")
    instrument = serializers.CharField(source="trade.instrument.name")
    side = SideField()
    quantity = serializers.IntegerField(source="trade.lots")
    price = Exact(source="trade.price")


class FillSerializer(_OwnSide):
    trader = serializers.CharField(source="order.user.code")
    spread = serializers.CharField(allow_null=True, help_text="If it is a leg of a spread order.")
    spread_price = Exact(allow_null=True)
    bust = serializers.CharField(
        source="trade.bust_outcome", allow_null=True, help_text="`cancelled` or `corrected`."
    )
    is_aggressor = serializers.BooleanField(allow_null=True)
    value = Exact(source="trade.worth", help_text="In the trading currency.")
    currency = serializers.CharField(source="trade.instrument.product.currency")


class SideTotalSerializer(serializers.Serializer):
    quantity = serializers.IntegerField(source="lots")
    value = Exact(help_text="In the trading currency.")
    average = Exact(allow_null=True)


class TradeBookTotalSerializer(serializers.Serializer):
    product = serializers.CharField(source="product.symbol")
    currency = serializers.CharField(source="product.currency")
    bought = SideTotalSerializer()
    sold = SideTotalSerializer()


class TradeBookTotalsSerializer(serializers.Serializer):
    products = TradeBookTotalSerializer(many=True)


class FlaggedTradeSerializer(_OwnSide):
    limit = serializers.ChoiceField(TradeFlag.Limit.choices)
    level = serializers.ChoiceField(Level.choices)


class TradeBook(List):
    """Your side of each trade that was matched in your accounts, latest first."""

    permission = Permission.VIEW_ORDERS
    queryset = OrderEvent.objects.none()
    serializer_class = FillSerializer
    filterset_class = TradeBookFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[OrderEvent]:
        return blotter.trade_book(self.user)


@extend_schema_view(get=extend_schema(filters=True))
class TradeBookTotals(Detail):
    """By product, over all that the trade book's filters match. A bust counts at its new price."""

    permission = Permission.VIEW_ORDERS
    queryset = OrderEvent.objects.none()
    serializer_class = TradeBookTotalsSerializer
    filter_backends = (DjangoFilterBackend,)  # type: ignore[assignment]
    filterset_class = TradeBookFilters

    def get_object(self) -> dict[str, list[Total]]:
        fills = self.filter_queryset(blotter.trade_book(self.user))
        both = has_both_sides(self.user, self.request.query_params)
        return {"products": totals_of(fills, both_sides=both)}


class FlaggedTrades(List):
    """Trades that left a net position above a protection limit, latest first."""

    permission = Permission.VIEW_POSITIONS
    queryset = TradeFlag.objects.none()
    serializer_class = FlaggedTradeSerializer
    filterset_class = FillFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[TradeFlag]:
        return blotter.flags_of(self.user)
