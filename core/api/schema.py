"""Describes the endpoints in OpenAPI from what they already declare."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from core.api.endpoints import KEY_HEADER, MOST_KEY_CHARACTERS, File, List, Write
from core.api.errors import ErrorSerializer
from core.api.lodged import LodgedSerializer
from core.web.downloads import CONTENT_TYPES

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
        success: dict[Any, Any]
        errors: tuple[int, ...]
        if isinstance(self.view, File):
            types = (CONTENT_TYPES[each].partition(";")[0] for each in self.view.extensions)
            success, errors = {(200, each): OpenApiTypes.BINARY for each in types}, _READ_ERRORS
        elif self._is_write():
            success, errors = {int(self.view.success_status): self.view.output_class}, _WRITE_ERRORS
            if hasattr(self.view, "controlled"):
                success[int(HTTPStatus.ACCEPTED)] = LodgedSerializer
        else:
            success, errors = {200: super().get_response_serializers()}, _READ_ERRORS
        return success | {
            status: OpenApiResponse(ErrorSerializer, HTTPStatus(status).phrase) for status in errors
        }

    def get_override_parameters(self) -> list[Any]:
        if isinstance(self.view, File):
            formats = list(self.view.extensions)
            return [OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=formats)]
        if not self._is_write():
            return []
        shape = {"type": "string", "minLength": 1, "maxLength": MOST_KEY_CHARACTERS}
        description = "A repeat with the same key changes nothing and gets the first answer."
        return [
            OpenApiParameter(KEY_HEADER, shape, OpenApiParameter.HEADER, description=description)
        ]

    def _get_filter_parameters(self) -> list[Any]:
        """A choice among words is text, whatever the type of the column that it filters."""
        parameters = super()._get_filter_parameters()
        for parameter in parameters:
            words = parameter["schema"].get("enum", ())
            if words and all(isinstance(word, str) for word in words):
                parameter["schema"] = {"type": "string", "enum": words}
        return parameters

    def _map_serializer_field(self, field: Any, *args: Any, **options: Any) -> Any:
        shape = super()._map_serializer_field(field, *args, **options)
        if isinstance(field, serializers.TimeField):
            # OpenAPI's `time` needs an offset, and ours are on the exchange's clock.
            shape = shape | {"format": "time-local"}
        return shape
