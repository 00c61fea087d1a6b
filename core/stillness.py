"""Whether anybody has written anything lately, so that an idle worker need not keep looking."""

import time

from core import prepared

# It differs after any transaction that wrote, in any database of the server, has ended.
COMMITS = "pg_current_snapshot()::text"
# Long enough for all that follows from a write to have reached the other workers.
STILL_AFTER_SECONDS = 10


class Stillness:
    def __init__(self) -> None:
        self._commits, self._since = "", time.monotonic()

    def lasts(self, commits: str | None = None) -> bool:
        """Give `COMMITS` if a query has just read it."""
        if commits is None:
            ((commits,),) = prepared.rows(f"SELECT {COMMITS}")
        if commits != self._commits:
            self._commits, self._since = str(commits), time.monotonic()
        return time.monotonic() - self._since >= STILL_AFTER_SECONDS
