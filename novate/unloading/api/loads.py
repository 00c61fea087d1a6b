from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Endpoint, List, Write
from core.api.inputs import NO_FIELD
from core.models import Load
from core.permissions import Needed
from novate.unloading.controlled import ANY_UNDOING, UNDO, loads_visible_to
from novate.unloading.filters import LoadFilters
from novate.unloading.kinds import LONGEST_REASON
from novate.unloading.services import Unloaded, undo_load


class UnloadSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    reason = serializers.CharField()


class LoadSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    kind = serializers.CharField()
    name = serializers.CharField()
    digest = serializers.CharField(allow_blank=True, help_text="The file's SHA-256, if known.")
    correction = serializers.CharField(allow_blank=True, help_text="Why it had settled days.")
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    unload = UnloadSerializer(allow_null=True, help_text="Null while it stands.")


class UndoSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)
    dry_run = serializers.BooleanField(default=False, help_text="Only say what it would do.")


class UnloadedSerializer(serializers.Serializer):
    undone = serializers.IntegerField(help_text="The rows that went.")
    kept = serializers.IntegerField(help_text="Those that another file or a person gave too.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="What follows.")


class LoadEndpoint(Endpoint):
    permission: Needed = ANY_UNDOING
    queryset: QuerySet = Load.objects.none()

    def get_queryset(self) -> QuerySet[Load]:
        return loads_visible_to(self.user)


class Loads(LoadEndpoint, List):
    """The files that were loaded, of the kinds that you may undo. The newest is first."""

    serializer_class = LoadSerializer
    filterset_class = LoadFilters
    ordering = ("-id",)


class UndoLoad(LoadEndpoint, Write):
    """Undo what a file loaded. Doing it again changes nothing."""

    write_permission: Needed = ANY_UNDOING
    input_class = UndoSerializer
    output_class = UnloadedSerializer
    controlled = UNDO["trades"]
    narrowed_by = NO_FIELD

    def perform(self, values: dict[str, Any]) -> Unloaded:
        load = self.get_object()
        if values["dry_run"]:
            return undo_load(load=load, **values, stamp=self.stamp())
        self.controlled = UNDO[load.kind]
        return self.act(load=load, reason=values["reason"])
