from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from contracts.listings import Listings
from core.api.endpoints import Detail, List, Write
from core.api.fields import Day
from core.permissions import Permission
from settlement.models import RunEvent
from settlement.prices.fixing import Missing, Need, fix_prices
from settlement.run import close_early
from settlement.schedule import Status
from settlement.web.run import StartRunPage
from settlement.web.run_state import RunState


class MissingInputSerializer(serializers.Serializer):
    need = serializers.CharField(help_text=f"One of: {', '.join(Need)}.")
    subject = serializers.CharField(help_text="An instrument for a price, a currency for a rate.")
    day = serializers.DateField()
    message = serializers.CharField()


class RunSerializer(serializers.Serializer):
    day = serializers.DateField(allow_null=True, help_text="The open business day.")
    status = serializers.CharField(help_text=f"One of: {', '.join(Status)}.")
    closes_at = serializers.DateTimeField(source="close", allow_null=True)
    has_closed = serializers.BooleanField()
    automatic_start = serializers.DateTimeField(allow_null=True)
    missing = serializers.SerializerMethodField(help_text="What it would wait for now.")

    @extend_schema_field(MissingInputSerializer(many=True))
    def get_missing(self, run: RunState) -> list[dict[str, Any]]:
        missing = [] if run.day is None or run.is_running else _missing_on(run.day)
        return MissingInputSerializer(missing, many=True).data


def _missing_on(day: date) -> list[Missing]:
    with transaction.atomic():
        missing = fix_prices(day, Listings()).missing
        transaction.set_rollback(True)  # Fixing can list instruments, and looking must not.
    return missing


class RunEventSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    step = serializers.CharField(help_text=f"One of: {', '.join(RunEvent.Step.values)}.")
    state = serializers.CharField(help_text=f"One of: {', '.join(RunEvent.State.values)}.")
    detail = serializers.CharField(allow_blank=True)


class RunStartSerializer(serializers.Serializer):
    day = Day(help_text="The day that you mean, so that a retry cannot settle the next one.")


class EarlyCloseSerializer(RunStartSerializer):
    reason = serializers.CharField(max_length=500)


class RunAnswerSerializer(serializers.Serializer):
    message = serializers.CharField()


class Run(Detail):
    """Where the open day's run stands, and what it waits for."""

    permission = Permission.VIEW_HOUSE
    serializer_class = RunSerializer

    def get_object(self) -> RunState:
        return RunState(self.now)


class RunEvents(List):
    """The log of every attempt to settle a day, in order."""

    permission = Permission.VIEW_HOUSE
    queryset = RunEvent.objects.none()
    serializer_class = RunEventSerializer
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[RunEvent]:
        return RunEvent.objects.filter(day=self.kwargs["day"])


class StartRun(Write):
    """Queue the run, or resume one that waits. Follow it at `run/`."""

    write_permission = Permission.RUN_SETTLEMENT
    input_class = RunStartSerializer
    output_class = RunAnswerSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, str]:
        return {"message": StartRunPage().perform(values, self.stamp())}


class CloseEarly(Write):
    """End the open day before its time. It cannot be opened again."""

    write_permission = Permission.RUN_SETTLEMENT
    input_class = EarlyCloseSerializer
    output_class = RunAnswerSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, str]:
        close_early(**values, stamp=self.stamp())
        return {"message": f"{values['day']} is closed."}
