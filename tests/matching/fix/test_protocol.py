"""The session layer by itself: arrival, the order of its answers, and the rate limit."""

import socket
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from importlib import import_module

import pytest

from matching.fix import line
from matching.fix.line import Arrival, Line
from matching.fix.messages import Message
from matching.fix.throttle import Throttle
from tests.matching.fix.conftest import NO_QUICKFIX

pytest.importorskip("quickfix", reason=NO_QUICKFIX)
Protocol = import_module("matching.fix.protocol").Protocol

STATUS_REQUEST = {11: "a", 55: "X", 54: "1"}


def message(kind, number, body=None, *, seconds_ago=0):
    sent = datetime.now(UTC) - timedelta(seconds=seconds_ago)
    return Message.of(kind, {49: "U", 56: "NOVATE", 34: number, 52: sent}, body or {})


def arrived(seconds_ago):
    return Arrival(time.time() - seconds_ago, time.time() - seconds_ago)


def said(protocol):
    return [(each.type, each.number) for each in protocol.take_outgoing()]


@pytest.fixture
def protocol():
    with closing(Protocol("U", next_in=1, next_out=1)) as made:
        made.receive(message("A", 1, {98: 0, 108: 30}))
        assert said(made) == [("A", 1)]
        yield made


@pytest.mark.parametrize(
    ("sent_ago", "came_ago", "is_in_time"),
    [(600, 600, True), (715, 600, True), (725, 600, False), (125, 0, False), (-125, 0, False)],
)
def test_sending_time_is_judged_on_arrival(protocol, sent_ago, came_ago, is_in_time):
    request = message("H", 2, STATUS_REQUEST, seconds_ago=sent_ago)
    assert len(protocol.receive(request, arrived(came_ago))) == is_in_time
    assert said(protocol) == ([] if is_in_time else [("3", 2), ("5", 3)])


def test_a_test_request_that_waited_behind_a_gap_is_answered_in_its_place(protocol):
    protocol.receive(message("1", 3, {112: "x"}))
    protocol.receive(message("H", 4, STATUS_REQUEST))
    assert said(protocol) == [("2", 2)]
    protocol.receive(message("H", 2, STATUS_REQUEST))
    for number in (2, 4):
        assert [each.number for each in protocol.requests] == [protocol.next_in] == [number]
        protocol.send(Message("8", ()))
        protocol.mark_answered()
    assert said(protocol) == [("8", 3), ("0", 4), ("8", 5)]
    assert (protocol.next_in, protocol.next_out) == (5, 6)


def test_requests_before_a_fatal_message_are_answered_before_the_logout(protocol):
    protocol.receive(message("H", 2, STATUS_REQUEST))
    protocol.receive(message("H", 3, STATUS_REQUEST, seconds_ago=999))
    assert protocol.is_logged_on
    assert not protocol.is_ready_for(message("H", 4, STATUS_REQUEST))
    protocol.send(Message("8", ()))
    protocol.mark_answered()
    assert said(protocol) == [("8", 2), ("3", 3), ("5", 4)]
    assert not protocol.is_logged_on


def test_what_the_gateway_had_no_room_for_is_not_late(monkeypatch):
    monkeypatch.setattr(line, "MOST_BYTES_AHEAD", 1)
    ours, theirs = socket.socketpair()
    with closing(Line(ours, "")) as taken, theirs:
        theirs.sendall(message("0", 1).encode())
        taken.read_ahead()
        sent_at = time.time()
        theirs.sendall(message("0", 2).encode())
        taken.read_ahead()
        assert taken.take().number == 1
        assert taken.take() is None
        assert taken.read(1).number == 2
        assert taken.arrival.earliest <= sent_at <= taken.arrival.latest


@pytest.mark.parametrize("count", [1, 500])
def test_a_client_that_never_pauses_is_excused_only_after_a_backlog(count):
    ours, theirs = socket.socketpair()
    with closing(Line(ours, "")) as taken, theirs:
        began = time.time()
        for stream in (message("0", 1).encode() * count, message("0", 2).encode()):
            theirs.sendall(stream)
            taken.read_ahead()
        assert list(iter(taken.take, None))[-1].number == 2
        assert (taken.arrival.earliest <= began) == (count == 500)


def test_the_usual_limit_admits_a_burst_and_then_a_steady_rate(settings):
    throttle, order, cancel = Throttle(), Message("D", ()), Message("F", ())
    assert sum(throttle.admits(order, 100) for _ in range(11_000)) == 10_000
    assert throttle.admits(cancel, 100)
    assert sum(throttle.admits(order, 100.5) for _ in range(600)) == 500
    settings.NOVATE_FIX_RATE, settings.NOVATE_FIX_BURST = 0, 1
    unlimited = Throttle()
    assert all(unlimited.admits(order, 100) for _ in range(3))
