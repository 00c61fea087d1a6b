"""The shapes that a route of the API takes: one record, a list, a file, and a write."""

import json
from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404, StreamingHttpResponse
from rest_framework import exceptions, generics, mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from core import attempts, clock
from core.api.inputs import Survey, WatchedQuery, warning_of
from core.api.limits import MOST_JSON_BYTES
from core.api.lodged import LodgedSerializer
from core.audit_log import Stamp
from core.controlled import Controlled, Lodged, done_or_lodged
from core.permissions import Needed, admits
from core.refusals import Forbidden
from core.web.bodies import admit_body

KEY_HEADER = "Idempotency-Key"
MOST_KEY_CHARACTERS = 200
# Marks a stored answer as a request, so that its repeat is a 202 too.
_LODGED = "$lodged"


class Endpoint(generics.GenericAPIView):
    limits_its_body = True
    # The names in a write that its route does not know.
    _unknown: list[str] | None = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if query := request.META.get("QUERY_STRING"):
            request._request.GET = WatchedQuery(query)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        unknown, query = self._unknown, request.query_params
        if unknown is None and isinstance(query, WatchedQuery) and response.status_code < 300:
            unknown = list(query.unread())
        if unknown:
            response["Warning"] = warning_of(unknown)
        return super().finalize_response(request, response, *args, **kwargs)

    @property
    def user(self) -> Any:
        """A `members.User`, which this package lies too low to name."""
        return self.request.user

    @cached_property
    def now(self) -> datetime:
        return clock.now()

    def stamp(self) -> Stamp:
        return Stamp(self.user.code, self.now)


class _Read(Endpoint):
    # No default, so that a route cannot be left open by mistake.
    permission: Needed

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method != "POST" and not admits(self.permission, self.user):
            raise Forbidden


class Detail(mixins.RetrieveModelMixin, _Read):
    """Give it `serializer_class`, and a `get_queryset` of what the user may see."""

    filter_backends = ()

    def get(self, request: Request, **kwargs: Any) -> Response:
        return self.retrieve(request)


class List(mixins.ListModelMixin, _Read):
    """Give it those too, a unique `ordering`, and the page's `filterset_class`."""

    ordering: tuple[str, ...]

    def get(self, request: Request, **kwargs: Any) -> Response:
        return self.list(request)


class File(_Read):
    """A download, in the format that the route's `extension` names."""

    extensions: tuple[str, ...]

    def file(self, extension: str) -> StreamingHttpResponse:
        raise NotImplementedError

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client may ask for the file's own type. Errors are JSON all the same.
        return super().perform_content_negotiation(request, force=True)

    def get(self, request: Request, extension: str, **kwargs: Any) -> StreamingHttpResponse:
        if extension not in self.extensions:
            raise Http404
        return self.file(extension)


class Write(Endpoint):
    """A POST that calls a service. It can share a class with `List` or `Detail`."""

    write_permission: Needed
    input_class: type[serializers.Serializer] = serializers.Serializer
    output_class: type[serializers.Serializer]
    success_status = HTTPStatus.OK
    # Fields of the answer that are never stored. A repeat has null for them.
    secrets: tuple[str, ...] = ()
    # The service that `act` calls, if it can take two people. The schema then has a 202.
    controlled: Controlled[Any]
    # The largest file, for a route that takes one.
    most_file_bytes = 0
    # Fields without which it acts on everything. Unless all are given, it refuses any unknown one.
    narrowed_by: tuple[str, ...] = ()
    # Fields that set it a limit, each with its other names. It refuses what looks meant for one.
    limited_by: Mapping[str, tuple[str, ...]] = {}

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method != "POST":
            return
        admit_body(request._request, MOST_JSON_BYTES, self.most_file_bytes)
        # No write reads its query.
        survey = Survey(unknown=[f"?{name}" for name in request.query_params])
        survey.look_at(self.input_shape(), request.data)
        survey.refuse_widening(self.narrowed_by, self.limited_by)
        self._unknown = survey.unknown

    def input_shape(self) -> serializers.Serializer:
        return self.input_class(context=self.get_serializer_context())

    def perform(self, values: dict[str, Any]) -> Any:
        """Call the service, and return what `output_class` shows."""
        raise NotImplementedError

    def act(self, **arguments: Any) -> Any:
        """The service's result. If a second person is needed, `perform` ends here."""
        return self.controlled.attempt(self.user, self.now, **arguments)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method == "POST" and not admits(self.write_permission, self.user):
            raise Forbidden

    def post(self, request: Request, **kwargs: Any) -> Response:
        given = self.input_class(data=request.data, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        answer: dict[str, Any] = {}

        def write() -> str:
            result = done_or_lodged(lambda: self.perform(given.validated_data))
            if isinstance(result, Lodged):
                answer[_LODGED] = LodgedSerializer(result).data
                return json.dumps(answer, cls=JSONEncoder)
            answer.update(self.output_class(result, context=self.get_serializer_context()).data)
            return json.dumps(answer | dict.fromkeys(self.secrets), cls=JSONEncoder)

        if (key := self._key()) is None:
            with transaction.atomic():
                write()
            return self._response(answer)
        content = json.dumps([request.path, given.validated_data], default=_content, sort_keys=True)
        stored, is_repeat = attempts.once(
            key=key, content=content.encode(), stamp=self.stamp(), write=write
        )
        if is_repeat:
            return self._response(json.loads(stored), headers={"Repeated": "true"})
        return self._response(answer)

    def _response(self, answer: dict[str, Any], headers: dict[str, str] | None = None) -> Response:
        if _LODGED in answer:
            return Response(answer[_LODGED], HTTPStatus.ACCEPTED, headers=headers)
        return Response(answer, self.success_status, headers=headers)

    def _key(self) -> str | None:
        key = self.request.headers.get(KEY_HEADER)
        if key is not None and not (0 < len(key) <= MOST_KEY_CHARACTERS and key.isprintable()):
            message = f"Give 1 to {MOST_KEY_CHARACTERS} printable characters."
            raise exceptions.ValidationError({KEY_HEADER: message})
        return key


def _content(value: object) -> str:
    return attempts.digest_of_upload(value) if isinstance(value, UploadedFile) else str(value)
