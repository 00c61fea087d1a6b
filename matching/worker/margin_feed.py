"""Gives the engine the figures of its margin check, as logged commands.

Limits, collateral, rates and positions are read from PostgreSQL under the book's lock, before the
next order. Only the losses that trading itself brings come from the risk worker.
"""

import logging
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from accounts.models import Account
from approvals.controls import Control, is_on
from clearing.models import Movement
from core.connections import CONNECTION_ERRORS
from margin.live.figures import Figures, published
from margin.live.follower import Follower
from margin.live.in_force import limits_in_force
from margin.live.versions import read_version
from matching.engine import commands
from matching.worker import positions
from matching.worker.batch import Batch
from matching.worker.margin_figures import MarginFigures, differing
from matching.worker.option_figures import OptionFigures, UnseenPremium

logger = logging.getLogger(__name__)

# With no risk worker, the last losses stand for this long before the book is valued here.
VALUE_ALONE_EVERY = timedelta(seconds=10)


class MarginFeed:
    """Like the journal, it is thrown away after a transaction that failed."""

    def __init__(self) -> None:
        self.is_checking = False
        self._risk: Follower | None = None
        self._margins: MarginFigures | None = None
        self._options: OptionFigures | None = None  # Only once some are held or ordered.
        self._ordered: set[str] = set()  # Instruments known to need no newer array.
        self._premium = UnseenPremium()
        self._losses: Figures | None = None
        self._version: tuple[Any, ...] = ()
        self._failed_at: datetime | None = None
        self._tracked: set[str] = set()
        self._is_in_step = False

    def doubt(self) -> None:
        """After a new day, or commands that somebody else logged."""
        self._is_in_step, self._version, self._options = False, (), None

    def follow(self, batch: Batch, *, moved_after: int | None = None, time_us: int) -> None:
        """Before the batch trades. Movements after `moved_after` were not the engine's own."""
        checks_collateral = is_on(Control.CHECK_COLLATERAL)
        self.is_checking = checks_collateral or bool(limits_in_force())
        if not self.is_checking:
            self._risk = self._margins = self._losses = None
            self.doubt()
            _set_ceilings(batch, {}, time_us)
            return
        now, lowered = batch.stamp.at, []
        self._take_published_losses()
        # The engine's own trades change only tracked accounts, and the value of options.
        version = read_version(now)._replace(movement_id=0), checks_collateral
        has_moved = self._options is not None and self._options.is_stale(batch.journal.engine)
        if moved_after is not None or version != self._version or has_moved:
            self._follow_accounts(batch, moved_after, time_us)
            if risk := self._value_book(now):
                self._version = version
                lowered = self._tell_margins(batch, risk, checks_collateral, time_us)
        elif self._losses and abs(now - self._losses.as_of) > VALUE_ALONE_EVERY:
            self._value_book(now)
        self._set_charges(batch, time_us)
        for name in lowered:
            if (batch.journal.engine.allowances()[name].headroom_cents or 0) < 0:
                batch.tell(commands.CancelOverLimit(time_us, name))

    def track(self, batch: Batch, accounts: Collection[str], *, time_us: int) -> None:
        """Before the batch trades, for each account that it has an order in."""
        if self.is_checking and (new := set(accounts) - self._tracked):
            positions.look_up(batch, _tell_categories(batch, new, time_us), time_us=time_us)
            self._tracked |= new
            if self._margins:
                self._margins.leave_out(new)
            self._tell_arrays(batch, batch.journal.engine.series_at_stake(), time_us)
            self._set_charges(batch, time_us)

    def expect(self, batch: Batch, instruments: set[str], *, time_us: int) -> None:
        """Before the batch trades, for each instrument that it has an order in."""
        if self.is_checking and not instruments <= self._ordered:
            self._tell_arrays(batch, instruments, time_us)

    def _tell_arrays(self, batch: Batch, instruments: set[str], time_us: int) -> None:
        """Only of the series in use, as all of them would swell the log each time they changed."""
        if self._risk is None:
            return
        engine, names = batch.journal.engine, instruments - self._ordered
        self._ordered |= names
        if any(engine.risk_array(name) is not None for name in names):
            self._options = self._options or OptionFigures(self._risk.parameters, engine)
            for rates in self._options.scan_rates(time_us):
                if not batch.journal.has_told(rates):
                    batch.inform(rates)
            if arrays := self._options.arrays_lacking(engine, names):
                batch.inform(commands.SetRiskArrays(time_us, arrays))

    def _follow_accounts(self, batch: Batch, moved_after: int | None, time_us: int) -> None:
        """The tracked accounts' categories and positions."""
        engine = batch.journal.engine
        if not self._is_in_step:
            self._margins = None  # It left out other accounts than those tracked now.
            self._tracked = {each for its in engine.tracked_accounts().values() for each in its}
            self._tracked |= {order.request.account for order in engine.working_orders()}
        owned = _tell_categories(batch, self._tracked, time_us)
        if self._is_in_step:
            moved = _moved_among(self._tracked, moved_after)
            owned = [(member, account) for member, account in owned if account in moved]
        positions.look_up(batch, owned, time_us=time_us)
        self._is_in_step = True

    def _value_book(self, now: datetime) -> Follower | None:
        """A fault here must not stop the market, so the last figures then stand."""
        if self._failed_at and abs(now - self._failed_at) < VALUE_ALONE_EVERY:
            return None
        try:
            with transaction.atomic():
                if self._risk:
                    self._risk.catch_up(now)
                else:
                    self._risk = Follower(now=now)
        except CONNECTION_ERRORS:
            raise
        except Exception:
            logger.exception("The book could not be valued. Orders meet the last figures.")
            self._risk, self._failed_at, self._version = None, now, ()
            return None
        self._losses = self._risk.figures
        return self._risk

    def _tell_margins(
        self, batch: Batch, risk: Follower, checks_collateral: bool, time_us: int
    ) -> list[str]:
        self._margins = MarginFigures(risk, checks_collateral=checks_collateral)
        self._margins.leave_out(self._tracked)
        for rates in self._margins.rates(time_us):
            if not batch.journal.has_told(rates):
                batch.inform(rates)
        engine, is_held = (
            batch.journal.engine,
            risk.parameters.are_series(risk.book.spans.ids).any(),
        )
        self._options = OptionFigures(risk.parameters, engine) if is_held else None
        self._ordered = set()
        self._tell_arrays(batch, engine.series_at_stake(), time_us)
        return _set_ceilings(batch, self._margins.ceilings, time_us)

    def _take_published_losses(self) -> None:
        own, theirs = self._losses, published()
        if own and theirs and theirs.day == own.day and theirs.as_of > own.as_of:
            self._losses = theirs

    def _set_charges(self, batch: Batch, time_us: int) -> None:
        if self._margins and self._losses:
            engine = batch.journal.engine
            known = {name: each.charged_cents for name, each in engine.allowances().items()}
            unseen = self._premium.after(self._losses.movement_id, engine)
            charges = self._margins.charges(self._losses).items()
            if changed := differing({n: cents + unseen.get(n, 0) for n, cents in charges}, known):
                batch.inform(commands.SetCharges(time_us, changed))


