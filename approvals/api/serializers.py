"""A request, as the answer of any route that lodges or changes one."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from approvals.models import Request, Status
from approvals.reading import Action, Grid, Reading, name_for
from core.exports import Cell

_STATUSES = f"One of {', '.join(Status.values)}."


@extend_schema_field({"type": "array", "items": {"type": "object", "additionalProperties": {}}})
class Rows(serializers.Field):
    """An object for each row of a table whose columns depend on the kind of request."""

    def to_representation(self, value: Grid) -> list[dict[str, Any]]:
        return [dict(zip(value.columns, map(_plain, row), strict=True)) for row in value.rows]


def _plain(cell: Cell) -> str | int | None:
    if cell is None or isinstance(cell, int):
        return cell
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


class RequestSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    status = serializers.CharField(help_text=_STATUSES)
    member = serializers.CharField(allow_null=True)
    counterparty = serializers.CharField(allow_null=True, help_text="Who has to accept.")
    summary = serializers.SerializerMethodField()
    asked_by = serializers.SerializerMethodField()
    asked_at = serializers.DateTimeField()
    day = serializers.DateField(allow_null=True, help_text="It lapses with this day's run.")

    def get_summary(self, request: Request) -> str:
        return request.rules.summary(request)

    def get_asked_by(self, request: Request) -> str:
        return name_for(request.asked_by, self.context["request"].user)


class RequestStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    who = serializers.CharField()
    status = serializers.CharField(help_text=_STATUSES)
    note = serializers.CharField(allow_blank=True)


class RequestOutlookSerializer(serializers.Serializer):
    effect = Rows(allow_null=True, help_text="What approval would change now.")
    obstacles = serializers.ListField(
        child=serializers.CharField(), help_text="Why approval would be refused."
    )
    objections = serializers.ListField(
        child=serializers.CharField(), help_text="What staff would have to override."
    )
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="What the approver should know."
    )


class RequestDetailSerializer(RequestSerializer):
    signatory = serializers.CharField(allow_blank=True)
    designation = serializers.CharField(allow_blank=True)
    form = serializers.SerializerMethodField()
    lines = Rows(source="reading.lines", allow_null=True)
    outlook = RequestOutlookSerializer(
        source="reading.outlook", allow_null=True, help_text="Null once it has ended."
    )
    trail = RequestStepSerializer(source="reading.trail", many=True)
    actions = serializers.ListField(
        source="reading.actions",
        child=serializers.CharField(),
        help_text=f"Those open to the user, of {', '.join(Action)}.",
    )

    def get_form(self, request: Request) -> dict[str, str]:
        return {label: str(value) for label, value in request.rules.fields(request)}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.reading = Reading(instance, self.context["request"].user)
        return super().to_representation(instance)
