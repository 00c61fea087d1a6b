from typing import Any

from rest_framework import serializers

from approvals.api.serializers import RequestSerializer, Rows
from clearing.models import MAX_LOTS, Move, Movement
from clearing.moves.history import KINDS, side_of
from clearing.moves.lines import MOST_LINES, Direction, Side
from core.api.fields import Code, Exact

_LOTS: dict[str, Any] = {"min_value": 1, "max_value": MAX_LOTS * MAX_LOTS}
_LINES: dict[str, Any] = {"many": True, "min_length": 1, "max_length": MOST_LINES}


class MoveSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField()
    at = serializers.DateTimeField()
    kind = serializers.SerializerMethodField(help_text=f"One of {', '.join(KINDS.values())}.")
    trade_id = serializers.CharField(source="trade", allow_null=True, help_text="The original.")
    instrument = serializers.CharField()
    side = serializers.SerializerMethodField(help_text="buy or sell, or long or short if carried.")
    quantity = serializers.SerializerMethodField()
    price = Exact(
        source="shown_price", allow_null=True, help_text="None for carried options: no cash moves."
    )
    from_member = serializers.CharField(source="source.member")
    from_account = serializers.CharField(source="source.code")
    to_member = serializers.CharField(source="destination.member")
    to_account = serializers.CharField(source="destination.code")
    request = serializers.IntegerField(source="request_id", allow_null=True)

    def get_kind(self, move: Move) -> str:
        return KINDS[Movement.Cause(move.cause)]

    def get_side(self, move: Move) -> str:
        return side_of(move)

    def get_quantity(self, move: Move) -> int:
        return abs(move.lots)


class PortfolioLineSerializer(serializers.Serializer):
    from_account = Code()
    to_member = Code(required=False, help_text="The same member unless given.")
    to_account = Code()


class PositionLineSerializer(PortfolioLineSerializer):
    instrument = Code()
    direction = serializers.ChoiceField([direction.value for direction in Direction])
    quantity = serializers.IntegerField(**_LOTS)


class TradeLineSerializer(PortfolioLineSerializer):
    trade_id = Code()
    from_account = Code(required=False, help_text="Needed if several accounts hold the trade.")
    side = serializers.RegexField(
        f"^({'|'.join(Side)})$", required=False, help_text="Needed if the member holds both."
    )
    quantity = serializers.IntegerField(
        required=False, help_text="All that is left unless given.", **_LOTS
    )
    instrument = Code(required=False, help_text="Checked against the trade's.")


class _HeadSerializer(serializers.Serializer):
    member = Code(default="", help_text="For staff: whose paper form this is.")


class _FormSerializer(_HeadSerializer):
    signatory = serializers.CharField(max_length=200, allow_blank=True, default="")
    designation = serializers.CharField(max_length=200, allow_blank=True, default="")


class GiveUpSerializer(_FormSerializer):
    lines = TradeLineSerializer(**_LINES)


class PositionTransferSerializer(_FormSerializer):
    lines = PositionLineSerializer(**_LINES)


class PortfolioTransferSerializer(_FormSerializer):
    lines = PortfolioLineSerializer(**_LINES)


class GiveUpFileSerializer(_HeadSerializer):
    file = serializers.FileField(required=False, help_text="CSV or Excel, as multipart form data.")
    text = serializers.CharField(
        required=False, trim_whitespace=False, help_text="Instead of a file, its text as CSV."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("file" in attrs) == ("text" in attrs):
            raise serializers.ValidationError({"file": "Give either a file or its text."})
        return attrs


class MovesPreviewSerializer(serializers.Serializer):
    lines = serializers.ListField(
        child=serializers.DictField(), help_text="With every field filled in, ready to be sent."
    )
    at_once = serializers.ListField(
        child=serializers.BooleanField(), help_text="For each line, whether it needs no approval."
    )
    effect = Rows(help_text="On each account in the user's sight.")
    objections = serializers.ListField(
        child=serializers.CharField(), help_text="What staff would have to override."
    )
    notes = serializers.ListField(child=serializers.CharField(), help_text="How a file was read.")


class MovesResultSerializer(serializers.Serializer):
    moves = MoveSerializer(many=True, help_text="What moved at once.")
    requests = RequestSerializer(many=True, help_text="The rest: one for each receiving member.")
