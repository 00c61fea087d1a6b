from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Detail, List, Write
from core.api.fields import Code, Day, Exact
from core.permissions import Permission
from settlement import controlled
from settlement.api.review import NoteSerializer
from settlement.models import RunEvent
from settlement.prices.fixing import Need
from settlement.review.services import Figure
from settlement.schedule import Status
from settlement.starting import start_run
from settlement.web.run_state import RunState


class MissingInputSerializer(serializers.Serializer):
    need = serializers.CharField(help_text=f"One of: {', '.join(Need)}.")
    subject = serializers.CharField(help_text="A currency for a rate, else an instrument.")
    day = serializers.DateField()
    message = serializers.CharField()
    held_figure = serializers.CharField(
        source="finding.key",
        allow_null=True,
        help_text="If the figure is there but holds the run, the key by which to confirm it.",
    )


class RunSerializer(serializers.Serializer):
    day = serializers.DateField(allow_null=True, help_text="The open business day.")
    status = serializers.CharField(help_text=f"One of: {', '.join(Status)}.")
    closes_at = serializers.DateTimeField(source="close", allow_null=True)
    has_closed = serializers.BooleanField()
    automatic_start = serializers.DateTimeField(allow_null=True)
    missing = MissingInputSerializer(
        source="missing_inputs", many=True, read_only=True, help_text="What it would wait for now."
    )
    requests = NoteSerializer(
        source="holding_requests",
        many=True,
        read_only=True,
        help_text="It would wait for these too.",
    )
    warnings = NoteSerializer(
        many=True, read_only=True, help_text="What looks wrong, and would not hold it."
    )
    failed_audit = serializers.IntegerField(
        source="failed_audit.pk",
        allow_null=True,
        help_text="The id, in `audits/`, of the audit whose alert stands.",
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


class RunFigureSerializer(serializers.Serializer):
    need = serializers.ChoiceField([each.value for each in Need])
    subject = Code(help_text="A currency for a rate, else an instrument.")
    day = Day(required=False, help_text="If it is not the run's own.")
    value = Exact(help_text="In quote units, USD or rupees for one unit, or percent.")


class RunFiguresSerializer(RunStartSerializer):
    figures = serializers.ListField(child=RunFigureSerializer(), min_length=1, max_length=1000)
    reason = serializers.CharField(max_length=500, default="", help_text="A price needs one.")


class RunConfirmationSerializer(RunStartSerializer):
    figures = serializers.ListField(
        child=serializers.CharField(max_length=100),
        min_length=1,
        max_length=1000,
        help_text="The key of every figure that holds the run, from `run/` or `run/review/`.",
    )
    reason = serializers.CharField(max_length=500)


class RunAnswerSerializer(serializers.Serializer):
    message = serializers.CharField()


class RunNotesSerializer(RunAnswerSerializer):
    notes = serializers.ListField(child=serializers.CharField())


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


class EnterFigures(Write):
    """Enter any number of prices and rates for a run, all or none. The notes are warnings."""

    write_permission = Permission.ENTER_PRICES
    input_class = RunFiguresSerializer
    output_class = RunNotesSerializer
    controlled = controlled.ENTER_FIGURES

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        figures = [Figure(**{"day": values["day"]} | each) for each in values["figures"]]
        outcome = self.act(**values | {"figures": figures})
        return {"message": f"{outcome}.", "notes": outcome.notes}


class ConfirmFigures(Write):
    """Accept the figures that hold the run. The notes say which. It does not start the run."""

    write_permission = Permission.ENTER_PRICES
    input_class = RunConfirmationSerializer
    output_class = RunNotesSerializer
    controlled = controlled.CONFIRM_FIGURES

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        findings = self.act(**values).findings
        return {"message": f"{len(findings)} confirmed.", "notes": list(map(str, findings))}
