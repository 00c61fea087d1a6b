from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from approvals.filters import NotificationFilters
from approvals.models import Notification
from approvals.notifications import mark_read
from core.api.endpoints import List, Write

_LARGEST_ID = 2**63 - 1


class NotificationSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    text = serializers.CharField()
    path = serializers.CharField(allow_blank=True, help_text="The page that it is about.")
    read_at = serializers.DateTimeField(allow_null=True)


class Notifications(List):
    """The user's own, latest first."""

    permission = None
    serializer_class = NotificationSerializer
    filterset_class = NotificationFilters
    ordering = ("-id",)
    queryset = Notification.objects.none()

    def get_queryset(self) -> QuerySet[Notification]:
        return self.user.notifications.all()


class NotificationChoiceSerializer(serializers.Serializer):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=_LARGEST_ID), required=False
    )
    through = serializers.IntegerField(
        min_value=1, max_value=_LARGEST_ID, required=False, help_text="None with a higher ID."
    )


class NotificationsMarkedSerializer(serializers.Serializer):
    marked = serializers.IntegerField()


class MarkRead(Write):
    """Mark notifications read. With an empty body, all of them."""

    write_permission = None
    input_class = NotificationChoiceSerializer
    output_class = NotificationsMarkedSerializer
    narrowed_by = ("ids", "through")

    def perform(self, values: dict[str, Any]) -> dict[str, int]:
        return {"marked": mark_read(user=self.user, now=self.now, **values)}
