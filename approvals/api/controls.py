from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers

from approvals import controlled
from approvals.controls import Control, State, latest_change, states
from approvals.models import ControlChange
from approvals.services import MOST_REASON_CHARACTERS
from approvals.switching import shortages
from approvals.web.controls import control_named
from core.api.endpoints import Detail, List, Write
from core.permissions import Permission


class ControlSerializer(serializers.Serializer):
    control = serializers.CharField()
    title = serializers.CharField(source="control.label")
    is_on = serializers.BooleanField()
    is_decided = serializers.BooleanField(help_text="False until somebody has set it either way.")


class ControlsSerializer(serializers.Serializer):
    controls = ControlSerializer(many=True)
    shortages = serializers.ListField(
        child=serializers.CharField(), help_text="Where the staff have no second person."
    )


class ControlChangeSerializer(serializers.Serializer):
    control = serializers.CharField(read_only=True)
    is_on = serializers.BooleanField()
    reason = serializers.CharField(
        max_length=MOST_REASON_CHARACTERS, allow_blank=True, default="", help_text="Needed for off."
    )
    changed_by = serializers.CharField(read_only=True)
    changed_at = serializers.DateTimeField(read_only=True)


class Controls(Detail):
    """Each control, and whether it is on."""

    permission = Permission.VIEW_HOUSE
    serializer_class = ControlsSerializer

    def get_object(self) -> dict[str, Any]:
        return {"controls": states(), "shortages": shortages()}


class ControlChanges(List):
    """Every decision on a control, latest first."""

    permission = Permission.VIEW_HOUSE
    queryset = ControlChange.objects.all()
    serializer_class = ControlChangeSerializer
    ordering = ("-id",)


@extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=Control.values)])
class Switch(Write):
    """Turn a control on, or decide to keep it off. Turning it off takes a second person."""

    write_permission = Permission.SET_CONTROLS
    input_class = ControlChangeSerializer
    output_class = ControlSerializer
    controlled = controlled.SWITCH

    def perform(self, values: dict[str, Any]) -> State:
        control = control_named(self.kwargs["name"])
        self.act(control=control, **values)
        return State(control, latest_change(control))
