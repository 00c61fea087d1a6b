"""Making and undoing one match. Call these under the book's lock, with an amount that is free.

An amount has the sign of its line.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from accounts import ledger
from accounts.models import CollateralDeposit, JournalEntry, LedgerAccount
from approvals.notifications import notify, users_with
from banking.statements.cash_book import Record
from banking.statements.models import BankLine, LineEntry, Match, MatchKind
from core import audit_log
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.dues import pay_due, undo_payment
from margin.collateral.models import Due, Payment
from margin.collateral.movements import credit_deposit, undo_movement
from margin.collateral.wires import tell_of_money
from members.models import Member

HOUSE_ACCOUNTS: dict[str, str] = {
    MatchKind.CHARGES: "bank charges",
    MatchKind.INTEREST: "bank interest",
    MatchKind.OWN: LedgerAccount.CAPITAL,
}


@dataclass(frozen=True)
class Matcher:
    stamp: Stamp
    reason: str = ""
    is_automatic: bool = False

    def pay(self, line: BankLine, due: Due, amount: Decimal) -> Match:
        payment = pay_due(
            due=due,
            amount_usd=abs(amount),
            reference=line.wire_reference,
            value_date=line.value_date,
            through=_suspense(),
            stamp=self.stamp,
        )
        member = due.clearing_member
        return self._add(line, MatchKind.DUE, amount, payment=payment, clearing_member=member)

    def deposit(self, line: BankLine, member: Member, category: str, amount: Decimal) -> Match:
        row = credit_deposit(
            member=member,
            category=category,
            amount_usd=amount,
            reference=line.wire_reference,
            value_date=line.value_date,
            through=_suspense(),
            stamp=self.stamp,
        )
        return self._add(line, MatchKind.DEPOSIT, amount, deposit=row, clearing_member=member)

    def tie(self, line: BankLine, record: Record, amount: Decimal, *, posted: bool = True) -> Match:
        """The record put this money in `bank`, so a line that was `posted` takes its own out."""
        match = self._add(
            line,
            MatchKind.RECORD,
            amount,
            record=record.entry,
            clearing_member=record.member,
            payment=record.row if isinstance(record.row, Payment) else None,
            deposit=record.row if isinstance(record.row, CollateralDeposit) else None,
        )
        record.open_usd -= amount
        if posted:
            post_cash(line, -amount, key=f"bank match {match.pk}", why="is recorded already")
        return match

    def book(self, line: BankLine, kind: str, amount: Decimal) -> Match:
        match = self._add(line, kind, amount)
        _post_to_house(match)
        return match

    def offset(self, line: BankLine, other: BankLine, amount: Decimal) -> Match:
        """Both are in suspense, where they cancel."""
        self._add(other, MatchKind.RETURN, -amount, other_line=line)
        return self._add(line, MatchKind.RETURN, amount, other_line=other)

    def undo(self, match: Match) -> None:
        """Its amount is back in suspense. A record that it tied to stands, and is open again."""
        self.release(match)
        if match.kind in (MatchKind.DUE, MatchKind.DEPOSIT):
            self._reverse_row(match)
        if match.kind == MatchKind.RETURN:
            twins = Match.objects.standing().filter(line=match.other_line, other_line=match.line)
            self.release(twins.filter(amount_usd=-match.amount_usd)[0])

    def unwind(self, line: BankLine) -> None:
        """The money went back, so what it paid is unpaid, even if staff recorded that by hand."""
        for match in line.matches.standing().exclude(kind=MatchKind.RETURN).order_by("-id"):
            if match.record:
                ties = Match.objects.standing().filter(record=match.record)
                lodged = match.deposit.amount if match.deposit else None
                whole = match.payment.amount_usd if match.payment else lodged
                if ties.count() > 1 or not whole or abs(whole) != abs(match.amount_usd):
                    message = f"{line} is only a part of a record, or of one that it cannot undo."
                    raise Refusal("cannot_unwind", f"{message} Undo that match first.")
                self.release(match)
                self._reverse_row(match)
            else:
                self.undo(match)

    def make_again(self, match: Match) -> Match:
        """One that `unwind` undid. A record that it reversed comes back as the line's own."""
        line, amount, row = match.line, match.amount_usd, match.deposit
        if match.payment:
            return self.pay(line, match.payment.due, amount)
        if row:
            return self.deposit(line, row.clearing_member, row.category, amount)
        return self.book(line, match.kind, amount)

    def release(self, match: Match) -> None:
        """Undo the match, and leave any payment or deposit as it is."""
        same = ("clearing_member", "payment", "deposit", "record", "other_line")
        links = {name: getattr(match, name) for name in same}
        undoing = self._add(match.line, match.kind, -match.amount_usd, undoes=match, **links)
        if match.kind == MatchKind.RECORD:
            key = f"bank match {undoing.pk}"
            post_cash(match.line, match.amount_usd, key=key, why="is no longer tied to a record")
        elif match.kind in HOUSE_ACCOUNTS:
            _post_to_house(undoing)

    def _reverse_row(self, match: Match) -> None:
        if match.payment:
            reversal = undo_payment(payment=match.payment, reason=self.reason, stamp=self.stamp)
            tell_of_money(reversal, self.stamp)  # What the fund has spent of it becomes a debt.
        elif match.deposit:
            row = undo_movement(movement=match.deposit, reason=self.reason, stamp=self.stamp)
            what = "withdrawal" if row.amount > 0 else "deposit"
            text = f"A {what} of {abs(row.amount):,.2f} USD is undone. {self.reason}"
            told = users_with(Permission.VIEW_COLLATERAL, row.clearing_member)
            notify(told, text, path=match.link, now=self.stamp.at)

    def _add(self, line: BankLine, kind: str, amount: Decimal, **links: Any) -> Match:
        before = line.left_usd()
        match = Match.objects.create(
            line=line,
            kind=kind,
            amount_usd=amount,
            is_automatic=self.is_automatic,
            reason=self.reason,
            at=self.stamp.at,
            actor=self.stamp.actor,
            **links,
        )
        after = {"unmatched_usd": before - amount, "match": match.description}
        audit_log.record(
            self.stamp,
            "bank line unmatched" if match.undoes_id else "bank line matched",
            line,
            before={"unmatched_usd": before},
            after=after | ({"reason": self.reason} if self.reason else {}),
        )
        return match


