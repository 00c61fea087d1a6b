from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.endpoints import Endpoint, List, Write
from core.permissions import Permission
from margin.live.alerts import MAY_ACKNOWLEDGE, acknowledge
from margin.live.filters import AlertFilters
from margin.live.models import Alert


class RiskAlertSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="`limit`, `collateral` or `rate`.")
    member = serializers.CharField(allow_null=True)
    category = serializers.CharField(help_text="Empty unless it is about collateral.")
    level = serializers.IntegerField(allow_null=True, help_text="The percentage that was reached.")
    currency = serializers.CharField(help_text="Empty unless it is about a rate.")
    text = serializers.CharField()
    status = serializers.CharField(help_text="`new`, `acknowledged` or `cleared`.")
    raised_at = serializers.DateTimeField()
    acknowledged_at = serializers.DateTimeField(allow_null=True)
    acknowledged_by = serializers.CharField()
    cleared_at = serializers.DateTimeField(allow_null=True)


class _OfAlerts(Endpoint):
    queryset = Alert.objects.none()
    serializer_class = RiskAlertSerializer

    def get_queryset(self) -> QuerySet[Alert]:
        return Alert.objects.visible_to(self.user).select_related("member")


class Alerts(_OfAlerts, List):
    """Alerts about limits, collateral and spot rates, the newest first."""

    permission = Permission.VIEW_RISK
    filterset_class = AlertFilters
    ordering = ("-id",)


class Acknowledge(_OfAlerts, Write):
    """Say that an alert has been seen, with the lower levels that are open."""

    write_permission = MAY_ACKNOWLEDGE
    output_class = RiskAlertSerializer

    def perform(self, values: dict[str, Any]) -> Alert:
        alert = self.get_object()
        acknowledge(alert=alert, user=self.user, now=self.now)
        return alert
