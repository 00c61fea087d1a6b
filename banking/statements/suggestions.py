"""What a line in suspense may be, going by its amount, its payer, and a garbled reference."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from banking.payouts.reading import accounts_in_force, compact
from banking.statements.cash_book import open_records
from banking.statements.models import BankLine, Match
from margin.collateral.models import Due, references_in
from members.models import Member

MOST_SUGGESTED = 5
_RECENT = timedelta(days=10)
_DIGITS = re.compile("[0-9A-Z]*[0-9]{6,}[0-9A-Z]*")


@dataclass(frozen=True)
class Suggestion:
    line: BankLine
    action: str  # the last part of its form's address, and of its route's in the API
    values: dict[str, str]
    description: str
    reasons: list[str]

    @property
    def url(self) -> str:
        return f"{self.line.get_absolute_url()}{self.action}/?{urlencode(self.values)}"


class Suggester:
    """It reads what is open once, for any number of lines."""

    def __init__(self) -> None:
        dues = Due.objects.outstanding().select_related("clearing_member")
        self._dues = list(dues.order_by("due_at", "id"))
        self._records = open_records()
        self._waiting = list(BankLine.objects.waiting().order_by("id"))
        self._accounts = [each for each in accounts_in_force().values() if each.clearing_member]
        self._members = list(Member.objects.filter(type=Member.Type.CLEARING))
        quoted = {each for line in self._waiting for each in references_in(line.words)}
        named = Due.objects.filter(reference__in=quoted).select_related("clearing_member")
        self._quoted = {due.reference: due for due in named}

    def of(self, line: Any) -> list[Suggestion]:
        """The likeliest first. The line has its state."""
        if not line.suspense_usd or not line.is_standing:
            return []
        payers = self._payers(line)
        if returns := list(self._of_undoings(line)):
            # Its reference names the member, but the money is not the member's to be credited.
            payers = {}
        found = [
            *returns,
            *self._of_records(line, payers),
            *self._of_dues(line, payers),
            *self._of_returns(line),
            *self._of_deposits(line, payers),
        ]
        return sorted(found, key=lambda each: -len(each.reasons))[:MOST_SUGGESTED]

    def _payers(self, line: BankLine) -> dict[Member, tuple[str, str]]:
        """Why each may be the other party, and the category that this points to."""
        said, payers = _letters(f"{line.party} {line.party_account} {line.text}"), {}
        names = [(member, member.name) for member in self._members]
        for member, name in (*names, *((a.clearing_member, a.name) for a in self._accounts)):
            if member and len(_letters(name)) > 3 and _letters(name) in said:
                payers[member] = ("the member's name", "")
        for account in self._accounts:
            if account.clearing_member and compact(account.iban) in said:
                payers[account.clearing_member] = ("the member's bank account", account.category)
        for due in filter(None, map(self._quoted.get, references_in(line.words))):
            payers[due.clearing_member] = ("quotes a due of the member", due.category)
        return payers

    def _of_records(self, line: Any, payers: dict[Member, tuple[str, str]]) -> Iterator[Suggestion]:
        for record in self._records:
            if record.open_usd == line.suspense_usd:
                reasons = ["same amount", *_payer_is(record.member, payers)]
                if abs(record.entry.value_date - line.day) <= _RECENT:
                    reasons.append("about the same day")
                what = f"Tie to the record of {record.title}"
                yield Suggestion(line, "tie", {"record": str(record.entry.pk)}, what, reasons)

    def _of_dues(self, line: Any, payers: dict[Member, tuple[str, str]]) -> Iterator[Suggestion]:
        dues = [due for due in self._dues if due.is_outgoing == (line.suspense_usd < 0)]
        totals: dict[tuple[Member, str], Any] = defaultdict(int)
        for due in dues:
            totals[due.clearing_member, due.category] += due.outstanding_usd
        garbled = _garbled_in(line, self._quoted)
        for due in dues:
            # Money that points to one category is not offered to another.
            _, category = payers.get(due.clearing_member, ("", ""))
            reasons = (
                _payer_is(due.clearing_member, payers) if category in ("", due.category) else []
            )
            if due.outstanding_usd == abs(line.suspense_usd):
                reasons.append("same amount")
            elif totals[due.clearing_member, due.category] == abs(line.suspense_usd):
                reasons.append("all that its category owes")
            if any(_is_near(due.reference, word) for word in garbled):
                reasons.append("nearly its reference")
            if reasons:
                pool = f"{due.clearing_member} {due.category}"
                what = f"Pay {str(due).lower()} of {pool}, {due.outstanding_usd:,f} USD"
                yield Suggestion(line, "pay", {"due": due.reference}, what, reasons)

    def _of_undoings(self, line: Any) -> Iterator[Suggestion]:
        """It quotes a due that an opposite line paid. Banks often return less, for their charge."""
        quoted = filter(None, map(self._quoted.get, references_in(line.words)))
        if not (dues := [due for due in quoted if due.is_outgoing == (line.suspense_usd > 0)]):
            return
        paid = Match.objects.standing().filter(payment__due__in=dues)
        for other in BankLine.objects.filter(pk__in=paid.values("line")).order_by("-id"):
            what = f"Set against {str(other).lower()} of {other.day}, and undo what that paid"
            values = {"other_line": str(other.pk), "unwind": "true"}
            reasons = ["quotes the due that it paid", "opposite direction"]
            yield Suggestion(line, "return", values, what, reasons)

    def _of_returns(self, line: Any) -> Iterator[Suggestion]:
        for other in self._waiting:
            if other.suspense_usd == -line.suspense_usd:
                what = f"Set against {str(other).lower()} of {other.day}, as money returned"
                values = {"other_line": str(other.pk)}
                yield Suggestion(line, "return", values, what, ["opposite amount"])

    def _of_deposits(
        self, line: Any, payers: dict[Member, tuple[str, str]]
    ) -> Iterator[Suggestion]:
        for member, (why, category) in payers.items() if line.suspense_usd > 0 else ():
            values = {"clearing_member": member.code, "category": category}
            what = f"Credit as a deposit of {member} {category}".strip()
            yield Suggestion(line, "deposit", values, what, [why])


def _payer_is(member: Member | None, payers: dict[Member, tuple[str, str]]) -> list[str]:
    return [payers[member][0]] if member in payers else []


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.upper()))


def _garbled_in(line: BankLine, known: dict[str, Due]) -> list[str]:
    return [word for word in _DIGITS.findall(line.words.upper()) if word not in known]


def _is_near(reference: str, word: str) -> bool:
    """One character is wrong, missing or extra, or two are swapped."""
    if len(word) == len(reference):
        wrong = [(a, b) for a, b in zip(word, reference, strict=True) if a != b]
        return len(wrong) == 1 or (len(wrong) == 2 and wrong[0] == wrong[1][::-1])
    short, long = sorted((word, reference), key=len)
    return word == reference[2:] or any(long[:n] + long[n + 1 :] == short for n in range(len(long)))
