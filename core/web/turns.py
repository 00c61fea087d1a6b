"""Long work in a web process, such as a large export, gives way to the other requests."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import TypeVar

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from core.waiting import Busy, waiting_threads

Item = TypeVar("Item")

# Of a process's eight threads.
MOST_AT_ONCE, MOST_FOR_A_USER = 4, 2
# While others are being served, long work has one turn and then waits for them, but no longer.
_TURN_SECONDS, _WAIT_SECONDS = 0.005, 0.1

_changed = threading.Condition()
# The threads that are answering a request.
_serving: set[int] = set()
# The thread and the user of each piece of long work.
_places: dict[object, tuple[int, object]] = {}


class NoRoom(Busy):
    message = "Too many large exports are being made at once. Try again in a minute."
    retry_seconds = 30


class TellWhenBusy(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Busy):
            return None
        status = HTTPStatus.TOO_MANY_REQUESTS
        answer = render(request, "429.html", {"cause": error.message}, status=status)
        answer["Retry-After"] = error.retry_seconds
        return answer


def count_requests(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        with _changed:
            _serving.add(threading.get_ident())
        try:
            return get_response(request)
        finally:
            with _changed:
                _serving.discard(threading.get_ident())
                _changed.notify_all()

    return middleware


@contextmanager
def room_for(user: object) -> Iterator[None]:
    """Raises `NoRoom` rather than wait, which would hold a thread."""
    place = object()
    with _changed:
        users = [each for _, each in _places.values()]
        if len(users) >= MOST_AT_ONCE or users.count(user) >= MOST_FOR_A_USER:
            raise NoRoom
        _places[place] = threading.get_ident(), user
    try:
        yield
    finally:
        with _changed:
            del _places[place]


def giving_way(items: Iterable[Item]) -> Iterator[Item]:
    until = time.monotonic() + _TURN_SECONDS
    for item in items:
        yield item
        if time.monotonic() > until:
            with _changed:
                _changed.wait_for(_are_others_served, _WAIT_SECONDS * max(len(_places), 1))
            until = time.monotonic() + _TURN_SECONDS


def _are_others_served() -> bool:
    return _serving <= {thread for thread, _ in _places.values()} | waiting_threads()
