"""Every error has one shape, and a code that programs can rely on."""

import logging
from collections.abc import Iterable, Iterator
from http import HTTPStatus
from itertools import islice
from typing import Any

from django.http import HttpRequest, JsonResponse
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from core.attempts import KEY_REUSED
from core.connections import is_connection_lost
from core.refusals import BadLines, Forbidden, Refusal
from core.waiting import Busy
from core.web.bodies import BadBody

_CODES = {
    HTTPStatus.BAD_REQUEST: "invalid",
    HTTPStatus.UNAUTHORIZED: "not_authenticated",
    HTTPStatus.FORBIDDEN: "forbidden",
    HTTPStatus.NOT_FOUND: "not_found",
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE: "too_large",
}
MOST_CAUSES, MOST_CHARACTERS = 1_000, 2_000
_NOT_FOUND = "There is no such thing."
_DATABASE_DOWN = "The database failed. Try again shortly, with the same key if it was a write."

logger = logging.getLogger(__name__)


class CauseSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True, help_text="A path such as `lines.0.quantity`.")
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    causes = CauseSerializer(many=True)


class TooLarge(exceptions.APIException):
    status_code = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    default_code = "too_large"


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    # Importing the views loads the parsers named in the settings, which import this module.
    from rest_framework import views

    if isinstance(error, BadBody):
        return Response(_body(_CODES[error.status], error.message, []), error.status)
    if isinstance(error, Busy):
        body, wait = _body("throttled", error.message, []), str(error.retry_seconds)
        return Response(body, HTTPStatus.TOO_MANY_REQUESTS, headers={"Retry-After": wait})
    if isinstance(error, Refusal):
        return Response(error_body(error), _status_of(error))
    if is_connection_lost(error):
        logger.warning("The database failed: %s", str(error).strip().partition("\n")[0])
        body = _body("database_down", _DATABASE_DOWN, [])
        return Response(body, HTTPStatus.SERVICE_UNAVAILABLE, headers={"Retry-After": "1"})
    if (response := views.exception_handler(error, context)) is None:
        return None
    code = _CODES.get(response.status_code) or getattr(error, "default_code", "error")
    if isinstance(error, exceptions.ValidationError):
        response.data = _body(code, "The request is not valid.", _flattened(error.detail))
    elif response.status_code == HTTPStatus.NOT_FOUND:
        response.data = _body(code, _NOT_FOUND, [])
    else:
        response.data = _body(code, str(response.data["detail"]), [])
    return response


def error_body(refusal: Refusal) -> dict[str, Any]:
    return _body(refusal.code, refusal.message, _causes_of(refusal))


def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_body("not_found", _NOT_FOUND, []), status=HTTPStatus.NOT_FOUND)


def _body(code: str, message: str, causes: Iterable[tuple[str, str, str]]) -> dict[str, Any]:
    """Of a bounded size, as a message can quote what was sent."""
    named = [
        {"field": _cut(field), "code": its_code, "message": _cut(text)}
        for field, its_code, text in islice(causes, MOST_CAUSES + 1)
    ]
    message = _cut(message)
    if len(named) > MOST_CAUSES:
        message += f" Only the first {MOST_CAUSES:,} causes are listed."
    return {"code": code, "message": message, "causes": named[:MOST_CAUSES]}


def _cut(text: str) -> str:
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}..."


def _status_of(refusal: Refusal) -> int:
    if isinstance(refusal, Forbidden):
        return HTTPStatus.FORBIDDEN
    return HTTPStatus.CONFLICT if refusal.code == KEY_REUSED else HTTPStatus.UNPROCESSABLE_ENTITY


def _causes_of(refusal: Refusal) -> Iterator[tuple[str, str, str]]:
    if isinstance(refusal, BadLines):
        for index, fault in refusal.faults.items():
            yield f"lines.{index}.{fault.field}".rstrip("."), fault.code, fault.message
        return
    if refusal.field:
        yield refusal.field, refusal.code, refusal.message
    yield from (("", refusal.code, text) for text in refusal.details)


def _flattened(detail: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str, str]]:
    if isinstance(detail, str):
        yield ".".join(path), getattr(detail, "code", None) or "invalid", str(detail)
    elif isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flattened(inner, path if name == "non_field_errors" else (*path, str(name)))
    else:
        for index, inner in enumerate(detail):
            yield from _flattened(inner, path if isinstance(inner, str) else (*path, str(index)))
