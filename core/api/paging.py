"""Pages that follow on from the last row, however many are added in between."""

from collections.abc import Sequence
from typing import Any

from django.core import signing
from django.db.models import F, Q, QuerySet
from rest_framework import exceptions
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

USUAL_ROWS, MOST_ROWS = 100, 1000


class CursorPaging(BasePagination):
    """Follows the view's `ordering`, which must be unique and never null.

    The framework's own cursor keeps only the first field, and loses rows where many share it.
    """

    def paginate_queryset(self, queryset: QuerySet, request: Request, view: Any = None) -> list:
        ordering, limit = view.ordering, self.limit(request)
        keys = {f"cursor_{n}": F(field.removeprefix("-")) for n, field in enumerate(ordering)}
        if (last := self.last_seen(request)) is not None:
            queryset = queryset.filter(_after(ordering, last))
        rows = list(queryset.annotate(**keys).order_by(*ordering)[: limit + 1])
        has_more = len(rows) > limit
        self.continue_after(request, _keys_of(rows[limit - 1], list(keys)) if has_more else None)
        if rows and isinstance(rows[0], tuple):
            rows = [row[: -len(keys)] for row in rows]
        return rows[:limit]

    def limit(self, request: Request) -> int:
        text = request.query_params.get("limit", str(USUAL_ROWS))
        if not (
            text.isascii() and text.isdecimal() and len(text) < 9 and 0 < int(text) <= MOST_ROWS
        ):
            raise exceptions.ValidationError({"limit": f"Give a number from 1 to {MOST_ROWS}."})
        return int(text)

    def last_seen(self, request: Request) -> list[str] | None:
        if not (cursor := request.query_params.get("cursor")):
            return None
        try:
            return signing.Signer(salt=request.path).unsign_object(cursor)
        except signing.BadSignature:
            raise exceptions.ValidationError({"cursor": "Take it from `next`."}) from None

    def continue_after(self, request: Request, last: Sequence[object] | None) -> None:
        self._next = None
        if last is not None:
            cursor = signing.Signer(salt=request.path).sign_object([str(key) for key in last])
            self._next = replace_query_param(request.build_absolute_uri(), "cursor", cursor)

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self._next, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"next": {"type": "string", "nullable": True}, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        limit = {"type": "integer", "minimum": 1, "maximum": MOST_ROWS, "default": USUAL_ROWS}
        return [
            {"name": "cursor", "in": "query", "schema": {"type": "string"}},
            {"name": "limit", "in": "query", "schema": limit},
        ]


def _keys_of(row: Any, names: list[str]) -> Sequence[object]:
    """The row is a model's instance, or came from `values` or `values_list`."""
    if isinstance(row, tuple):
        return row[-len(names) :]
    return [row[name] if isinstance(row, dict) else getattr(row, name) for name in names]


def _after(ordering: Sequence[str], last: Sequence[str]) -> Q:
    name, way = ordering[0].removeprefix("-"), "lt" if ordering[0].startswith("-") else "gt"
    beyond = Q((f"{name}__{way}", last[0]))
    if len(ordering) == 1:
        return beyond
    # The first condition adds nothing to the meaning, but lets an index start at the right row.
    return Q((f"{name}__{way}e", last[0])) & (beyond | _after(ordering[1:], last[1:]))
