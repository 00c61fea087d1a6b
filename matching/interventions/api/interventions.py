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
from core.api.inputs import NO_FIELD
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from margin.live.api.limits import OfClearedMember
from margin.live.controlled import LIFT_HOUSE_STOP
from matching.controlled import SQUARE_OFF, SQUARE_OFF_MEMBER
from matching.interventions import square_offs
from matching.interventions.house import positions_of
from matching.interventions.square_offs import Outcome
from matching.interventions.stops import Stopped, lift_stop, stop_member

MOST_LINES = 200
# These are answered line by line, as a member's own square-off has them.
_NO_MARKET = ("market_down", "market_closed")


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
    problem = serializers.CharField(help_text="Always empty: a stop cancels every order.")


class StopMember(OfClearedMember, _ThroughTheMarket):
    """Bar a trading member's new orders, and cancel its working ones. It is safe to repeat.

    Risk staff's stop is the house's, which no member can lift. It can be of a clearing member.
    """

    input_class = StopReasonSerializer
    output_class = StoppedSerializer

    def perform(self, values: dict[str, Any]) -> Stopped:
        return stop_member(member=self.member(), **values, user=self.user, now=self.now)


class LiftSerializer(serializers.Serializer):
    member = serializers.CharField(read_only=True)
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)


class LiftStop(OfClearedMember):
    """Let a trading member that was stopped trade again.

    A clearing member lifts its own stop, and risk staff the house's.
    """

    input_class = output_class = LiftSerializer
    controlled = LIFT_HOUSE_STOP

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        member = self.member()
        if self.is_house:
            self.act(member=member, **values)
        else:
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


class MemberSquareOffOutcomeSerializer(SquareOffOutcomeSerializer):
    member = serializers.CharField(source="account.member.code")
    account = serializers.CharField(source="account.code")


class MemberSquaredOffSerializer(serializers.Serializer):
    orders = MemberSquareOffOutcomeSerializer(many=True)


class SquaredOffSerializer(serializers.Serializer):
    orders = SquareOffOutcomeSerializer(many=True)


class _OfPositions(Write):
    write_permission = (Permission.SQUARE_OFF, Permission.MANAGE_RISK)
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
    narrowed_by = ("lines.lots", "lines.price")

    def perform(self, values: dict[str, Any]) -> square_offs.Preview:
        return square_offs.preview(**self.asked(values))


class SquareOff(_OfPositions, _ThroughTheMarket):
    """Close positions. Each line trades or is refused by itself, and no order stays in the book."""

    output_class = SquaredOffSerializer
    controlled = SQUARE_OFF
    narrowed_by = ("lines.lots", "lines.price")

    def post(self, request: Request, **kwargs: Any) -> Response:
        # The house's orders do not go through the worker, and so are one transaction.
        return (_ThroughTheMarket if self.user.member_id else Write).post(self, request, **kwargs)

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        asked = self.asked(values)
        if self.user.member_id:
            return {"orders": square_offs.send(**asked, key=self._key() or uuid4().hex)}
        try:
            return {"orders": self.act(account=asked["account"], lines=asked["lines"])}
        except Refusal as refusal:
            if refusal.code not in _NO_MARKET:
                raise
            return {
                "orders": [Outcome(line.instrument, refusal=refusal) for line in asked["lines"]]
            }


class SquareOffMember(OfClearedMember):
    """As risk staff, close every position of a trading or clearing member at the market."""

    write_permission = Permission.MANAGE_RISK
    output_class = MemberSquaredOffSerializer
    controlled = SQUARE_OFF_MEMBER
    narrowed_by = NO_FIELD

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        member = self.member()
        try:
            return {"orders": self.act(member=member)}
        except Refusal as refusal:
            if refusal.code not in _NO_MARKET:
                raise
            held = positions_of(member)
            return {"orders": [Outcome(each, refusal=refusal, account=a) for a, each, _ in held]}
