"""Describes the endpoints in OpenAPI from what they already declare."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from core.api.endpoints import KEY_HEADER, MOST_KEY_CHARACTERS, List, Write
from core.api.errors import ErrorSerializer

_READ_ERRORS = (400, 401, 403, 404, 406, 422, 429)
_WRITE_ERRORS = (*_READ_ERRORS, 409, 413, 415)


class Schema(AutoSchema):
    def _is_write(self) -> bool:
        return self.method == "POST" and isinstance(self.view, Write)

    def _is_list_view(self, serializer: Any = None) -> bool:
        return self.method == "GET" and isinstance(self.view, List)

    def get_request_serializer(self) -> Any:
        if not self._is_write():
            return super().get_request_serializer()
        return None if self.view.input_class is serializers.Serializer else self.view.input_class

    def get_response_serializers(self) -> Any:
        if self._is_write():
            success, errors = {int(self.view.success_status): self.view.output_class}, _WRITE_ERRORS
        else:
            success, errors = {200: super().get_response_serializers()}, _READ_ERRORS  # type: ignore[assignment]
        return success | {
            status: OpenApiResponse(ErrorSerializer, HTTPStatus(status).phrase) for status in errors
        }

    def get_override_parameters(self) -> list[Any]:
        if not self._is_write():
            return []
        shape = {"type": "string", "minLength": 1, "maxLength": MOST_KEY_CHARACTERS}
        description = "A repeat with the same key changes nothing and gets the first answer."
        return [
            OpenApiParameter(KEY_HEADER, shape, OpenApiParameter.HEADER, description=description)
        ]
