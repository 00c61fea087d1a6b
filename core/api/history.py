"""Entries of the audit log, as the API gives them."""

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import List
from core.models import AuditEntry


class AuditEntrySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField(allow_blank=True)
    subject_key = serializers.CharField(allow_blank=True, help_text="Stays if it is renamed.")
    before = serializers.DictField(allow_null=True)
    after = serializers.DictField(allow_null=True)


class History(List):
    """Give it a `get_queryset` of one object's entries."""

    queryset: QuerySet = AuditEntry.objects.none()
    serializer_class: type[serializers.Serializer] = AuditEntrySerializer
    ordering = ("-id",)
