from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from clearing.api.days import day_asked, day_parameter
from clearing.filters import HeldFilters, OpenPositionFilters
from clearing.models import OpenPosition, Position
from clearing.positions import ORDER, named
from core.api.endpoints import List
from core.api.fields import Exact
from core.money import from_cents
from core.permissions import Permission
from members.web.days import settled_days_visible_to


class Variation(Exact):
    """The cash of a row that says whether it `is_option`. An option has no variation margin."""

    def get_attribute(self, instance: Any) -> Any:
        return from_cents(0) if instance.is_option else super().get_attribute(instance)


class Premium(Exact):
    """The same cash, of an option. A future has null."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**kwargs, "allow_null": True})

    def get_attribute(self, instance: Any) -> Any:
        return super().get_attribute(instance) if instance.is_option else None


class _Held(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField(source="code")
    account_id = serializers.IntegerField()
    category = serializers.CharField()
    instrument = serializers.CharField(source="instrument_name")


class OpenPositionSerializer(_Held):
    opening = serializers.IntegerField()
    bought = serializers.IntegerField()
    sold = serializers.IntegerField()
    moved = serializers.IntegerField(help_text="Net, by give-ups and transfers.")
    net = serializers.IntegerField(help_text="Positive when long.")


class SettledPositionSerializer(_Held):
    day = serializers.DateField()
    quantity = serializers.IntegerField(source="lots", help_text="Positive when long.")
    variation = Variation(help_text="In the trading currency. Positive when the member receives.")
    currency = serializers.CharField(source="instrument.product.currency")
    variation_usd = Variation()
    fees_usd = Exact()
    premium = Premium(source="variation", help_text="Of an option, in the trading currency.")
    premium_usd = Premium(source="variation_usd", help_text="Positive when received.")


class OpenPositions(List):
    """Positions as they stand on the open day."""

    permission = Permission.VIEW_POSITIONS
    serializer_class = OpenPositionSerializer
    filterset_class = OpenPositionFilters
    ordering = ORDER
    queryset = OpenPosition.objects.none()

    def get_queryset(self) -> QuerySet[OpenPosition]:
        return named(OpenPosition.objects.visible_to(self.user))


@extend_schema_view(get=extend_schema(parameters=[day_parameter("the last settled day")]))
class SettledPositions(List):
    """Positions at the end of a settled day, with its variation margin, premium and fees."""

    permission = Permission.VIEW_POSITIONS
    serializer_class = SettledPositionSerializer
    filterset_class = HeldFilters
    ordering = ORDER
    queryset = Position.objects.none()

    def get_queryset(self) -> QuerySet[Position]:
        visible = settled_days_visible_to(self.user)
        day = day_asked(self.request, visible, visible.values_list("date", flat=True).first())
        positions = Position.objects.visible_to(self.user).filter(day=day)
        return named(positions, day).prefetch_related("instrument__product")
