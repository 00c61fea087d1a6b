from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from clearing.api.positions import Premium, Variation
from clearing.models import Movement, Position
from core.api.endpoints import Detail, List
from core.api.fields import Exact, Rate
from core.permissions import Needed, Permission
from settlement.api.days import DayEndpoint
from settlement.reports import prices_of
from settlement.statements.workings import Workings


class CarriedLotsSerializer(serializers.Serializer):
    quantity = serializers.IntegerField(source="lots")
    price = Exact(help_text="At which the lots were taken on.")
    settlement_price = Exact()
    ticks = serializers.IntegerField()
    tick_value = Exact()
    variation = Variation(source="amount", help_text="Quantity times ticks times tick value.")
    premium = Premium(source="amount", help_text="That, for an option, which is marked to zero.")


class MovedLotsSerializer(CarriedLotsSerializer):
    cause = serializers.CharField(source="movement.get_cause_display")
    trade_id = serializers.CharField(source="movement.trade.reference", allow_null=True)


class FeeWorkingsSerializer(serializers.Serializer):
    fee = serializers.CharField(source="label")
    lots = serializers.IntegerField()
    rate_usd = Exact()
    charged_usd = Exact()


class WorkingsSerializer(serializers.Serializer):
    carried = CarriedLotsSerializer(allow_null=True)
    moved_quantity = serializers.IntegerField(source="moved_lots")
    moved_variation = Variation(source="moved_amount")
    variation = Variation(source="amount")
    currency = serializers.CharField(source="product.currency")
    usd_rate = Rate(source="price.usd_rate", allow_null=True)
    unrounded_usd = Exact()
    variation_usd = Variation(source="usd")
    premium = Premium(source="amount")
    premium_usd = Premium(source="usd")
    option_value = Exact(allow_null=True, help_text="Of the closing lots. It moves no cash.")
    agrees = serializers.BooleanField(help_text="Whether this is what the run posted.")
    fees = FeeWorkingsSerializer(many=True)


class WorkingsEndpoint(DayEndpoint):
    permission: Needed = Permission.VIEW_POSITIONS

    @cached_property
    def workings(self) -> Workings:
        price = get_object_or_404(prices_of(self.day), name=self.kwargs["name"])
        held = Position.objects.visible_to(self.user).filter(day=self.day)
        account_id, instrument = self.kwargs["account_id"], price.instrument
        position = get_object_or_404(held, account__id=account_id, instrument=instrument)
        return Workings(position, price)


class PositionWorkings(WorkingsEndpoint, Detail):
    """One position's variation margin or premium, and its fees, worked out again."""

    serializer_class = WorkingsSerializer

    def get_object(self) -> Workings:
        return self.workings


class PositionMovements(WorkingsEndpoint, List):
    """The day's movements of one position, each with its variation margin or premium."""

    queryset = Movement.objects.none()
    serializer_class = MovedLotsSerializer
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[Movement]:
        return self.workings.movements().select_related("trade")

    def paginate_queryset(self, queryset: Any) -> list:
        return list(map(self.workings.line, super().paginate_queryset(queryset)))
