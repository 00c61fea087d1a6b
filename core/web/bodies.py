"""How large a request's body may be. It is measured before any of it is parsed or stored.

A page or route that takes a file says how large in `most_file_bytes`.
"""

from contextlib import ExitStack
from http import HTTPStatus
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.handlers.wsgi import LimitedStream
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

KIB, MIB = 2**10, 2**20
MOST_ANONYMOUS_BYTES = 64 * KIB
# Django's own limit on a form. It has room for the signed draft of a large give-up.
MOST_FORM_BYTES = 5 * MIB // 2
# For the other fields that come with a file.
ALLOWANCE_BYTES = MIB


class BadBody(Exception):
    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status, self.message = status, message


class LimitedBodies(MiddlewareMixin):
    """For pages. It comes before the check for forgery, which parses the body."""

    def process_view(self, request: Any, view: Any, *arguments: Any) -> HttpResponse | None:
        view_class = getattr(view, "view_class", None)
        # The API does the same, once it knows whose token it is.
        if getattr(view_class, "limits_its_body", False) or _length(request) == 0:
            return None
        try:
            if request.user.is_authenticated:
                admit_body(request, MOST_FORM_BYTES, getattr(view_class, "most_file_bytes", 0))
            else:
                admit_body(request, MOST_ANONYMOUS_BYTES)
        except BadBody as bad:
            if request.user.is_authenticated and _has_file_field(view_class):
                # It shows its empty form again, with the cause beside the file.
                request.method, request.bad_body = "GET", bad
                return None
            is_logged_out = getattr(view, "login_required", True) and request.user.is_anonymous
            context = {"cause": bad.message, "is_logged_out": is_logged_out}
            return render(request, "bad_body.html", context, status=bad.status)
        return None


def admit_body(request: HttpRequest, most_bytes: int, most_file_bytes: int = 0) -> None:
    """Raises `BadBody`, or leaves a body that has come whole, and whose length Django knows."""
    if most_file_bytes and request.content_type == "multipart/form-data":
        most_bytes = most_file_bytes + ALLOWANCE_BYTES
        message = f"A file can have at most {_size(most_file_bytes)}."
    else:
        message = f"This request can have at most {_size(most_bytes)}."
    too_large = BadBody(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
    length = _length(request)
    if length == 0:
        return
    if length is not None and length > most_bytes:
        raise too_large
    # To Django, a body of no stated length is empty.
    source = request.META["wsgi.input"] if length is None else request
    with ExitStack() as on_failure:
        copy = on_failure.enter_context(SpooledTemporaryFile(MOST_FORM_BYTES))
        try:
            while chunk := source.read(64 * KIB):
                if copy.tell() + len(chunk) > most_bytes:
                    raise too_large
                copy.write(chunk)
        except OSError:
            raise _stopped_short() from None
        if length is not None and copy.tell() < length:
            raise _stopped_short()
        _replace_body(request, copy, on_failure.pop_all())


def _has_file_field(view_class: Any) -> bool:
    return "file" in getattr(getattr(view_class, "form_class", None), "base_fields", ())


def _length(request: HttpRequest) -> int | None:
    """As the request states it. None if it comes in chunks."""
    meta = request.META
    stated = str(meta.get("CONTENT_LENGTH", ""))
    is_http_1 = meta.get("SERVER_PROTOCOL", "HTTP/1").startswith("HTTP/1")
    if "HTTP_TRANSFER_ENCODING" in meta or not (stated or is_http_1):
        return None
    return int(stated) if stated.isdecimal() else 0


def _replace_body(request: Any, copy: Any, closing: ExitStack) -> None:
    request.META["CONTENT_LENGTH"] = str(length := copy.tell())
    copy.seek(0)
    request._stream, request._read_started = LimitedStream(copy, length), False
    closing.callback(request.close)
    request.close = closing.close


def _stopped_short() -> BadBody:
    return BadBody(HTTPStatus.BAD_REQUEST, "The request did not arrive whole. Send it again.")


def _size(count: int) -> str:
    return f"{count / MIB:g} MiB" if count >= MIB else f"{count // KIB} KiB"
