"""Bringing new lines into the ledger, and matching them by the references that they quote."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from django.db import transaction

from banking.payouts.reading import member_of_iban
from banking.payouts.references import withdrawal_named_in
from banking.payouts.withdrawals import paid_by_hand_under
from banking.statements.cash_book import Record, open_records, reference_of
from banking.statements.matches import Matcher, overlap, post_cash
from banking.statements.models import BankLine, LineEntry, Match, MatchKind
from banking.statements.repeats import is_cut, tokens_of
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.models import Due, Payment, references_in
from margin.collateral.wires import wire_key
from members.models import Member

# A shorter reference could be any word or number in a line's text.
SHORTEST_QUOTED = 6
# After a reference, it stands for all else that the pool owes, where a wire has no room for each.
ALL_DUE = "ALL DUE"


def dues_quoted_by(line: BankLine) -> list[Due]:
    """In the order in which it quotes them."""
    quoted = list(dict.fromkeys(references_in(line.words)))
    dues = Due.objects.filter(reference__in=quoted).select_related("clearing_member")
    found = sorted(dues, key=lambda due: quoted.index(due.reference))
    words = "".join(line.words.upper().split())
    for due in [each for each in found if each.reference + ALL_DUE.replace(" ", "") in words]:
        pool = Due.objects.filter(clearing_member=due.clearing_member, category=due.category)
        rest = pool.outstanding().incoming().exclude(pk__in=[each.pk for each in found])
        found += rest.select_related("clearing_member").order_by("due_at", "id")
    return found


def take_in(lines: Sequence[BankLine], stamp: Stamp) -> list[str]:
    """It returns a sentence on each thing that staff should look at."""
    matcher, notes = Matcher(stamp, is_automatic=True), []
    records = _Records(lines, matcher)
    # Every tie comes first, so that no line pays what another has paid through its record.
    for line in lines:
        notes += [] if line.is_reversal else _tie(line, records.of(line), matcher)
        post_cash(line, line.left_usd(), key=f"bank line {line.pk}")
    for line in lines:
        notes += _reverse(line, stamp) if line.is_reversal else pay_quoted(line, stamp)
    return notes


def take_in_opening(line: BankLine, through: date, stamp: Stamp) -> list[str]:
    """The balance stands for what was recorded up to its day. Any rest waits in suspense."""
    matcher = Matcher(stamp, "Before the first statement", is_automatic=True)
    for record in _included_in(line.amount_usd, through):
        matcher.tie(line, record, record.open_usd, posted=False)
    post_cash(line, left := line.left_usd(), key=f"bank line {line.pk}")
    if not left:
        return []
    return [
        f"The first statement opens with {abs(left):,.2f} USD {'more' if left > 0 else 'less'} "
        "than the ledger had by then. That waits in suspense until staff say what it is."
    ]


def _included_in(balance: Decimal, through: date) -> list[Record]:
    """The records up to the day, unless others make the balance to the cent."""
    records = sorted(open_records(), key=lambda record: record.entry.value_date)
    totals = [Decimal(0), *accumulate(record.open_usd for record in records)]
    count = sum(record.entry.value_date <= through for record in records)
    if exact := [n for n, total in enumerate(totals) if total == balance]:
        return records[: min(exact, key=lambda n: abs(n - count))]
    # The last payments out may not have left yet.
    included, total = records[:count], totals[count]
    for record in [each for each in reversed(included) if each.open_usd < 0]:
        included.remove(record)
        if (total := total - record.open_usd) == balance:
            return included
    return records[:count]


def pay_quoted(line: BankLine, stamp: Stamp) -> list[str]:
    """Each due in turn, for as long as the line lasts."""
    notes = []
    for due in dues_quoted_by(line):
        wanted = -due.outstanding_usd if due.is_outgoing else due.outstanding_usd
        if amount := overlap(line.left_usd(), wanted):
            if twin := _credited_twin(line, due.clearing_member):
                notes.append(
                    f"{_named(line)} did not pay {due.reference}, as it may be the same wire as "
                    f"{str(twin).lower()}, of {twin.amount_usd:,.2f} USD on {twin.day}. "
                    "Unload whichever file is wrong, or match it by hand."
                )
                continue
            try:
                with transaction.atomic():
                    Matcher(stamp, is_automatic=True).pay(line, due, amount)
            except Refusal as refusal:
                notes.append(f"{_named(line)} did not pay {due.reference}. {refusal.message}")
    return notes


def _credited_twin(line: BankLine, member: Member) -> BankLine | None:
    """Another file's line under its bank reference. Only balances could prove them two wires."""
    if line.amount_usd < 0 or line.batch or references_in(line.bank_reference) or not line.keys:
        return None
    credited = Match.objects.standing().filter(clearing_member=member, amount_usd__gt=0)
    others = BankLine.objects.filter(keys__contains=line.keys[:1], pk__in=credited.values("line"))
    others = others.exclude(sightings__statement__in=line.sightings.values("statement"))
    if line.sightings.filter(confirms=True).exists():
        others = others.unconfirmed()
    return next((each for each in others.order_by("id") if each.keys[0] == line.keys[0]), None)


