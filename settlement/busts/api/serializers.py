"""A request, and the preview of one, as the API shows them."""

from typing import Any

from rest_framework import serializers

from core.api.fields import Exact
from settlement.busts.asking import Finding
from settlement.busts.models import Bust, Method, Status
from settlement.busts.reading import Action, Case, SeenLine
from settlement.busts.zones import Zone


def _one_of(values: list[str]) -> str:
    return f"One of {', '.join(values)}."


class BustLegSerializer(serializers.Serializer):
    trade_id = serializers.CharField(source="trade.reference")
    instrument = serializers.CharField(source="trade.instrument")
    price = Exact(source="trade.price")
    new_price = Exact(allow_null=True, help_text="Null unless it is busted with the trade.")


class JudgedTradeSerializer(serializers.Serializer):
    trade_id = serializers.CharField(source="trade.reference")
    executed_at = serializers.DateTimeField(source="trade.executed_at")
    instrument = serializers.CharField(source="trade.instrument")
    side = serializers.CharField(help_text="Your own. For staff, that of the member that asked.")
    account = serializers.CharField()
    other_member = serializers.CharField(allow_null=True, help_text="Null unless in your sight.")
    quantity = serializers.IntegerField(source="trade.lots")
    price = Exact(source="trade.price")
    reference_price = Exact(source="line.reference_price", allow_null=True)
    method = serializers.CharField(
        source="line.method", allow_blank=True, help_text=_one_of(Method.values)
    )
    basis = serializers.CharField(source="line.basis")
    distance = serializers.IntegerField(allow_null=True, help_text="In ticks.")
    range = serializers.CharField(
        source="line.zone", allow_null=True, help_text=_one_of(Zone.values)
    )
    edges = serializers.ListField(
        child=Exact(), help_text="The four prices at which the ranges meet, lowest first."
    )
    other_leg = BustLegSerializer(allow_null=True)


class BustLineSerializer(JudgedTradeSerializer):
    status = serializers.CharField(source="line.status", help_text=_one_of(Status.values))
    answer_by = serializers.DateTimeField(source="line.answer_by", allow_null=True)
    new_price = Exact(source="line.new_price", allow_null=True)


class BustFindingSerializer(serializers.Serializer):
    trade_id = serializers.CharField()
    refusal = serializers.CharField(source="fault.code", allow_null=True)
    message = serializers.CharField(source="fault.message", allow_null=True)
    trade = JudgedTradeSerializer(source="seen", allow_null=True)

    def to_representation(self, instance: Finding) -> dict[str, Any]:
        seen = instance.line and SeenLine(instance.line, self.context["request"].user)
        return super().to_representation(vars(instance) | {"seen": seen})


class BustPreviewSerializer(serializers.Serializer):
    is_admissible = serializers.BooleanField()
    deadline = serializers.DateTimeField(allow_null=True)
    is_late = serializers.BooleanField(help_text="It would be carried out the next business day.")
    value_usd = Exact(allow_null=True)
    fee_usd = Exact(allow_null=True)
    findings = BustFindingSerializer(many=True)


class BustFormSerializer(serializers.Serializer):
    member = serializers.CharField()
    reason = serializers.CharField()
    client_address = serializers.CharField(allow_blank=True)
    signatory = serializers.CharField(allow_blank=True)
    designation = serializers.CharField(allow_blank=True)
    value_usd = Exact(allow_null=True)
    fee_usd = Exact(allow_null=True, help_text="Null until the request is admitted.")
    is_fee_waived = serializers.BooleanField()


class BustSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="bust.pk")
    status = serializers.CharField(help_text=_one_of(Status.values))
    day = serializers.DateField(source="bust.day")
    received_at = serializers.DateTimeField(source="bust.received_at")
    is_late = serializers.BooleanField(source="bust.is_late")
    trade_ids = serializers.ListField(child=serializers.CharField())
    answer_by = serializers.DateTimeField(allow_null=True)
    form = BustFormSerializer(allow_null=True, help_text="Null for the other side.")

    def to_representation(self, instance: Bust) -> dict[str, Any]:
        return super().to_representation(Case(instance, self.context["request"].user))


class BustStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    who = serializers.CharField()
    text = serializers.CharField()
    readers = serializers.ListField(child=serializers.CharField())


class BustDocumentSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    member = serializers.CharField()
    at = serializers.DateTimeField()
    name = serializers.CharField()
    size = serializers.IntegerField()


class DocumentCallSerializer(serializers.Serializer):
    member = serializers.CharField()
    at = serializers.DateTimeField()
    text = serializers.CharField()


class BustDetailSerializer(BustSerializer):
    lines = BustLineSerializer(many=True)
    trail = BustStepSerializer(many=True)
    documents = BustDocumentSerializer(many=True)
    documents_awaited = DocumentCallSerializer(many=True)
    actions = serializers.ListField(
        child=serializers.CharField(), help_text=f"Those open to the user, of {', '.join(Action)}."
    )
