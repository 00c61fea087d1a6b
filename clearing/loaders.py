"""`load trades`."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa

from accounts.stored_codes import stored_accounts
from clearing import capture
from clearing.capture import as_date
from clearing.models import MAX_LOTS, LateTrades, Trade
from clearing.resolving import Resolver
from clearing.shortened_ids import ShortenedIds
from clearing.spoilt_ids import SpoiltIds
from clearing.stopped_sides import StoppedSides
from clearing.stored_codes import stored_trades
from clearing.trade_checks import FileCheck
from contracts.days import check_unsettled, close_of, current_day, scheduled_hours, settled_through
from contracts.loaders.instrument_codes import Naming
from core.audit_log import Stamp
from core.clock import DUBAI
from core.files.reader import Batch, Table
from core.files.spec import BY_ROW, Column, Lookalike, Type
from core.files.stored_codes import Amend, in_turn
from core.loading import NEEDS_CORRECT, Effect, Loader, Matches, Outcome, one_of
from core.refusals import Refusal

_MICROSECOND = timedelta(microseconds=1)
_DAY = timedelta(days=1) // _MICROSECOND
_DUBAI_OFFSET = DUBAI.utcoffset(None) // _MICROSECOND
_KINDS = {kind.label: kind.value for kind in Trade.Kind if kind < Trade.Kind.REVERSAL}
_SIDES = {"buy_account_id": "buy_account", "sell_account_id": "sell_account"}


def _store_trades(table: Table, stamp: Stamp, correction: str = "") -> Outcome:
    resolver = Resolver(table)
    last_settled = settled_through()
    outcome = Outcome()
    lines_out_of_hours: list[np.ndarray] = []
    expect_new, check, stopped, spoilt = True, FileCheck(), StoppedSides(), SpoiltIds()
    shortened = ShortenedIds()
    for batch in table.batches():
        trades = spoilt.refuse_twins(_resolved(batch, resolver), table)
        if trades.empty:
            continue
        shortened.add(trades)
        capture.keep_market_off(trades)
        is_open = as_date(trades["day"].min()) > (last_settled or date.min)
        any_closed = any(resolver.are_closed(trades[ids].to_numpy()).any() for ids in _SIDES)
        expect_new = expect_new and is_open and not any_closed and not table.problems
        expect_new = expect_new and capture.try_to_store(trades, now=stamp.at)
        if not expect_new:
            trades = _without_repeats(trades, table, outcome)
            if not correction:
                trades = _in_time(trades, table, last_settled)
            _report_closed_accounts(trades, table, resolver)
            # Even in a file that will be refused, so that later rows are compared with these.
            trades = _store_by_day(trades, last_settled, stamp, correction)
        check.add(trades)
        stopped.add(trades)
        outcome.counts[Effect.ADDED] += len(trades)
        lines_out_of_hours += _out_of_hours(trades)
    if today := current_day():
        resolver.listings.list_all(today)
    outcome.notes += check.finish(now=stamp.at) + stopped.warnings() + spoilt.warnings()
    outcome.notes += shortened.warnings()
    if count := sum(map(len, lines_out_of_hours)):
        first = min(lines.min() for lines in lines_out_of_hours if len(lines))
        outcome.notes.append(
            f"Warning: {count:,} regular trade(s) lie outside trading hours, the first on line "
            f"{first}. A time with no offset is Dubai's. Trades after the close form no price."
        )
    return outcome


def match_trades(table: Table) -> Matches:
    """May list instruments, so call it in a transaction that is rolled back."""
    resolver, spoilt, none = Resolver(table), SpoiltIds(), np.empty(0, np.int64)
    ids, lines, rows, unmatched = [none], [none], 0, 0
    for batch in table.batches():
        trades = _resolved(batch, resolver)
        if not trades.empty:
            stored = capture.namesakes(trades)
            same = stored.loc[stored["differs_in"] == capture.SAME, "id"]
            # A row that stands under its own ID is that trade, and no other.
            others = trades[~trades["reference"].duplicated()].drop(stored.index[stored["stands"]])
            if not (twins := spoilt.twins(others)).empty:
                same = pd.concat([same, twins["id"]])
            ids.append(same.to_numpy())
            lines.append(same.index.to_numpy())
            rows += len(trades)
            unmatched += trades["reference"].nunique() - same.index.nunique()
    return Matches(np.concatenate(ids), np.concatenate(lines), rows, unmatched)


def _resolved(batch: Batch, resolver: Resolver) -> pd.DataFrame:
    """The batch's good rows as a frame for `capture`, each labelled with its line."""
    resolver.start(batch)
    executed_at = batch["executed_at"].cast(pa.int64()).to_numpy()
    days = (executed_at + _DUBAI_OFFSET) // _DAY
    lots = batch["quantity"].to_numpy()
    resolver.reject(
        (lots < 1) | (lots > MAX_LOTS),
        "quantity",
        lambda row: f"{lots[row]} is not a quantity from 1 to {MAX_LOTS:,}",
    )
    instrument_ids = resolver.instruments(days, "executed_at")
    columns = {
        "reference": batch["trade_id"].to_pandas().array,
        "executed_at": executed_at,
        "day": days,
        "instrument_id": instrument_ids,
        "lots": lots,
        "price_ticks": resolver.ticks(instrument_ids),
        "buy_account_id": resolver.accounts("buy_member", "buy_account"),
        "sell_account_id": resolver.accounts("sell_member", "sell_account"),
        "kind": _kinds(batch, resolver),
    }
    trades = pd.DataFrame(columns, index=batch.lines, copy=False)
    return trades if resolver.good.all() else trades[resolver.good]


