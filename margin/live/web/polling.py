"""A risk page is drawn once for all who would see the same, and only when it may have changed."""

import hashlib
import secrets
from dataclasses import replace
from datetime import datetime
from http import HTTPStatus
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string

from core import keeping, prepared
from core.clock import DUBAI, from_microseconds
from margin.live.figures import published

# The ages of rates and the ends of charts move with the clock alone.
REDRAWN_SECONDS = 5
# All that a risk page reads of its query.
PAGE_PARAMETERS = ("page", "instruments")
# Stands where each viewer gets a token of their own. Nobody can type it into a name.
_ANYBODYS_TOKEN = secrets.token_hex(16)
_DECISIONS = """
    SELECT (SELECT max(id) FROM core_auditentry),
           (SELECT sum(hash_record((id, acknowledged_by))) FROM live_alert
            WHERE cleared_at IS NULL),
           (SELECT sum(hash_record((id, cleared_by_id))) FROM members_member)
"""


class _Pulse(NamedTuple):
    decisions: tuple[Any, ...]
    figures: object
    as_of: datetime | None


class _Drawn(NamedTuple):
    html: str
    mark: str
    pulse: _Pulse
    as_of: datetime


def answer_poll(page: Any) -> HttpResponse:
    """`X-Has` is the mark of what the browser shows. While that stands, it gets only the time."""
    request, user, pulse = page.request, page.user, keeping.recent("pulse of risk", _take_pulse)

    def draw() -> _Drawn:
        values = page.get_context_data(**page.kwargs) | {"csrf_token": _ANYBODYS_TOKEN}
        html = render_to_string("risk/_live.html", values, request)
        return _Drawn(html, _digest(html), pulse, values["overview"].figures.as_of)

    # All that these pages ask of a user. No grant bears on risk.
    sight = user.member_id, frozenset(user.roles), user.is_drop_copy
    drawn = keeping.kept(
        (request.path, *map(request.GET.get, PAGE_PARAMETERS), sight),
        draw,
        version=(pulse.decisions, pulse.as_of is None),
        moving=pulse.figures,
        longest=REDRAWN_SECONDS,
    )
    as_of = drawn.as_of
    if pulse.as_of and pulse.figures == drawn.pulse.figures:
        as_of = max(as_of, pulse.as_of)
    headers = {"X-Mark": drawn.mark, "X-As-Of": f"{as_of.astimezone(DUBAI):%H:%M:%S}"}
    if request.headers.get("X-Has") == drawn.mark:
        return HttpResponse(status=HTTPStatus.NO_CONTENT, headers=headers)
    html = drawn.html
    if _ANYBODYS_TOKEN in html:
        html = html.replace(_ANYBODYS_TOKEN, get_token(request))
    return HttpResponse(html, headers=headers)


def _take_pulse() -> _Pulse:
    (decisions,) = prepared.rows(_DECISIONS)
    if (figures := published()) is None:
        return _Pulse(decisions, object(), None)  # With no worker, nothing says what has changed.
    return _Pulse(
        decisions, _digest(repr(replace(figures, as_of=from_microseconds(0)))), figures.as_of
    )


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
