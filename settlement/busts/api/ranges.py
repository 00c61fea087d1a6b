from typing import Any

from rest_framework import serializers

from core.api.endpoints import Detail, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from settlement.busts import controlled
from settlement.busts.models import Unit
from settlement.busts.ranges import Range, ranges_in_force


class BustRangeSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=40, help_text="One that is not in use adds a range.")
    symbols = serializers.ListField(child=Code(), max_length=1_000)
    unit = serializers.ChoiceField(Unit.choices)
    no_cancel = Exact(help_text="The no-cancellation range reaches this far, inclusive.")
    discretionary = Exact(help_text="Beyond this is the mandatory range.")


class BustRangesSerializer(serializers.Serializer):
    ranges = BustRangeSerializer(many=True)


class BustRanges(Detail, Write):
    """The ranges in force. A POST sets one, for requests from now on."""

    permission, write_permission = Permission.VIEW_MARKET, Permission.MANAGE_MARKET
    serializer_class = BustRangesSerializer
    input_class = output_class = BustRangeSerializer
    controlled = controlled.SET_RANGE

    def get_object(self) -> dict[str, list[Range]]:
        return {"ranges": list(ranges_in_force().values())}

    def perform(self, values: dict[str, Any]) -> Range:
        return self.act(**values)