def _kinds(batch: Batch, resolver: Resolver) -> np.ndarray:
    names = batch["kind"].fill_null(Trade.Kind.REGULAR.label).dictionary_encode()
    name_of_row = names.indices.to_numpy()
    kinds = np.zeros(len(names.dictionary), np.int16)
    for index, name in enumerate(names.dictionary.to_pylist()):
        try:
            kinds[index] = _KINDS[one_of(name, _KINDS, field="kind")]
        except Refusal as refusal:
            resolver.reject_with(name_of_row == index, refusal)
    return kinds[name_of_row]


def _without_repeats(trades: pd.DataFrame, table: Table, outcome: Outcome) -> pd.DataFrame:
    """Report the repeats that differ. A trade that takes an unloaded one's ID gets an edition."""
    stored, repeated = capture.namesakes(trades), []
    for line, column in capture.find_repeats(trades, stored):
        repeated.append(line)
        if column:
            reference = trades.at[line, "reference"]
            cause = f"trade ID {reference} is already in use, with another {column}"
            table.problems.add(int(line), column, cause)
    outcome.counts[Effect.UNCHANGED] += len(repeated)
    outcome.found.append(stored.loc[stored["stands"], "id"].to_numpy())
    new = trades.drop(index=repeated)
    editions = stored["edition"].groupby(level=0).max() + 1
    return new.assign(edition=editions.reindex(new.index, fill_value=0))


def _in_time(trades: pd.DataFrame, table: Table, last_settled: date | None) -> pd.DataFrame:
    for day, lines in trades.groupby("day").groups.items():
        try:
            check_unsettled(as_date(day), last_settled)
        except Refusal as refusal:
            for line in lines:
                table.problems.add(int(line), "executed_at", f"{refusal.message}. {NEEDS_CORRECT}")
            trades = trades.drop(index=lines)
    return trades


def _store_by_day(
    trades: pd.DataFrame, last_settled: date | None, stamp: Stamp, correction: str
) -> pd.DataFrame:
    """Returns them in the order of their ids."""
    is_late = trades["day"] <= ((last_settled or date.min) - as_date(0)).days
    capture.store(trades[~is_late], now=stamp.at)
    if is_late.any():
        first_id, last_id = capture.store_late(trades[is_late])
        today = current_day()
        assert today is not None
        LateTrades.objects.create(
            first_id=first_id,
            last_id=last_id,
            booked_on=today,
            at=stamp.at,
            actor=stamp.actor,
            reason=correction,
        )
    return trades.iloc[is_late.to_numpy().argsort(kind="stable")]


def _report_closed_accounts(new_trades: pd.DataFrame, table: Table, resolver: Resolver) -> None:
    for ids, column in _SIDES.items():
        accounts = new_trades[ids]
        for line, account_id in accounts[resolver.are_closed(accounts.to_numpy())].items():
            table.problems.add(line, column, resolver.why_closed(account_id))


def _out_of_hours(trades: pd.DataFrame) -> list[np.ndarray]:
    def microseconds(moment: datetime) -> int:
        return (moment - datetime(1970, 1, 1, tzinfo=UTC)) // _MICROSECOND

    lines = []
    regular = trades.loc[trades["kind"] == Trade.Kind.REGULAR.value, ["day", "executed_at"]]
    for day, times in regular.groupby("day")["executed_at"]:
        opens, closes = scheduled_hours(as_date(day))[0], close_of(as_date(day))
        inside = times.between(microseconds(opens), microseconds(closes))
        lines.append(times.index[~inside].to_numpy())
    return lines


def _amender(table: Table) -> Amend:
    accounts = (stored_accounts(table, f"{s}_account", f"{s}_member") for s in ("buy", "sell"))
    return in_turn([Naming(table), stored_trades(table), *accounts])


_ONE_SIDE_A_ROW = Lookalike(
    ("member", "account", "side", "traded", "held"),
    "is an export of the trade book, where a row is one side of a trade. A file of trades has "
    "the buyer and the seller in one row: load the file that these came from",
)
TRADES = Loader(
    [
        Column("trade_id", Type.CODE, max_length=64, is_id=True),
        Column("executed_at", Type.TIMESTAMP),
        Column("instrument", Type.CODE),
        Column("quantity", Type.INTEGER),
        Column("price", Type.NUMBER, currency=BY_ROW),
        Column("buy_member", Type.CODE, numeral=True, lookalikes=(_ONE_SIDE_A_ROW,)),
        Column("buy_account", Type.CODE),
        Column("sell_member", Type.CODE, numeral=True),
        Column("sell_account", Type.CODE),
        Column("kind", Type.CODE, optional=True),
    ],
    _store_trades,
    correct=_store_trades,
    amender=_amender,
)
