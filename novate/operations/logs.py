"""One JSON object a line, with the id of the request that caused it and no secrets."""

import json
import logging
import re
import socket
import sys
import threading
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

ID_HEADER = "X-Request-ID"
_USABLE_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_PASSWORD_IN_URL = re.compile(r"(?<=://)([^\s:/@]*):[^\s/]+@")
_NAMED_SECRET = re.compile(r"(?i)\b(password=|(?:Token|Bearer) )[^\s&'\"]{6,}")
_API_TOKEN = re.compile(r"\bnv_[0-9a-f]{48}\b")
# PostgreSQL quotes a row that breaks a constraint, and a row can hold a hash or a TOTP key.
_QUOTED_ROW = re.compile(r"(?<=Failing row contains ).*")

logger = logging.getLogger("novate.requests")
_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)

Handler = Callable[[HttpRequest], HttpResponse]


class JsonFormatter(logging.Formatter):
    service = "command"

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "service": self.service,
            "host": socket.gethostname(),
            "process": record.process,
            "message": record.getMessage(),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        # Django logs a failed response after the middleware has returned.
        request = _request.get() or getattr(record, "request", None)
        for name in {"message", "exception"} & set(line):
            line[name] = _without_secrets(str(line[name]), request)
        if request_id := getattr(request, "id", None):
            line["request_id"] = request_id
        return json.dumps(line | getattr(record, "facts", {}), default=str)


def log_as_service(name: str) -> None:
    """For a process that nobody watches: a warning or a crash is a line of the log too."""
    JsonFormatter.service = name
    logging.captureWarnings(True)
    crashed = logging.getLogger("novate").critical
    sys.excepthook = lambda *error: crashed("The process failed.", exc_info=error)
    threading.excepthook = lambda hook: crashed("A thread failed.", exc_info=hook.exc_value)


def current_request_id() -> str | None:
    return getattr(_request.get(), "id", None)


def identify_requests(get_response: Handler) -> Handler:
    """Takes the id that a proxy gave the request, so that one id runs through both logs."""

    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.headers.get(ID_HEADER, "")
        request_id = given if _USABLE_ID.fullmatch(given) else uuid.uuid4().hex
        request.id = request_id  # type: ignore[attr-defined]
        started, outer = time.perf_counter(), _request.set(request)
        try:
            response = get_response(request)
            if logger.isEnabledFor(logging.INFO):
                facts = {
                    "status": response.status_code,
                    "milliseconds": round((time.perf_counter() - started) * 1000),
                    "user": getattr(getattr(request, "user", None), "code", None),
                }
                logger.info("%s %s", request.method, _route(request), extra={"facts": facts})
        finally:
            _request.reset(outer)
        response[ID_HEADER] = request_id
        return response

    return middleware


def _route(request: HttpRequest) -> str:
    """The pattern, as a path can hold a one-time link."""
    return f"/{request.resolver_match.route}" if request.resolver_match else "(no route)"


def _without_secrets(text: str, request: object) -> str:
    if isinstance(request, HttpRequest) and request.path != "/":
        text = text.replace(request.path, _route(request))
    text = _QUOTED_ROW.sub("***", _API_TOKEN.sub("***", text))
    return _NAMED_SECRET.sub(r"\1***", _PASSWORD_IN_URL.sub(r"\1:***@", text))
