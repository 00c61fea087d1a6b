"""Orders by API and by FIX, and the back office's work, all at once. It times the outages."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle, pairwise
from threading import Event
from typing import Any, NamedTuple

from drills.checks import confirm, wait_for
from drills.fix_load import FixSender
from drills.load import Acceptance, Load
from drills.office_load import Clerk, Office
from drills.site import APPROVER, FIX_USER, Site

# Between two requests of one sender, unless it is in a rush.
REST_SECONDS = 0.5


class Outage(NamedTuple):
    """The longest wait between two accepted orders, in seconds."""

    api: float
    fix: float

    def __str__(self) -> str:
        return f"{self.api:.1f} s by API, {self.fix:.1f} s by FIX"


class Traffic:
    def __init__(self, site: Site, seed: int) -> None:
        market, self._site = site.market, site
        self._rush, self._abandoned = Event(), Event()
        webs = [(host.ip, host.web_port) for host in site.hosts]
        gateways = cycle([(host.ip, host.fix_port) for host in site.hosts])
        self._orders = Load(market, webs, seed)
        self.fix = FixSender(market, gateways, user=FIX_USER, password=site.fix_password, seed=seed)
        self._clerk = Clerk(market, cycle(webs), self._abandoned)
        second_clerk = Clerk(market, cycle(webs), self._abandoned)
        self._office = Office(second_clerk, approver=APPROVER, seed=seed)
        self._threads: list[Future[None]] = []

    @contextmanager
    def flowing(self) -> Iterator[None]:
        enough = Event()

        def flow(send_next: Callable[[Event], None]) -> None:
            while not enough.is_set():
                send_next(self._abandoned)
                self._rush.wait(REST_SECONDS)

        senders: list[Any] = [*self._orders.senders, self.fix, self._office]
        with ThreadPoolExecutor(len(senders)) as pool:
            self._threads = [pool.submit(flow, sender.send_next) for sender in senders]
            try:
                self.outage_since(time.monotonic())
                yield
            except BaseException:
                self._abandoned.set()
                raise
            finally:
                enough.set()
        for thread in self._threads:
            thread.result()

    @contextmanager
    def rushing(self) -> Iterator[None]:
        """With no rest, so that a fault meets requests under way."""
        self._rush.set()
        try:
            yield
        finally:
            self._rush.clear()

    def resumed_at(self) -> tuple[float, float]:
        """Wait until an order sent from now on is accepted, by API and by FIX."""
        now = time.monotonic()

        def first(accepted: Callable[[], list[Acceptance]]) -> Callable[[], float | None]:
            return lambda: min((a.answered for a in accepted() if a.sent > now), default=None)

        return (
            self._wait_for("an order to be accepted by API", first(self._by_api)),
            self._wait_for("an order to be accepted by FIX", first(lambda: self.fix.accepted)),
        )

    def outage_since(self, start: float) -> Outage:
        self.resumed_at()
        return Outage(_longest_gap(self._by_api(), start), _longest_gap(self.fix.accepted, start))

    @contextmanager
    def settling(self) -> Iterator[str]:
        """Close the day and start its run, and at the end wait for it. Yields the day."""
        with self._office.day_in_use:
            day = self._close_day()
            self._clerk.insist("run/start/", {"day": day})
            yield day
            self._wait_until_settled(day)

    def _close_day(self) -> str:
        day = self._clerk.insist("run/")["day"]
        self._clerk.insist("run/close/", {"day": day, "reason": "A drill"})
        # A client order ID holds for one day, so no request may be left in doubt overnight.
        before = self._answers()
        self._wait_for(
            "every sender to have its answer",
            lambda: all(now > then for now, then in zip(self._answers(), before, strict=True)),
        )
        self._clerk.prepare_run(day)
        return day

    def _wait_until_settled(self, day: str) -> None:
        """Nobody helps the run, once staff have started it."""

        def is_settled() -> bool:
            log = self._clerk.insist(f"run/{day}/")["results"]
            if log and log[-1]["state"] in ("failed", "waiting"):
                confirm(False, f"the run goes on. It is {log[-1]['state']}: {log[-1]['detail']}")
            return any((event["step"], event["state"]) == ("post", "done") for event in log)

        self._wait_for(f"{day} to be settled", is_settled, every=0.5)

    def confirm_nothing_lost_or_doubled(self) -> None:
        live = self._site.live
        self._orders.confirm_stored_once(live)
        self.fix.confirm_told_once(live)
        self._office.confirm_stored_once(live)

    def _by_api(self) -> list[Acceptance]:
        return [each for sender in self._orders.senders for each in sender.accepted]

    def _answers(self) -> list[int]:
        return [*self._orders.counts, self.fix.answers]

    def _wait_for(self, what: str, find: Callable[[], Any], *, every: float = 0.1) -> Any:
        def find_unless_failed() -> Any:
            for thread in self._threads:
                if thread.done():
                    thread.result()
            return find()

        return wait_for(what, find_unless_failed, every=every)


def _longest_gap(accepted: list[Acceptance], start: float) -> float:
    moments = sorted(each.answered for each in accepted if each.answered > start)
    return max(later - earlier for earlier, later in pairwise([start, *moments]))