class _Records:
    """Those that a new line may show."""

    def __init__(self, lines: Sequence[BankLine], matcher: Matcher) -> None:
        _free_from_opening(lines, matcher)
        self._all = open_records()
        self._by_key: dict[str, list[Record]] = defaultdict(list)
        for record in self._all:
            self._by_key[wire_key(record.reference)].append(record)
        self._own_keys = {key for line in lines for key in line.keys[:1]}

    def of(self, line: BankLine) -> list[Record]:
        dues = dues_quoted_by(line)
        found = self._paid_out(line, dues) or _of_one_member(line, self._named(line), dues)
        return found or ([] if dues else self._unnamed(line))

    def _unnamed(self, line: BankLine) -> list[Record]:
        """Money in that was recorded with no reference is known by its amount and its payer."""
        equal = [each for each in self._by_key.get("", ()) if each.open_usd == line.amount_usd > 0]
        payer = member_of_iban(line.party_account) if equal and line.party_account else None
        return [each for each in equal if payer and each.member == payer][:1]

    def _named(self, line: BankLine) -> list[Record]:
        """By the bank's reference or, for the same amount, by any other that the line carries."""
        others = {key for key in tokens_of(line) - self._own_keys if len(key) >= SHORTEST_QUOTED}
        others |= {key for key in self._by_key if line.keys and is_cut(line.keys[0], key)}
        for keys in (line.keys[:1], sorted(others)):
            found = [record for key in keys for record in self._by_key.get(key, ())]
            found = [record for record in found if overlap(record.open_usd, line.amount_usd)]
            exact = [record for record in found if record.open_usd == line.amount_usd]
            if keys == line.keys[:1] and found:
                return [*exact, *(record for record in found if record not in exact)]
            if found and sum(record.open_usd for record in found) == line.amount_usd:
                return found
            if exact:
                return exact
        return []

    def _paid_out(self, line: BankLine, dues: list[Due]) -> list[Record]:
        """The house chose a debit's reference, so that is surer than the one that staff typed."""
        if line.amount_usd > 0:
            return []
        withdrawal = withdrawal_named_in(line.words) or paid_by_hand_under(
            line.bank_reference, -line.amount_usd
        )
        met = [due for due in dues if due.outstanding_usd < -line.amount_usd]
        return [
            record
            for record in self._all
            if overlap(record.open_usd, line.amount_usd)
            and record.row is not None
            and (
                record.row == withdrawal
                or (isinstance(record.row, Payment) and record.row.due in met)
            )
        ]


def _free_from_opening(lines: Sequence[BankLine], matcher: Matcher) -> None:
    """If the opening balance did not agree, a record that a line shows now was not part of it."""
    doubted = LineEntry.objects.filter(line__is_opening=True).values("line")
    ties = Match.objects.standing().filter(line__in=doubted, kind=MatchKind.RECORD)
    lines = [line for line in lines if not line.is_reversal]
    shown = {(key, line.amount_usd > 0) for line in lines for key in line.keys}
    withdrawals = {withdrawal_named_in(line.words) for line in lines if line.amount_usd < 0}
    for tie in ties.select_related("payment", "deposit"):
        key = wire_key(reference_of(tie.payment or tie.deposit))
        if (key, tie.amount_usd > 0) in shown or (tie.deposit and tie.deposit in withdrawals):
            matcher.release(tie)


def _of_one_member(line: BankLine, records: list[Record], dues: list[Due]) -> list[Record]:
    """A wire is one clearing member's, and two of them can use the same reference."""
    if not records or line.amount_usd < 0:
        return records
    payers = {due.clearing_member for due in dues} or {member_of_iban(line.party_account)} - {None}
    by_member = defaultdict(list)
    for record in records:
        if not payers or record.member in payers:
            by_member[record.member].append(record)
    fitting = list(by_member.values())
    if len(fitting) > 1:
        fitting = [each for each in fitting if sum(r.open_usd for r in each) == line.amount_usd]
    return fitting[0] if len(fitting) == 1 else []


def _tie(line: BankLine, records: list[Record], matcher: Matcher) -> list[str]:
    notes = []
    for record in records:
        if amount := overlap(line.left_usd(), record.open_usd):
            matcher.tie(line, record, amount, posted=False)
            if record.open_usd:
                notes.append(
                    f"{_named(line)} is {abs(record.open_usd):,.2f} USD less than staff "
                    f"recorded ({record}). The reconciliation shows the difference."
                )
    return notes


def _reverse(line: BankLine, stamp: Stamp) -> list[str]:
    """The bank took a credit back, or a payment came back. What that had paid is owed again."""
    opposite = BankLine.objects.standing().filter(
        amount_usd=-line.amount_usd, day__lte=line.day, is_reversal=False, is_opening=False
    )
    returned = Match.objects.standing().filter(kind=MatchKind.RETURN).values("line")
    opposite = opposite.exclude(pk__in=returned)
    ours = {key for key in tokens_of(line) if len(key) >= SHORTEST_QUOTED} | set(line.keys[:1])
    quoted = _payments_quoted(line)
    found = [each for each in opposite if set(each.keys[:1]) & ours] or [
        each for each in opposite if set(each.keys) & ours or _payments_quoted(each) & quoted
    ]
    if len(found) != 1:
        return [f"{_named(line)} is a reversal, and staff must say of which line."]
    matcher = Matcher(stamp, f"The bank reversed it on {line.day}.", is_automatic=True)
    try:
        with transaction.atomic():
            matcher.unwind(found[0])
            matcher.offset(line, found[0], line.amount_usd)
    except Refusal as refusal:
        return [f"{_named(line)} reverses {str(found[0]).lower()}, which stands. {refusal.message}"]
    return [f"{_named(line)} reverses that of {found[0].day}. Whatever that paid is owed again."]


def _payments_quoted(line: BankLine) -> set[object]:
    return {*references_in(line.words), *filter(None, [withdrawal_named_in(line.words)])}


def _named(line: BankLine) -> str:
    reference = f" ({line.bank_reference})" if line.bank_reference else ""
    return f"The line of {line.amount_usd:,.2f} USD on {line.day}{reference}"
