from rest_framework import serializers


class OutcomeSerializer(serializers.Serializer):
    """How many records a write added, changed or found as they were."""

    added = serializers.IntegerField(source="counts.added")
    changed = serializers.IntegerField(source="counts.changed")
    unchanged = serializers.IntegerField(source="counts.unchanged")
    notes = serializers.ListField(child=serializers.CharField(), help_text="With any warnings.")
