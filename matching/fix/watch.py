"""One look at the tables for all the connections, which wakes only those that it concerns."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection

from matching.fix import marks
from matching.fix.marks import Marks
from matching.known import Known, Names
from members.models import User

USER_CHECK_SECONDS = 0.5
# After more rows than this, such as a file's, every connection looks for itself.
MOST_IDS = 50_000

_LAST_EVENTS = """
    SELECT (SELECT user_id FROM matching_order WHERE id = e.order_id), max(id)
    FROM matching_orderevent e WHERE id > %s AND id <= %s GROUP BY 1
"""
# By the account's member, and by any that clears it or ever has.
_LAST_MOVEMENTS = """
    SELECT concerned, max(last)
    FROM (SELECT account_id, max(id) AS last FROM clearing_movement
          WHERE id > %s AND id <= %s GROUP BY 1) moved
    JOIN accounts_account a ON a.id = account_id JOIN members_member m ON m.id = a.member_id,
    unnest(ARRAY[m.id, m.cleared_by_id] || ARRAY(
        SELECT unnest(ARRAY[old_id, new_id]) FROM members_clearerchange WHERE member_id = m.id
    )) concerned
    GROUP BY 1
"""


@dataclass(eq=False)
class Watcher:
    user: User  # As it stood at the last look.
    wake: Callable[[], None]


class Watch:
    """One thread looks, and any may ask."""

    def __init__(self) -> None:
        self.latest = marks.latest()
        # The last event of each user and the last movement of each member, of those since these.
        self._event_floor, self._movement_floor = self.latest.event_id, self.latest.movement_id
        self._last_events: dict[int, int] = {}
        self._last_movements: dict[int | None, int] = {}
        self._watchers: set[Watcher] = set()
        self._users_checked_at = 0.0

    @property
    def is_wanted(self) -> bool:
        return bool(self._watchers)

    @contextmanager
    def watching(self, user: User, wake: Callable[[], None]) -> Iterator[Watcher]:
        self._watchers.add(watcher := Watcher(user, wake))
        try:
            yield watcher
        finally:
            self._watchers.remove(watcher)

    def skip(self, user: User, told: Marks, latest: Marks) -> Marks:
        """The marks, moved past whatever up to `latest` is known to be no news to the user."""
        if self._has_news(user, told):
            return told
        event_id = max(told.event_id, latest.event_id)
        movement_id = max(told.movement_id, latest.movement_id)
        return told._replace(event_id=event_id, movement_id=movement_id)

    def look(self) -> None:
        before, latest, watchers = self.latest, marks.latest(), list(self._watchers)
        copies = sum(each.user.is_drop_copy for each in watchers)
        if len(watchers) == copies or latest.event_id - before.event_id > MOST_IDS:
            self._event_floor = latest.event_id
        else:
            self._last_events |= _found(_LAST_EVENTS, before.event_id, latest.event_id)
        if not copies or latest.movement_id - before.movement_id > MOST_IDS:
            self._movement_floor = latest.movement_id
        else:
            self._last_movements |= _found(_LAST_MOVEMENTS, before.movement_id, latest.movement_id)
        self.latest = latest  # Last, so that whoever has read it finds all that it takes in.
        for each in list(self._watchers) if before != latest else ():
            if self.skip(each.user, before, latest).is_behind(latest):
                each.wake()
        if watchers and time.monotonic() - self._users_checked_at >= USER_CHECK_SECONDS:
            self._look_at_users(watchers)

    def wake_all(self) -> None:
        for each in list(self._watchers):
            each.wake()

    def _has_news(self, user: User, told: Marks) -> bool:
        if user.is_drop_copy:
            last = self._last_movements.get(user.member_id, 0)
            return told.movement_id < max(last, self._movement_floor)
        return told.event_id < max(self._last_events.get(user.pk, 0), self._event_floor)

    def _look_at_users(self, watchers: list[Watcher]) -> None:
        self._users_checked_at = time.monotonic()
        users = Known(Names(user_ids={each.user.pk for each in watchers})).users
        for each in watchers:
            if (user := users[each.user.pk]) is not each.user:
                each.user = user
                each.wake()


def _found(query: str, after: int, through: int) -> dict:
    if through <= after:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(query, [after, through])
        return dict(cursor.fetchall())
