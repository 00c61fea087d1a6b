from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from approvals.api.serializers import RequestDetailSerializer, Rows
from approvals.models import Request
from approvals.reading import Grid
from approvals.services import MOST_REASON_CHARACTERS
from core.api.endpoints import List, Write
from core.api.fields import Code, Day, Exact
from core.permissions import Permission
from settlement.corrections.models import PriceCorrection
from settlement.corrections.reading import CorrectionFilters, corrections_for
from settlement.corrections.request_kinds import CorrectPrice
from settlement.corrections.services import effect_of, notes_on, plan_correction

_FOR_STAFF = ("request", "reason")


class PriceCorrectionSerializer(serializers.Serializer):
    reference = serializers.CharField(source="*")
    filed_under = serializers.CharField(help_text="The reference that finds its adjustments.")
    day = serializers.DateField(source="price.day")
    instrument = serializers.CharField(source="price.name")
    is_final = serializers.BooleanField(source="price.is_final")
    old_price = Exact(allow_null=True, help_text="Null if the day had none.")
    new_price = Exact()
    follows = serializers.CharField(source="source", allow_null=True)
    basis = serializers.CharField(
        allow_blank=True, help_text="How one was found that nobody asked for."
    )
    approved_at = serializers.DateTimeField()
    request = serializers.IntegerField(source="request_id", allow_null=True, help_text="For staff.")
    reason = serializers.CharField(allow_null=True, help_text="For staff.")

    def to_representation(self, instance: PriceCorrection) -> dict[str, Any]:
        is_staff = self.context["request"].user.can(Permission.VIEW_HOUSE)
        return super().to_representation(instance) | dict.fromkeys(() if is_staff else _FOR_STAFF)


class RightPriceSerializer(serializers.Serializer):
    day = Day()
    instrument = Code()
    price = Exact()


class NewCorrectionSerializer(RightPriceSerializer):
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)


class CorrectionEffectSerializer(serializers.Serializer):
    effect = Rows()
    notes = serializers.ListField(child=serializers.CharField())


class Corrections(List, Write):
    """Corrected prices, latest first. A POST asks for one, and a second person approves it."""

    permission = Permission.VIEW_BOOK
    queryset = PriceCorrection.objects.none()
    serializer_class = PriceCorrectionSerializer
    filterset_class = CorrectionFilters
    ordering = ("-id",)
    write_permission = Permission.ENTER_PRICES
    input_class = NewCorrectionSerializer
    output_class = RequestDetailSerializer
    success_status = HTTPStatus.CREATED

    def get_queryset(self) -> QuerySet[PriceCorrection]:
        return corrections_for(self.user)

    def perform(self, values: dict[str, Any]) -> Request:
        return CorrectPrice().ask(**values, user=self.user, now=self.now)


class PreviewCorrection(Write):
    """What a correction would move for each clearing member. It changes nothing."""

    write_permission = Permission.ENTER_PRICES
    input_class = RightPriceSerializer
    output_class = CorrectionEffectSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        planned = plan_correction(**values)
        return {"effect": Grid.of(effect_of(planned)), "notes": notes_on(planned)}
