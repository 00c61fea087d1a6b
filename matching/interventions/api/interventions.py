from typing import Any
from uuid import uuid4

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.models import MAX_LOTS
from contracts.models import Instrument
from core.api.endpoints import Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from margin.live.api.limits import OfClearedMember
from matching.interventions import square_offs
from matching.interventions.stops import Stopped, lift_stop, stop_member

MOST_LINES = 200


class _ThroughTheMarket(Write):
    """Has no transaction, which would keep the matching worker waiting for the book's lock."""

    def post(self, request: Request, **kwargs: Any) -> Response:
        given = self.input_class(data=request.data)
        given.is_valid(raise_exception=True)
        return Response(self.output_class(self.perform(given.validated_data)).data)


class StopReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class StoppedSerializer(serializers.Serializer):
    member = serializers.CharField()
    cancelled = serializers.IntegerField(help_text="How many working orders.")
    problem = serializers.CharField(help_text="Empty unless some may still be working.")


class StopMember(OfClearedMember, _ThroughTheMarket):
    """Bar a trading member's new orders, and cancel its working ones. It is safe to repeat."""

    input_class = StopReasonSerializer
    output_class = StoppedSerializer

    def perform(self, values: dict[str, Any]) -> Stopped:
        return stop_member(member=self.member(), **values, user=self.user, now=self.now)


class LiftSerializer(serializers.Serializer):
    member = serializers.CharField(read_only=True)
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)


class LiftStop(OfClearedMember):
    """Let a trading member that was stopped trade again."""

    input_class = output_class = LiftSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        member = self.member()
        lift_stop(member=member, **values, user=self.user, now=self.now)
        return {"member": member, "reason": ""} | values


class SquareOffLineSerializer(serializers.Serializer):
    instrument = Code()
    lots = serializers.IntegerField(
        min_value=1, max_value=MAX_LOTS, required=False, help_text="All of them unless given."
    )
    price = Exact(required=False, help_text="The worst to accept. At the market unless given.")


class SquareOffLinesSerializer(serializers.Serializer):
    lines = serializers.ListField(child=SquareOffLineSerializer(), max_length=MOST_LINES)


class ClosingSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    side = serializers.CharField(help_text="`buy` or `sell`.")
    lots = serializers.IntegerField()
    price = Exact(allow_null=True)
    held_lots = serializers.IntegerField()
    left_lots = serializers.IntegerField()
    best_price = Exact(allow_null=True)
    lots_on_offer = serializers.IntegerField(help_text="Shown in the book, within `price`.")


class SquareOffPreviewSerializer(serializers.Serializer):
    orders = ClosingSerializer(many=True)
    margin_before_usd = Exact()
    margin_after_usd = Exact(help_text="The account's initial margin if every order fills.")


class SquareOffOutcomeSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    order = serializers.IntegerField(source="order.pk", allow_null=True)
    filled_lots = serializers.IntegerField()
    cancelled = serializers.IntegerField(help_text="Working orders that stood in its way.")
    average_price = Exact(source="order.average_price", allow_null=True)
    refusal = serializers.CharField(source="refusal.code", allow_null=True)
    message = serializers.CharField(source="refusal.message", allow_null=True)


class SquaredOffSerializer(serializers.Serializer):
    orders = SquareOffOutcomeSerializer(many=True)


class _OfPositions(Write):
    write_permission = Permission.SQUARE_OFF
    input_class = SquareOffLinesSerializer

    def asked(self, values: dict[str, Any]) -> dict[str, Any]:
        account = get_object_or_404(square_offs.closable_accounts(self.user), pk=self.kwargs["pk"])
        names = [line["instrument"] for line in values["lines"]]
        known = Instrument.objects.select_related("product").in_bulk(names, field_name="name")
        if faults := {
            index: Refusal("unknown_instrument", f"There is no {name}.", field="instrument")
            for index, name in enumerate(names)
            if name not in known
        }:
            raise BadLines(faults)
        lines = [
            square_offs.Line(**line | {"instrument": known[line["instrument"]]})
            for line in values["lines"]
        ]
        return {"account": account, "lines": lines, "user": self.user, "now": self.now}


class PreviewSquareOff(_OfPositions):
    """The orders that a square-off would send, and the margin after them. Nothing is sent."""

    output_class = SquareOffPreviewSerializer

    def perform(self, values: dict[str, Any]) -> square_offs.Preview:
        return square_offs.preview(**self.asked(values))


class SquareOff(_OfPositions, _ThroughTheMarket):
    """Close positions. Each line trades or is refused by itself, and no order stays in the book."""

    output_class = SquaredOffSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        return {"orders": square_offs.send(**self.asked(values), key=self._key() or uuid4().hex)}