def post_cash(line: BankLine, amount: Decimal, *, key: str, why: str = "") -> None:
    """Between `bank` and `suspense`."""
    entry = _post(line, key, why, {_suspense(): amount, _house(LedgerAccount.BANK): -amount})
    if entry:
        LineEntry.objects.create(line=line, entry=entry, amount_usd=amount)


def _post_to_house(match: Match) -> None:
    amount, code = match.amount_usd, HOUSE_ACCOUNTS[match.kind]
    why = f"is {'no longer ' if match.undoes_id else ''}booked to {code}"
    _post(match.line, f"bank match {match.pk}", why, {_suspense(): -amount, _house(code): amount})


def _post(
    line: BankLine, key: str, why: str, amounts: dict[LedgerAccount, Decimal]
) -> JournalEntry | None:
    named = f"{line} ({line.bank_reference})" if line.bank_reference else str(line)
    return ledger.post_entry(
        key=key,
        kind=JournalEntry.Kind.BANK_LINE,
        day=None,
        value_date=line.value_date,
        amounts=amounts,
        cause=f"{named} {why}".strip(),
        link=line.get_absolute_url(),
    )


def _house(code: str) -> LedgerAccount:
    return ledger.house_account(code)


def _suspense() -> LedgerAccount:
    return _house(LedgerAccount.SUSPENSE)


def overlap(one: Decimal, other: Decimal) -> Decimal:
    """As much as both have, if they have the same sign."""
    return min(one, other, key=abs) if one * other > 0 else Decimal(0)
