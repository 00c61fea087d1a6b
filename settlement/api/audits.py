from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Detail, List
from core.permissions import Permission
from settlement.models import Audit


class BookAuditSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    started_at = serializers.DateTimeField()
    ended_at = serializers.DateTimeField()
    actor = serializers.CharField()
    since = serializers.DateField(
        allow_null=True, help_text="It checked the days after this one. Null if it was whole."
    )
    through = serializers.DateField(allow_null=True, help_text="The last day that was settled.")
    is_clean = serializers.BooleanField()
    difference_count = serializers.IntegerField()


class BookAuditDifferencesSerializer(BookAuditSerializer):
    differences = serializers.ListField(child=serializers.CharField(), help_text="The first 1,000.")


class Audits(List):
    """Every audit of the book, latest first. `run/` names the one whose alert stands."""

    permission = Permission.VIEW_HOUSE
    serializer_class = BookAuditSerializer
    queryset = Audit.objects.none()
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[Audit]:
        return Audit.objects.defer("differences", "marks")


class OneAudit(Detail):
    """An audit of the book, with the differences that it found."""

    permission = Permission.VIEW_HOUSE
    serializer_class = BookAuditDifferencesSerializer
    queryset = Audit.objects.all()
