"""Storing a file of collateral. A row is known by its reference or, with none, by its day."""

from __future__ import annotations

from typing import TYPE_CHECKING

from accounts.models import Asset, Category, CollateralDeposit
from accounts.models.collateral import DepositSource
from contracts.days import current_day, settled_through
from core.audit_log import Stamp
from core.loading import Effect, Outcome, check_sign, one_of
from core.money import places, trimmed
from core.refusals import Refusal
from margin.collateral.booking import post
from margin.collateral.checks import LARGEST_AMOUNT, check_expiry
from margin.collateral.papers import expiry_of
from margin.collateral.wires import check_deposit, read_wire, tell_of_money, wire_key
from members.models import Member
from members.services import find_member

if TYPE_CHECKING:
    from core.files.reader import Row, Table

_UNITS: dict[str, str] = {
    **dict.fromkeys((Asset.DEPOSIT, Asset.GUARANTEE), "USD"),
    **dict.fromkeys((Asset.GOLD, Asset.SILVER), "troy ounces"),
}
_MOST_PLACES = 4
_MOST_NOTES = 20


def store_collateral(table: Table, stamp: Stamp) -> Outcome:
    outcome, file = Outcome(), _File(stamp)
    for row in table.rows():
        try:
            outcome.count(file.store(_deposit_in(row), row.line), row)
        except Refusal as refusal:
            table.problems.add(row.line, refusal.field or "amount", refusal.message)
    outcome.notes += file.notes[:_MOST_NOTES]
    if (more := len(file.notes) - _MOST_NOTES) > 0:
        outcome.notes.append(f"And {more:,} more.")
    last_settled = settled_through()
    if last_settled and (back := [each for each in file.added if each.day <= last_settled]):
        outcome.notes.append(
            f"{len(back):,} deposit(s) are dated on or before {last_settled}, which is "
            f"settled and does not change. They count from {current_day()}."
        )
    return outcome


def _deposit_in(row: Row) -> CollateralDeposit:
    for field in ("amount", "wire_amount"):
        amount = row[field]
        if amount is not None and (
            not 0 < amount < LARGEST_AMOUNT or places(amount) > _MOST_PLACES
        ):
            message = f"{amount:f} is not an amount above zero, to {_MOST_PLACES} places at most"
            raise Refusal("bad_amount", message, field=field)
    deposit = CollateralDeposit(
        day=row["date"],
        clearing_member=find_member(
            row["clearing_member"], field="clearing_member", type=Member.Type.CLEARING
        ),
        category=one_of(row["category"], Category.values, field="category"),
        asset=one_of(row["asset"], Asset.values, field="asset"),
        amount=row["amount"],
        reference=row["reference"] or "",
        expires=row["expires"],
        wire_amount=row["wire_amount"],
    )
    for field, named in row.currencies.items():
        unit = _UNITS.get(deposit.asset, deposit.asset)
        check_sign(named, unit, of=f"the asset {deposit.asset}", field=field)
    check_expiry(deposit.asset, deposit.expires, deposit.day)
    return deposit


class _File:
    def __init__(self, stamp: Stamp) -> None:
        self.stamp = stamp
        self.added: list[CollateralDeposit] = []
        self.notes: list[str] = []
        self._first: dict[tuple[object, ...], tuple[int, CollateralDeposit]] = {}
        self._recognised: set[int] = set()

    def store(self, new: CollateralDeposit, line: int) -> Effect:
        if self._repeats_a_line(new, line) or self._is_stored(new, line):
            return Effect.UNCHANGED
        wire = read_wire(new.clearing_member, new.reference, new.asset)
        is_whole = wire.credited == new.amount == (wire.amount or new.wire_amount or new.amount)
        if is_whole and not any(each in self.added for each in wire.deposits):
            self.notes.append(
                f"Warning: line {line} adds nothing, as {new.reference} is credited: {wire}."
            )
            return Effect.UNCHANGED
        check_deposit(new)
        if wire.deposits and not (wire.amount or new.wire_amount):
            self.notes.append(
                f"Warning: line {line} is taken as another part of {new.reference} ({wire})."
            )
        new.save()
        post(new, new.day)
        tell_of_money(new, self.stamp)
        self.added.append(new)
        self._recognised.add(new.pk)
        return Effect.ADDED

    def _repeats_a_line(self, new: CollateralDeposit, line: int) -> bool:
        key = (new.day, new.clearing_member_id, new.category, new.asset, wire_key(new.reference))
        first_line, first = self._first.setdefault(key, (line, new))
        if first is new:
            return False
        advice = "If they are two deposits, give each its own reference"
        for field in ("amount", "expires"):
            if getattr(first, field) != getattr(new, field):
                message = f"line {first_line} gives another value for the same deposit. {advice}"
                raise Refusal("deposit_differs", message, field=field)
        self.notes.append(
            f"Warning: line {line} repeats line {first_line}, and counts once. {advice}."
        )
        return True

    def _is_stored(self, new: CollateralDeposit, line: int) -> bool:
        stored = self._find(new, line)
        if stored is None:
            return False
        if stored.amount != new.amount:
            message = f"that day's deposit of this asset was loaded as {trimmed(stored.amount)}"
            raise Refusal("deposit_differs", message, field="amount")
        if new.expires and new.expires not in (stored.expires, expiry := expiry_of(stored)):
            self.notes.append(
                f"Warning: line {line} is lodged already, with the expiry {expiry or 'left out'}. "
                "A file does not change that: change it on the pool's page."
            )
        self._recognised.add(stored.pk)
        return True

    def _find(self, new: CollateralDeposit, line: int) -> CollateralDeposit | None:
        key = wire_key(new.reference)
        for each in read_wire(new.clearing_member, new.reference, new.asset).deposits:
            if (each.category, each.amount) == (new.category, new.amount):
                if (each.source, each.day) != (DepositSource.FILE, new.day):
                    lodged = f"{new.reference} was lodged on {each.day}"
                    self.notes.append(f"Warning: line {line} adds nothing, as {lodged}.")
                return each
        that_day = list(
            CollateralDeposit.objects.standing().filter(
                day=new.day,
                clearing_member=new.clearing_member,
                category=new.category,
                asset=new.asset,
                source=DepositSource.FILE,
            )
        )
        if same := [each for each in that_day if wire_key(each.reference) == key]:
            return same[0]
        # The same deposit, in one file that gives references and another that does not.
        for each in that_day:
            is_unclaimed = each.pk not in self._recognised and not (key and each.reference)
            if is_unclaimed and each.amount == new.amount:
                self.notes.append(
                    f"Warning: line {line} is taken for the equal deposit of that day, as one of "
                    "them has no reference. If they are two, load a file that lists both."
                )
                return each
        return None
