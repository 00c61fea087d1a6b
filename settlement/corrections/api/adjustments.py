from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.endpoints import Detail, Endpoint, List
from core.api.fields import Exact
from core.permissions import Needed, Permission
from settlement.corrections.models import Adjustment
from settlement.corrections.reading import AdjustmentFilters, adjustments_for
from settlement.corrections.workings import exercise_behind, steps_of


class AdjustmentSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    posted_on = serializers.DateField(allow_null=True, help_text="Null until the next run.")
    kind = serializers.CharField(help_text=f"One of: {', '.join(Adjustment.Kind.values)}.")
    reference = serializers.CharField()
    cause = serializers.CharField()
    clearing_member = serializers.CharField(source="clearer_code")
    member = serializers.CharField()
    account = serializers.CharField(source="account.code", allow_null=True)
    category = serializers.CharField()
    instrument = serializers.CharField(allow_null=True)
    for_day = serializers.DateField(source="day", help_text="Its rate converts the amount.")
    currency = serializers.CharField()
    amount = Exact(help_text="In the trading currency. Positive when received.")
    usd_rate = Exact(source="rate")
    amount_usd = Exact()


class AdjustmentStepSerializer(serializers.Serializer):
    step = serializers.CharField(source="label")
    figure = Exact()
    unit = serializers.CharField()
    note = serializers.CharField(allow_blank=True)


class ExerciseCorrectionSerializer(serializers.Serializer):
    series = serializers.CharField(source="instrument")
    held = serializers.IntegerField(help_text="At expiry. Negative when short.")
    declined = serializers.IntegerField()
    old_lots = serializers.IntegerField(help_text="As `lots`, before the repair.")
    lots = serializers.IntegerField(help_text="Exercised if positive, and assigned if negative.")


class ExplainedAdjustmentSerializer(AdjustmentSerializer):
    workings = serializers.SerializerMethodField()
    exercise = serializers.SerializerMethodField()

    @extend_schema_field(ExerciseCorrectionSerializer(many=True))
    def get_exercise(self, adjustment: Adjustment) -> list[dict[str, Any]]:
        return ExerciseCorrectionSerializer(exercise_behind(adjustment), many=True).data

    @extend_schema_field(AdjustmentStepSerializer(many=True))
    def get_workings(self, adjustment: Adjustment) -> list[dict[str, Any]]:
        return AdjustmentStepSerializer(steps_of(adjustment), many=True).data


class _AdjustmentEndpoint(Endpoint):
    permission: Needed = Permission.VIEW_BOOK
    queryset: QuerySet = Adjustment.objects.none()

    def get_queryset(self) -> QuerySet[Adjustment]:
        return adjustments_for(self.user)


class Adjustments(_AdjustmentEndpoint, List):
    """Cash from repairs, busts and staff, latest first. The days filtered are those of runs."""

    serializer_class = AdjustmentSerializer
    filterset_class = AdjustmentFilters
    ordering = ("-id",)


class OneAdjustment(_AdjustmentEndpoint, Detail):
    """An adjustment with its workings."""

    serializer_class = ExplainedAdjustmentSerializer
