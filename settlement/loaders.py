"""`load positions`, which opens an empty book as of one day's close."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from accounts.stored_codes import stored_accounts
from clearing.capture import as_date, mark_traded
from clearing.ids import movement_ids
from clearing.models import Movement
from clearing.resolving import Resolver
from contracts.confirmations import confirm
from contracts.days import check_unsettled, close_of, mark_movements, settled_through
from contracts.listings import Listings
from contracts.loaders.instrument_codes import Naming
from contracts.models import BusinessDay
from contracts.witnesses.judgement import Finding
from core.audit_log import Stamp
from core.bulk import EPOCH_DAYS, copy_columns
from core.files.reader import Batch, Table
from core.files.spec import Column, Lookalike, Type
from core.files.stored_codes import in_turn
from core.loading import Effect, Loader, Outcome
from core.refusals import Refusal
from settlement.marks import cash_ticks
from settlement.posting import post_day
from settlement.prices.fixing import fix_prices
from settlement.prices.needs import Missing, Need
from settlement.run import check_closed

MAX_POSITION_LOTS = 1_000_000_000
_KEY = ["account_id", "instrument_id"]


def _store_positions(table: Table, stamp: Stamp, confirmation: str | None = None) -> Outcome:
    resolver = Resolver(table)
    frames = [_resolved(batch, resolver) for batch in table.batches()]
    outcome = Outcome()
    if not frames or (positions := pd.concat(frames)).empty:
        return outcome
    _check_rows(positions, table)
    table.problems.raise_if_any()
    day = as_date(positions["day"].iloc[0])
    positions = positions[positions["lots"] != 0].sort_values(_KEY)
    _check_nets_to_zero(positions, resolver.listings)
    if BusinessDay.objects.filter(has_movements=True).exists():
        _check_is_the_opening(positions, day)
        outcome.counts[Effect.UNCHANGED] = len(positions)
    elif not positions.empty:
        accepted = _open_book(positions, day, resolver.listings, stamp, confirmation)
        outcome.notes += [f"Accepted: {finding}" for finding in accepted]
        outcome.counts[Effect.ADDED] = len(positions)
        outcome.notes.append(f"The book is open as of the close of {day}.")
    return outcome


def _resolved(batch: Batch, resolver: Resolver) -> pd.DataFrame:
    resolver.start(batch)
    days, lots = batch["date"].cast(pa.int32()).to_numpy(), batch["quantity"].to_numpy()
    resolver.reject(
        (lots > MAX_POSITION_LOTS) | (lots < -MAX_POSITION_LOTS),
        "quantity",
        lambda row: f"{lots[row]} is beyond the limit of {MAX_POSITION_LOTS:,} lots",
    )
    instrument_ids = resolver.instruments(days, "date")
    for day in np.unique(days[instrument_ids > 0]).tolist():
        next_day = resolver.listings.calendars.next_business_day(as_date(day))
        ended = [i.pk for i in resolver.listings.by_name.values() if i.last_trading_day < next_day]
        message = f"it expired on {as_date(day)}, so no position is open at that day's close"
        rows = (days == day) & np.isin(instrument_ids, ended)
        resolver.reject_with(rows, Refusal("expired_instrument", message, field="instrument"))
    columns = {
        "day": days,
        "account_id": resolver.accounts("member", "account"),
        "instrument_id": instrument_ids,
        "lots": lots,
    }
    return pd.DataFrame(columns, index=batch.lines)[resolver.good]


def _check_rows(positions: pd.DataFrame, table: Table) -> None:
    first_line, first_day = positions.index[0], positions["day"].iloc[0]
    for line in positions.index[positions["day"] != first_day]:
        cause = f"a book opens on one day, and line {first_line} gives {as_date(first_day)}"
        table.problems.add(int(line), "date", cause)
    for line in positions.index[positions.duplicated(["day", *_KEY])]:
        table.problems.add(int(line), "instrument", "an earlier line has this account's position")


def _check_nets_to_zero(positions: pd.DataFrame, listings: Listings) -> None:
    net = positions.groupby("instrument_id")["lots"].sum()
    names = {instrument.pk: name for name, instrument in listings.by_name.items()}
    if causes := [f"{names[pk]} nets to {lots:+,} lots" for pk, lots in net[net != 0].items()]:
        message = "Long and short positions must net to zero. Nothing was loaded."
        raise Refusal("positions_unbalanced", message, causes)


def _check_is_the_opening(positions: pd.DataFrame, day: date) -> None:
    opening = Movement.objects.filter(day=day, cause=Movement.Cause.OPENING).order_by(*_KEY)
    stored = np.fromiter(opening.values_list(*_KEY, "lots").iterator(50_000), (np.int64, 3))
    if not np.array_equal(stored, positions[[*_KEY, "lots"]].to_numpy(np.int64)):
        message = "Positions can only open an empty book, and this one has positions or trades."
        raise Refusal("book_not_empty", f"{message} Nothing was loaded.")


def _open_book(
    positions: pd.DataFrame, day: date, listings: Listings, stamp: Stamp, confirmation: str | None
) -> list[Finding]:
    """Returns the prices that it confirmed."""
    check_unsettled(day, settled_through())
    check_closed(day, stamp.at)
    instrument_ids = positions["instrument_id"].unique().tolist()
    fixing = fix_prices(day, listings, opening=set(instrument_ids))
    accepted: list[Finding] = []
    while confirmation and (new := confirm(fixing.holding, reason=confirmation, stamp=stamp)):
        accepted += new
        fixing = fix_prices(day, listings, opening=set(instrument_ids))
    if holding := [str(finding) for finding in fixing.holding]:
        message = (
            "A book cannot open at a doubted price. Load the right one, or confirm it: on the "
            "page of entered prices, or with `load positions --confirm REASON`. Nothing was loaded."
        )
        lacking = [_lack(m) for m in fixing.missing if not m.finding]
        raise Refusal("prices_doubted", message, holding + lacking)
    if fixing.missing:
        message = f"Load the prices of {day} before its positions. Nothing was loaded."
        raise Refusal("prices_missing", message, [_lack(m) for m in fixing.missing])
    close = close_of(day)
    BusinessDay.objects.filter(settled_at__isnull=True).delete()
    mark_movements(day, now=stamp.at)
    BusinessDay.objects.filter(date=day).update(closed_at=close)
    mark_traded(instrument_ids, day)
    prices = {p.instrument_id: cash_ticks(p) for p in fixing.prices if p.price_ticks is not None}
    count = len(positions)
    columns = {
        "lots": positions["lots"].to_numpy(np.int64),
        "day": positions["day"].to_numpy(np.int32) - np.int32(EPOCH_DAYS),
        **{name: positions[name].to_numpy(np.int32) for name in _KEY},
        "price_ticks": positions["instrument_id"].map(prices).to_numpy(np.int32),
        "fee_lots": np.zeros(count, np.int32),
        "cause": np.full(count, Movement.Cause.OPENING, np.int16),
    }
    copy_columns(Movement._meta.db_table, movement_ids(count) | columns)
    post_day(day, fixing, listings, now=stamp.at, is_opening=True)
    return accepted


def _lack(missing: Missing) -> str:
    return f"{missing.subject} has none" if missing.need is Need.PRICE else missing.message


_OF_THE_OPEN_DAY = Lookalike(
    ("opening", "bought", "sold", "net"),
    "is an export of the open day's positions, which are not final. Export those of a settled day",
)
POSITIONS = Loader(
    [
        Column("date", Type.DATE),
        Column("member", Type.CODE, numeral=True),
        Column("account", Type.CODE),
        Column("instrument", Type.CODE),
        Column("quantity", Type.INTEGER, lookalikes=(_OF_THE_OPEN_DAY,)),
    ],
    _store_positions,
    confirm=_store_positions,
    amender=lambda table: in_turn([Naming(table), stored_accounts(table, "account", "member")]),
)
