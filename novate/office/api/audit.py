from rest_framework import serializers

from core.api.endpoints import List
from core.models import AuditEntry
from core.permissions import Permission
from novate.office.audit_search import NEWEST_FIRST, AuditFilters


class AuditEntrySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField(allow_blank=True)
    subject_key = serializers.CharField(allow_blank=True, help_text="Stays if it is renamed.")
    before = serializers.DictField(allow_null=True)
    after = serializers.DictField(allow_null=True)


class AuditLog(List):
    """Who did what, newest first, with the values before and after."""

    permission = Permission.VIEW_AUDIT_LOG
    queryset = AuditEntry.objects.all()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilters
    ordering = NEWEST_FIRST
