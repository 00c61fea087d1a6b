"""A write that the matching worker carries out."""

import hashlib
from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.endpoints import Write
from core.api.errors import ErrorSerializer
from core.api.schema import Schema
from core.refusals import Refusal
from matching import wire
from matching.sending import Unavailable

# The services say "lots" where the API says "quantity".
_FIELD_NAMES = {"lots": "quantity", "display_lots": "display_quantity"}


def in_the_apis_words(refusal: Refusal) -> Refusal:
    refusal.field = _FIELD_NAMES.get(refusal.field, refusal.field)
    return refusal


class CommandSerializer(serializers.Serializer):
    client_order_id = serializers.RegexField(
        r"^[ -~]+$",
        max_length=64,
        required=False,
        trim_whitespace=False,
        help_text="Yours, for one request a business day. Sending it again gives the first answer.",
    )


class _CommandSchema(Schema):
    def get_response_serializers(self) -> Any:
        down = OpenApiResponse(ErrorSerializer, "The market is down or busy.")
        return super().get_response_serializers() | ({503: down} if self._is_write() else {})


class Command(Write):
    """It opens no transaction, which would stay open while the worker is waited for.

    The command log makes a retry harmless, so an idempotency key stands in for a client order ID.
    """

    schema = _CommandSchema()

    def post(self, request: Request, **kwargs: Any) -> Response:
        context = self.get_serializer_context()
        given = self.input_class(data=request.data, context=context)
        given.is_valid(raise_exception=True)
        values = dict(given.validated_data)
        if key := self._key():
            values.setdefault("client_order_id", hashlib.sha256(key.encode()).hexdigest())
        receipt = self.perform(values)
        headers = {"Repeated": "true"} if receipt.is_repeat else None
        answer = self.output_class(receipt, context=context).data
        return Response(answer, self.success_status, headers=headers)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Refusal):
            in_the_apis_words(exc)
        response = super().handle_exception(exc)
        if isinstance(exc, Unavailable):
            response.status_code = HTTPStatus.SERVICE_UNAVAILABLE
            response["Retry-After"] = "1"
        elif getattr(exc, "code", None) == wire.ID_REUSED:
            response.status_code = HTTPStatus.CONFLICT
        return response
