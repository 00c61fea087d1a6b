"""A write that the matching worker carries out."""

import hashlib
from contextlib import suppress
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


_made: dict[type, serializers.Serializer] = {}


def _only(kind: type[serializers.Serializer]) -> serializers.Serializer:
    """Making a serializer copies all of its fields, which costs more than using it."""
    if kind not in _made:
        _made[kind] = kind()
    return _made[kind]


class _CommandSchema(Schema):
    def get_response_serializers(self) -> Any:
        down = OpenApiResponse(ErrorSerializer, "The market is down or busy.")
        return super().get_response_serializers() | ({503: down} if self._is_write() else {})


class Command(Write):
    """It opens no transaction, which would stay open while the worker is waited for.

    The command log makes a retry harmless, so an idempotency key stands in for a client order ID.
    Its serializers serve every request, so they get no context.
    """

    schema = _CommandSchema()

    def input_shape(self) -> serializers.Serializer:
        return _only(self.input_class)

    def valid_input(self) -> dict[str, Any]:
        with suppress(serializers.ValidationError):
            return dict(self.input_shape().run_validation(self.request.data))
        # Only one that was given the data words every error as the other routes do.
        given = self.input_class(data=self.request.data)
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def shown(self, result: object) -> dict[str, Any]:
        return _only(self.output_class).to_representation(result)

    def post(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid_input()
        if key := self._key():
            values.setdefault("client_order_id", hashlib.sha256(key.encode()).hexdigest())
        receipt = self.perform(values)
        headers = {"Repeated": "true"} if receipt.is_repeat else None
        return Response(self.shown(receipt), self.success_status, headers=headers)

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