def _set_ceilings(batch: Batch, wanted: dict[str, int], time_us: int) -> list[str]:
    """Returns the names of those that are new or lower."""
    known = {name: each.ceiling_cents for name, each in batch.journal.engine.allowances().items()}
    lifted = [name for name, cents in known.items() if cents is not None and name not in wanted]
    if changed := {**dict.fromkeys(sorted(lifted)), **differing(wanted, known)}:
        batch.inform(commands.SetCeilings(time_us, changed))
    return [
        name for name in sorted(wanted) if (old := known.get(name)) is None or wanted[name] < old
    ]


def _tell_categories(
    batch: Batch, accounts: Collection[str], time_us: int
) -> list[tuple[str, str]]:
    """Returns each account with its member's code."""
    found = Account.objects.filter(pk__in=accounts).order_by("pk")
    tracked, owned = batch.journal.engine.tracked_accounts(), []
    changed: dict[str, dict[str, str]] = defaultdict(dict)
    for pk, member, category in found.values_list("pk", "member__code", "category"):
        owned.append((member, str(pk)))
        if tracked.get(member, {}).get(str(pk)) != category:
            changed[member][str(pk)] = category
    for member, categories in changed.items():
        batch.inform(commands.TrackAccounts(time_us, member, categories))
    return owned


def _moved_among(accounts: Collection[str], after_id: int | None) -> set[str]:
    if after_id is None or not accounts:
        return set()
    ids = [int(each) for each in accounts]
    moved = Movement.objects.filter(pk__gt=after_id, account__in=ids).order_by()
    return set(map(str, moved.values_list("account", flat=True).distinct()))
