"""The review: the real run, read back inside its transaction, which is then rolled back.

All that the run does is in PostgreSQL, its log, the market's commands and the email that waits to
be sent included. So nothing is left of it but gaps in the numbers of rows.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from django.db import DataError, IntegrityError, connection, transaction

from contracts.days import current_day
from core.long_work import beside_market
from core.progress import Progress, silent
from core.refusals import Refusal
from settlement.corrections.models import Adjustment
from settlement.exercise.reading import ExpiryLine, expiry_lines
from settlement.prices.needs import Fixing
from settlement.review import pending
from settlement.review.cash import CashLine, cash_lines
from settlement.review.inputs import fingerprint
from settlement.review.pending import AdjustmentLine, Note
from settlement.review.prices import PriceLine, RateLine, price_lines, rate_lines
from settlement.review.summary import Summary, summary_of
from settlement.run import (
    INPUTS_MISSING,
    Clock,
    Run,
    check_closed,
    check_members_are_done,
    last_to_settle,
)


@dataclass
class Review:
    """`summary` and `cash` are empty if the day cannot be posted, even with its held figures."""

    day: date
    made_at: datetime
    made_by: str
    inputs: str
    holds: list[Note] = field(default_factory=list)
    held_figures: list[str] = field(default_factory=list)
    not_before: str = ""
    failure: str = ""
    prices: list[PriceLine] = field(default_factory=list)
    rates: list[RateLine] = field(default_factory=list)
    cash: list[CashLine] = field(default_factory=list)
    adjustments: list[AdjustmentLine] = field(default_factory=list)
    lapsing: list[Note] = field(default_factory=list)
    impossible_trades: list[Note] = field(default_factory=list)
    busts: list[Note] = field(default_factory=list)
    summary: Summary | None = None
    expiries: list[ExpiryLine] = field(default_factory=list)

    @property
    def leading_prices(self) -> list[PriceLine]:
        return [line for line in self.prices if not line.is_routine_option]

    @property
    def routine_options(self) -> list[PriceLine]:
        """There can be thousands."""
        return [line for line in self.prices if line.is_routine_option]

    @property
    def has_premium(self) -> bool:
        return any(line.premium_usd for line in self.cash)

    @property
    def would_post(self) -> bool:
        return not self.holds and not self.failure

    @property
    def far_out(self) -> int:
        return sum(line.is_far_out for line in self.cash)

    @property
    def doubted(self) -> int:
        """Prices and rates that the run would take, though they disagree with their witnesses."""
        return sum(each.is_doubted and not each.holds_run for each in (*self.prices, *self.rates))

    @property
    def needs_attention(self) -> bool:
        return bool(not self.would_post or self.far_out or self.doubted or self.impossible_trades)

    @property
    def headline(self) -> str:
        if self.failure:
            return f"The run would fail, and post nothing: {self.failure}"
        if self.holds and self.summary:
            pay_ins = f"pay-ins of USD {self.summary.pay_in_usd:,}"
            return f"The run is held. With the figures as they stand, it would post {pay_ins}."
        if self.holds:
            return "The run is held, and its cash cannot be worked out until nothing is missing."
        counts = {"doubted figure(s)": self.doubted, "far-out line(s) of cash": self.far_out}
        found = [f"{count} {what}" for what, count in counts.items() if count]
        found += ["an impossible trade"] if self.impossible_trades else []
        if found:
            return f"The run would post, with {' and '.join(found)}."
        return "The run would post, and nothing stands out."


@contextmanager
def rehearsing() -> Iterator[None]:
    """Undoes all that is written. It holds BOOK and not RUN, so nobody takes it for a run.

    It ends orders as the run does, so the market must wait. If a cancel waits long, it gives way.
    """
    with beside_market(undone=True, hold=True):
        yield


def preview(
    *,
    through: date,
    actor: str,
    clock: Clock,
    confirm: str | None = None,
    progress: Progress = silent,
) -> list[Review]:
    """Each unsettled day in turn, up to the first that would not post."""
    reviews: list[Review] = []
    with rehearsing():
        last = last_to_settle(through)
        if last:
            check_closed(last, clock())
        while last and (day := current_day()) and day <= last:
            run = _Rehearsal(day, last, actor, clock, progress, confirm)
            reviews.append(run.reviewed())
            if not reviews[-1].would_post:
                break
    return reviews


class _Rehearsal(Run):
    def reviewed(self) -> Review:
        now = self.clock()
        self._review = review = Review(self.day, now, self.actor, fingerprint(now))
        try:
            check_members_are_done(self.day, now)
        except Refusal as refusal:
            review.not_before = refusal.message
        self._bust_lines = pending.open_bust_lines(self.day)
        try:
            with transaction.atomic():
                self.settle()
                connection.check_constraints()  # Those that would wait for the commit.
        except Refusal as refusal:
            review.failure = "" if refusal.code == INPUTS_MISSING else str(refusal)
        except (AssertionError, DataError, IntegrityError) as error:
            review.failure = f"{type(error).__name__}: {error}"
        else:
            review.summary, review.cash = summary_of(self.day), cash_lines(self.day)
            review.expiries = expiry_lines(self.day)
            if review.holds:
                # Nobody has confirmed the figures, and the requests that hold it would not lapse.
                review.summary = replace(review.summary, confirmed=[], lapsed=review.lapsing)
            posted = Adjustment.objects.filter(posted_on=self.day)
            review.adjustments = pending.adjustment_lines(posted)
        return review

    def cleared(self, fixing: Fixing) -> Fixing:
        """Notes what the run has come to, and then goes on past all that has a figure."""
        review = self._review
        review.holds = [Note(each.message) for each in fixing.missing]
        review.holds += pending.requests_holding(self.day)
        review.held_figures = [each.key for each in fixing.holding]
        review.prices, review.rates = price_lines(self.day, fixing), rate_lines(fixing)
        review.lapsing = pending.requests_lapsing(self.day)
        review.impossible_trades = pending.impossible_trades(self.day)
        review.busts = pending.busts_met(self._bust_lines)
        review.adjustments = pending.adjustment_lines(Adjustment.objects.pending())
        fixing = self.accept(fixing, reason="To show what the held figures would post.")
        if fixing.missing:
            raise Refusal(INPUTS_MISSING, "Something is missing.")
        return fixing
