from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Detail, List, Write
from core.api.fields import Day
from core.permissions import Permission
from settlement import controlled
from settlement.models import RunEvent
from settlement.prices.fixing import Need
from settlement.schedule import Status
from settlement.starting import start_run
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
    missing = MissingInputSerializer(
        source="missing_inputs", many=True, read_only=True, help_text="What it would wait for now."
    )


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
        state = "queued" if start_run(**values, stamp=self.stamp()) else "settled already"
        return {"message": f"{values['day']} is {state}."}


class CloseEarly(Write):
    """End the open day before its time. It cannot be opened again."""

    write_permission = Permission.RUN_SETTLEMENT
    input_class = EarlyCloseSerializer
    output_class = RunAnswerSerializer
    controlled = controlled.CLOSE_EARLY

    def perform(self, values: dict[str, Any]) -> dict[str, str]:
        self.act(**values)
        return {"message": f"{values['day']} is closed."}
