"""What has changed, asked cheaply, so that a screen works out only the parts that may have."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from clearing.ids import LAST_MOVEMENT
from core import keeping, prepared
from core.locks import Lock, is_held
from matching.market_data import MarketStatus, market_status
from members.models import User

# With more new rows than this, it is quicker to suppose that every member has some.
MOST_ROWS_FOLLOWED = 50_000

_EVERYBODYS = f"""
    SELECT day.date, day.closed_at,
           (SELECT max(id) FROM core_auditentry),
           (SELECT max(id) FROM contracts_instrument),
           (SELECT max(id) FROM matching_mockclock),
           (SELECT max(id) FROM clearing_bustedtrade),
           row((SELECT max(id) FROM desk_broadcast), (SELECT max(id) FROM desk_quoterequest))::text,
           (SELECT coalesce(max(id), 0) FROM matching_orderevent),
           {LAST_MOVEMENT}
    FROM (SELECT) one LEFT JOIN (
        SELECT date, closed_at FROM contracts_businessday WHERE settled_at IS NULL
        ORDER BY date LIMIT 1) day ON true
"""
_OWN = """
    SELECT (SELECT instrument_ids FROM desk_watchlist WHERE user_id = %(user)s),
           (SELECT row(count(*), sum(id))::text FROM accounts_grant WHERE user_id = %(user)s),
           count(*), max(id)
    FROM approvals_notification WHERE user_id = %(user)s AND read_at IS NULL
"""
_EVENTS = """
    SELECT DISTINCT a.member_id FROM matching_orderevent e
    JOIN matching_order o ON o.id = e.order_id JOIN accounts_account a ON a.id = o.account_id
    WHERE e.id > %(after)s AND e.id <= %(through)s
"""
_MOVEMENTS = """
    SELECT DISTINCT a.member_id FROM clearing_movement m
    JOIN accounts_account a ON a.id = m.account_id WHERE m.id > %(after)s AND m.id <= %(through)s
"""


@dataclass(frozen=True)
class Activity:
    """Of a table whose ids commit in order. A member's number changes with each row of its own."""

    since_id: int
    last_id: int
    by_member: Mapping[int, int] = field(default_factory=dict)

    def of(self, user: User) -> int:
        return self.by_member.get(user.member_id or 0, self.since_id)


class Pulse(NamedTuple):
    day: date | None
    closed_at: datetime | None
    audit_id: int | None
    instrument_id: int | None
    clock_id: int | None
    bust_id: int | None
    messages: str
    orders: Activity
    movements: Activity
    status: MarketStatus
    is_run_going: bool


class OwnPulse(NamedTuple):
    watched_ids: list[int] | None
    grants: str
    unread_count: int
    last_unread_id: int | None


def pulse() -> Pulse:
    return keeping.recent("pulse of the market", _take_pulse)


def pulse_of(user: User) -> OwnPulse:
    return OwnPulse(*prepared.rows(_OWN, {"user": user.pk})[0])


def _take_pulse() -> Pulse:
    (found,) = prepared.rows(_EVERYBODYS)
    day, closed_at, audit, instrument, clock, bust, messages, event, movement = found
    orders, movements = _followed(_EVENTS, event), _followed(_MOVEMENTS, movement)
    numbers = audit, instrument, clock, bust, messages, orders, movements
    return Pulse(day, closed_at, *numbers, market_status(), is_held(Lock.RUN))


def _followed(query: str, last_id: int) -> Activity:
    def advance(before: Activity | None) -> Activity:
        if before is None or not 0 <= last_id - before.last_id <= MOST_ROWS_FOLLOWED:
            return Activity(last_id, last_id)
        if last_id == before.last_id:
            return before
        found = prepared.rows(query, {"after": before.last_id, "through": last_id})
        active = {member_id: last_id for (member_id,) in found}
        return Activity(before.since_id, last_id, {**before.by_member, **active})

    return keeping.advanced(query, advance)
