"""One stored price, quote or rate beside its witnesses, and withdrawing or confirming it."""

from typing import Any

from django.http import Http404
from rest_framework import serializers

from contracts import controlled
from contracts.api.base import ReferenceEndpoint
from contracts.stored_figures import StoredFigure, stored_figure
from core.api.endpoints import Detail, Write
from core.loading import Outcome


class ReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class FigureRemarkSerializer(ReasonSerializer):
    entered_by = serializers.CharField()
    entered_at = serializers.DateTimeField()


class StoredFigureSerializer(serializers.Serializer):
    name = serializers.CharField()
    status = serializers.CharField(
        help_text="`stands`, `unusual`, `impossible`, `confirmed`, `replaced` or `withdrawn`."
    )
    check = serializers.CharField(
        source="finding", allow_null=True, help_text="Null if it no longer stands."
    )
    witnesses = serializers.SerializerMethodField()
    withdrawal = FigureRemarkSerializer(allow_null=True)
    confirmation = FigureRemarkSerializer(allow_null=True)

    def get_witnesses(self, figure: StoredFigure) -> list[str]:
        return [each.words for each in figure.finding.witnesses] if figure.finding else []


class FigureEndpoint(ReferenceEndpoint):
    def get_object(self) -> Any:
        if (figure := stored_figure(self.kwargs["kind"], self.kwargs["number"])) is None:
            raise Http404
        return figure


class OneFigure(FigureEndpoint, Detail):
    """A figure and its witnesses. `kind` is price, quote, base-price, spot, rbi or volatility."""

    serializer_class = StoredFigureSerializer


class FigureWrite(FigureEndpoint, Write):
    input_class = ReasonSerializer

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**self.kwargs, figure=self.get_object().name, **values)


class WithdrawFigure(FigureWrite):
    """Take back a figure that no settled day has used. Whatever stood before it counts again."""

    controlled = controlled.WITHDRAW_FIGURE


class ConfirmFigure(FigureWrite):
    """Accept this very figure, though its witnesses doubt it."""

    controlled = controlled.CONFIRM_FIGURE
