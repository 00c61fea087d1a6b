from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.response import Response

from contracts.days import current_day
from core.api.endpoints import List, Write
from core.api.fields import Code
from core.permissions import Permission
from matching.api.fields import AfterFilter, SideField, lots_field, optional_price
from matching.desk import messages
from matching.desk.listed import listed_instrument
from matching.desk.models import LONGEST_BROADCAST, Broadcast, QuoteRequest
from matching.desk.watching import watched


class QuoteRequestSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    at = serializers.DateTimeField(read_only=True)
    instrument = Code()
    side = SideField(required=False, allow_null=True, help_text="Null asks for both sides.")
    quantity = lots_field(source="lots", required=False, allow_null=True)
    price = optional_price()


class BroadcastSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    at = serializers.DateTimeField(read_only=True)
    text = serializers.CharField(max_length=LONGEST_BROADCAST)


class QuoteRequests(List, Write):
    """Today's requests for quote in the instruments that you watch. None says who asked."""

    permission = Permission.VIEW_MARKET
    write_permission = Permission.TRADE
    queryset = QuoteRequest.objects.none()
    serializer_class = input_class = output_class = QuoteRequestSerializer
    filterset_class = AfterFilter
    ordering = ("id",)
    success_status = HTTPStatus.CREATED

    def get_queryset(self) -> QuerySet[QuoteRequest]:
        return messages.quote_requests_for(self.user, watched(self.user, current_day()))

    def perform(self, values: dict[str, Any]) -> QuoteRequest:
        terms: dict[str, Any] = values | {"instrument": listed_instrument(values["instrument"])}
        return messages.request_quote(user=self.user, **terms, now=self.now)

    def handle_exception(self, exc: Exception) -> Response:
        response = super().handle_exception(exc)
        if getattr(exc, "code", None) == messages.TOO_MANY:
            response.status_code = HTTPStatus.TOO_MANY_REQUESTS
        return response


class Broadcasts(List, Write):
    """The exchange's messages to all participants, oldest first."""

    permission = Permission.VIEW_MARKET
    write_permission = Permission.MANAGE_MARKET
    queryset = Broadcast.objects.none()
    serializer_class = input_class = output_class = BroadcastSerializer
    filterset_class = AfterFilter
    ordering = ("id",)
    success_status = HTTPStatus.CREATED

    def get_queryset(self) -> QuerySet[Broadcast]:
        return messages.broadcasts_for(self.user, self.now)

    def perform(self, values: dict[str, Any]) -> Broadcast:
        return messages.announce(actor=self.user, text=values["text"], now=self.now)
