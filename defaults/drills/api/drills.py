from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from accounts.models import Category
from core.api.endpoints import Detail
from core.api.fields import Code, Exact
from defaults.drills.reading import Drill, Outcome, bear_loss, drill
from defaults.waterfall import Layer
from margin.adequacy import MAY_READ
from margin.adequacy.shocks import LONGEST_NAME
from margin.api.stress import ProductLossSerializer, StressScenarioSerializer


class LossAskedSerializer(serializers.Serializer):
    clearing_member = Code()
    loss_usd = Exact()
    category = serializers.ChoiceField(Category.choices, default=Category.HOUSE.value)


class DrillAskedSerializer(serializers.Serializer):
    clearing_member = Code()
    scenario = serializers.CharField(max_length=LONGEST_NAME)


class WaterfallPartSerializer(serializers.Serializer):
    layer = serializers.CharField(help_text=f"In this order: {', '.join(Layer)}.")
    member = serializers.CharField(allow_blank=True, help_text="Empty for the house.")
    category = serializers.CharField(allow_blank=True, help_text="For collateral only.")
    available_usd = Exact()
    used_usd = Exact()


class WaterfallSerializer(serializers.Serializer):
    clearing_member = serializers.CharField(source="member")
    loss_usd = Exact()
    uncovered_usd = Exact()
    parts = WaterfallPartSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class DrillLossSerializer(serializers.Serializer):
    category = serializers.CharField()
    loss_usd = Exact(help_text="Negative for a gain.")
    unpaid_usd = Exact(help_text="Pay-ins still owed, and the day's net loss so far.")
    products = ProductLossSerializer(many=True)


class DrillSerializer(WaterfallSerializer):
    scenario = StressScenarioSerializer()
    categories = DrillLossSerializer(many=True, source="pools")


class _Asking(Detail):
    permission = MAY_READ

    def asked(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        given = shape(data=self.request.query_params)
        given.is_valid(raise_exception=True)
        return given.validated_data


@extend_schema_view(get=extend_schema(parameters=[LossAskedSerializer]))
class Waterfall(_Asking):
    """Who would bear a clearing member's loss today. Nothing is stored."""

    serializer_class = WaterfallSerializer

    def get_object(self) -> Outcome:
        return bear_loss(**self.asked(LossAskedSerializer), now=self.now)


@extend_schema_view(get=extend_schema(parameters=[DrillAskedSerializer]))
class Drills(_Asking):
    """The same for what it owes now and would lose under a stress scenario."""

    serializer_class = DrillSerializer

    def get_object(self) -> Drill:
        return drill(**self.asked(DrillAskedSerializer), now=self.now)
