from rest_framework import serializers


class LodgedSerializer(serializers.Serializer):
    """Nothing is done yet: this request awaits a second person. `requests/{id}/` has the rest."""

    id = serializers.IntegerField(source="request.pk")
    kind = serializers.CharField(source="request.kind")
    status = serializers.CharField(source="request.status")
    summary = serializers.CharField(source="request.details.summary")
    day = serializers.DateField(
        source="request.day", allow_null=True, help_text="It is decided before this day's run."
    )
    warnings = serializers.ListField(child=serializers.CharField())
