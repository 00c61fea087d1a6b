"""The kinds of file that `load` reads, and the one way in for all of them."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.module_loading import import_string

from core import audit_log
from core.audit_log import Stamp
from core.files.limits import too_large
from core.files.spec import ReadOptions
from core.loading import Loader, Outcome
from core.long_work import beside_market, see_through
from core.progress import Progress, silent
from core.refusals import Refusal
from novate.unloading.kinds import CORRECTABLE, UNDOABLE, check_reason

if TYPE_CHECKING:
    from core.files.reader import Table

# Named, not imported, so that a command pays only for the libraries that its kind needs.
KINDS = {
    "members": "members.loaders.MEMBERS",
    "users": "members.loaders.USERS",
    "accounts": "accounts.loaders.ACCOUNTS",
    "products": "contracts.loaders.products.PRODUCTS",
    "instruments": "contracts.loaders.products.INSTRUMENTS",
    "holidays": "contracts.loaders.calendars.HOLIDAYS",
    "hours": "contracts.loaders.calendars.HOURS",
    "positions": "settlement.loaders.POSITIONS",
    "trades": "clearing.loaders.TRADES",
    "quotes": "contracts.loaders.prices.QUOTES",
    "prices": "contracts.loaders.prices.PRICES",
    "base-prices": "contracts.loaders.prices.BASE_PRICES",
    "volatilities": "contracts.loaders.prices.VOLATILITIES",
    "spot": "contracts.loaders.rates.SPOT",
    "rbi": "contracts.loaders.rates.RBI",
    "default-fund": "defaults.fund.loaders.DEFAULT_FUND",
    "collateral": "accounts.loaders.COLLATERAL",
    "bank": "banking.statements.loader.BANK",
    "bank-accounts": "banking.payouts.bank_accounts.BANK_ACCOUNTS",
}
# What these may store depends on what has traded, so orders wait while they do.
RESTING_ON_THE_MARKET = frozenset(
    ("products", "instruments", "holidays", "hours", "positions", "quotes", "base-prices")
)
# So few are stored in a moment, and then leave no gap in the numbers of trades.
FEW_TRADES = 2_000
FEW_ROWS = 200  # Other kinds are stored row by row.


def loader_for(kind: str) -> Loader:
    return import_string(KINDS[kind])


def load_file(
    *,
    kind: str,
    path: Path,
    stamp: Stamp,
    options: ReadOptions | None = None,
    dry_run: bool = False,
    progress: Progress = silent,
    loader: Loader | None = None,
    correction: str | None = None,
    confirmation: str | None = None,
    most_rows: int | None = None,
) -> Outcome:
    """Store all of a file or none of it. A dry run does the same work, and then undoes it.

    A `loader` takes the place of the kind's own. With the reason for a `correction`, the file may
    have rows of settled days. With one for a `confirmation`, a book can open at doubted prices.
    """
    from novate.unloading.record import Recorder

    loader, options = loader or loader_for(kind), options or ReadOptions()
    store = loader.store if correction is None else _correcting(kind, loader, correction)
    if confirmation is not None:
        store = _confirming(kind, loader, confirmation)
    # The whole file is read before any lock is taken.
    with (
        loader.open(path, options, progress) as table,
        beside_market(undone=dry_run, hold=not dry_run and _holds_market(kind, table, correction)),
    ):
        if most_rows is not None and table.row_count > most_rows:
            raise too_large(table.name, f"{most_rows:,} rows", "Split it.")
        if correction is None and is_small(kind, table.row_count):
            see_through()
        table.progress = progress
        recorder = Recorder(kind, table) if kind in UNDOABLE else None
        outcome = store(table, stamp)
        table.problems.raise_if_any()
        if recorder and correction:
            from novate.unloading.settled import post_late_file

            outcome.notes += post_late_file(kind, table, recorder.new_rows, correction, stamp)
        if recorder:
            recorder.record(outcome, options=options, correction=correction, stamp=stamp)
        outcome.notes[:0] = table.notes
        if not dry_run and outcome.changed_anything:
            counts = {str(effect): count for effect, count in outcome.counts.items()}
            after = counts | ({"correction": correction} if correction else {})
            audit_log.record(stamp, f"{kind} loaded", ascii(path.name)[1:-1], after=after)
    return outcome


def is_small(kind: str, rows: int) -> bool:
    return rows <= (FEW_TRADES if kind == "trades" else FEW_ROWS)


def _holds_market(kind: str, table: Table, correction: str | None) -> bool:
    if kind == "trades":
        return is_small(kind, table.row_count) and correction is None
    return kind in RESTING_ON_THE_MARKET


def _correcting(kind: str, loader: Loader, reason: str) -> Callable[[Table, Stamp], Outcome]:
    if (correct := loader.correct) is None:
        message = f"Only {', '.join(CORRECTABLE)} can correct a settled day, not {kind}."
        raise Refusal("not_correctable", message, field="correct")
    check_reason(reason, field="correct")
    return lambda table, stamp: correct(table, stamp, reason)


def _confirming(kind: str, loader: Loader, reason: str) -> Callable[[Table, Stamp], Outcome]:
    if (confirm := loader.confirm) is None:
        message = f"Only positions take --confirm, not {kind}. Use it with `settle`."
        raise Refusal("not_confirmable", message, field="confirm")
    check_reason(reason, field="confirm")
    return lambda table, stamp: confirm(table, stamp, reason)
