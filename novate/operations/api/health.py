import math
from typing import Any

from rest_framework import serializers

from core.api.endpoints import Detail
from core.permissions import Permission
from novate.operations.components import Survey
from novate.operations.readings import Reading


class ProcessSerializer(serializers.Serializer):
    host = serializers.CharField()
    pid = serializers.IntegerField()
    is_standby = serializers.BooleanField()
    silent_seconds = serializers.IntegerField(help_text="Since its last heartbeat.")


class GaugeReadingSerializer(serializers.Serializer):
    metric = serializers.CharField(source="gauge.name", help_text="As Prometheus knows it.")
    title = serializers.CharField(source="gauge.title")
    subject = serializers.CharField(allow_blank=True, help_text="A currency or a status.")
    value = serializers.SerializerMethodField(help_text="Null for the age of what is not there.")

    def get_value(self, reading: Reading) -> float | None:
        return None if math.isinf(reading.value) else reading.value


class ComponentHealthSerializer(serializers.Serializer):
    name = serializers.CharField(source="component.name")
    title = serializers.CharField(source="component.title")
    is_ready = serializers.BooleanField()
    cause = serializers.CharField(allow_blank=True, help_text="Why it is not ready.")
    warning = serializers.CharField(allow_blank=True, help_text="Why it is in the wrong state.")
    processes = ProcessSerializer(many=True)
    readings = GaugeReadingSerializer(many=True)


class SystemHealthSerializer(serializers.Serializer):
    components = ComponentHealthSerializer(many=True)


class SystemHealth(Detail):
    """Each part of the system, with its processes and what is measured of it."""

    permission = Permission.VIEW_HOUSE
    serializer_class = SystemHealthSerializer

    def get_object(self) -> dict[str, Any]:
        return {"components": Survey(self.now).all()}
