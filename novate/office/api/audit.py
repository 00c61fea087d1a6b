from core.api.endpoints import List
from core.api.history import AuditEntrySerializer
from core.models import AuditEntry
from core.permissions import Permission
from novate.office.audit_search import NEWEST_FIRST, AuditFilters


class AuditLog(List):
    """Who did what, newest first, with the values before and after."""

    permission = Permission.VIEW_AUDIT_LOG
    queryset = AuditEntry.objects.all()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilters
    ordering = NEWEST_FIRST
