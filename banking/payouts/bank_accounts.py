"""Setting the bank account of a clearing member or of the house, and `load bank-accounts`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from accounts.models import Category
from approvals.notifications import notify, users_with
from banking.payouts.models import LONGEST_NAME, BankAccount
from banking.payouts.reading import accounts_in_force, compact
from core import audit_log
from core.audit_log import Stamp
from core.files.spec import Column, Type
from core.loading import Effect, Loader, Outcome, one_of, store_rows
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from members.models import Member
from members.services import find_member

if TYPE_CHECKING:
    from core.files.reader import Row, Table

_DETAILS = ("iban", "bic", "name")


def set_bank_account(
    *,
    clearing_member: str = "",
    category: str = "",
    iban: str,
    bic: str = "",
    name: str,
    stamp: Stamp,
) -> Outcome:
    """With no member and no category, the house's own. Its notes say what looks doubtful."""
    member = _checked_holder(clearing_member, category)
    new = BankAccount(
        clearing_member=member,
        category=category and one_of(category, Category.values, field="category"),
        iban=_checked_iban(iban),
        bic=_checked_bic(bic),
        name=_checked_name(name),
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )
    with changing_book():
        others = accounts_in_force()
        old = others.pop((new.clearing_member_id, new.category), None)
        if old and _details(old) == _details(new):
            return Outcome.of(Effect.UNCHANGED)
        new.save()
        audit_log.record(
            stamp,
            "bank account set",
            new,
            before={"holder": old.holder} | _details(old) if old else None,
            after={"holder": new.holder} | _details(new),
        )
        if member:
            text = f"Your {new.category} money will now be paid to {new.iban}, {new.name}."
            users = users_with(Permission.VIEW_COLLATERAL, member)
            notify(users, text, path="/bank-accounts/", now=stamp.at)
    return Outcome.of(Effect.CHANGED if old else Effect.ADDED, _doubts(new, [*others.values()]))


def _details(account: BankAccount) -> dict[str, str]:
    return {name: getattr(account, name) for name in _DETAILS}


def _checked_holder(code: str, category: str) -> Member | None:
    if bool(code) != bool(category):
        message = "give a clearing member and a category, or neither for the clearing house's own"
        raise Refusal("bad_holder", message, field="category" if code else "clearing_member")
    return find_member(code, field="clearing_member", type=Member.Type.CLEARING) if code else None


def _checked_iban(text: str) -> str:
    # Its lists of banks are slow to load, and few processes ever need them.
    from schwifty import IBAN
    from schwifty.exceptions import SchwiftyException

    iban = compact(text).removeprefix("IBAN").removeprefix(":")
    try:
        IBAN(iban)
    except SchwiftyException as error:
        raise Refusal("bad_iban", f"{iban} is not an IBAN: {error}", field="iban") from error
    if not iban.isascii():
        raise Refusal("bad_iban", "an IBAN has only Latin letters and digits", field="iban")
    return iban


def _checked_bic(text: str) -> str:
    from schwifty import BIC
    from schwifty.exceptions import SchwiftyException

    if not (bic := compact(text)):
        return ""
    try:
        BIC(bic)
    except SchwiftyException as error:
        raise Refusal("bad_bic", f"{bic} is not a BIC: {error}", field="bic") from error
    if not (bic.isascii() and bic.isalnum()):
        raise Refusal("bad_bic", "a BIC has only Latin letters and digits", field="bic")
    return bic


def _checked_name(text: str) -> str:
    name = " ".join(text.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        message = f"give the holder's name, in at most {LONGEST_NAME} printable characters"
        raise Refusal("bad_name", message, field="name")
    return name


def _doubts(new: BankAccount, others: list[BankAccount]) -> Iterator[str]:
    if new.bic and new.bic[4:6] != new.iban[:2]:
        yield f"Warning: the BIC {new.bic} and the IBAN {new.iban} are of different countries."
    for other in others:
        if other.iban == new.iban:
            yield f"Warning: {new.iban}, given for {new.holder}, is the account of {other.holder}."


def _store(table: Table, stamp: Stamp) -> Outcome:
    notes: list[str] = []

    def store(row: Row) -> Effect:
        outcome = set_bank_account(
            **{name: cell or "" for name, cell in row.values.items()}, stamp=stamp
        )
        notes.extend(outcome.notes)
        (effect,) = outcome.counts
        return effect

    outcome = store_rows(
        table, store, key=("clearing_member", "category"), rows=map(_spelled_alike, table.rows())
    )
    outcome.notes += notes
    return outcome


def _spelled_alike(row: Row) -> Row:
    """So that two spellings of one category cannot each set its account."""
    try:
        row.values["category"] = one_of(row["category"] or "", Category.values, field="category")
    except Refusal:
        return row  # Storing it gives the cause.
    return row


BANK_ACCOUNTS = Loader(
    [
        Column("clearing_member", Type.CODE, blank=True, numeral=True),
        Column("category", Type.CODE, blank=True),
        Column("iban", Type.TEXT),
        Column("bic", Type.TEXT, blank=True, aliases=("swift",)),
        Column("name", Type.TEXT, max_length=LONGEST_NAME),
    ],
    _store,
)
