from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from approvals.api.serializers import Rows
from approvals.reading import Grid
from approvals.services import MOST_REASON_CHARACTERS
from core.api.endpoints import List, Write
from core.api.fields import Code, Day, Exact
from core.api.lodged import LodgedSerializer
from core.permissions import Permission
from settlement.corrections.controlled import CORRECT_RATE
from settlement.corrections.models import Repair
from settlement.corrections.rates import RateKind, preview_rate


class RepairSerializer(serializers.Serializer):
    reference = serializers.CharField(source="*", help_text="It finds the repair's adjustments.")
    what = serializers.CharField()
    reason = serializers.CharField()
    made_on = serializers.DateField(help_text="The business day that was open.")
    made_at = serializers.DateTimeField()
    made_by = serializers.CharField()


class RightRateSerializer(serializers.Serializer):
    day = Day()
    kind = serializers.ChoiceField(RateKind.choices)
    currency = Code(max_length=3)
    rate = Exact(help_text="For one unit of the currency.")


class NewRateCorrectionSerializer(RightRateSerializer):
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)


class RateEffectSerializer(serializers.Serializer):
    effect = Rows()
    notes = serializers.ListField(child=serializers.CharField())


class Repairs(List):
    """Repairs to settled days, latest first."""

    permission = Permission.VIEW_HOUSE
    queryset = Repair.objects.none()
    serializer_class = RepairSerializer
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[Repair]:
        return Repair.objects.all()


class CorrectRate(Write):
    """Ask to correct a settled day's closing spot rate or RBI rate. A second person approves."""

    write_permission = CORRECT_RATE.permission
    input_class = NewRateCorrectionSerializer
    output_class = LodgedSerializer
    success_status = HTTPStatus.ACCEPTED
    controlled = CORRECT_RATE

    def perform(self, values: dict[str, Any]) -> Any:
        return self.act(**values)


class PreviewRateCorrection(Write):
    """What a corrected rate would move for each clearing member. It changes nothing."""

    write_permission = CORRECT_RATE.permission
    input_class = RightRateSerializer
    output_class = RateEffectSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        done = preview_rate(**values, stamp=self.user.stamp(self.now))
        return {"effect": Grid.of(done.effect), "notes": done.notes}
