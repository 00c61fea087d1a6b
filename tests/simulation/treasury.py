"""Members who pay badly, the staff who sort it out, and their own tally of what is owed."""

from collections import Counter
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from random import Random

from banking.payouts.files import content_of, release_file
from banking.statements import services as suspense
from banking.statements.models import BankLine
from banking.statements.reconciliation import reconcile
from core.refusals import Refusal
from margin.collateral.models import Due
from margin.collateral.payments import record_payment
from tests.banking.statements.files import saved
from tests.simulation.auditor import differences
from tests.simulation.bank import FORMATS, WITH_BALANCES, Bank

CENT = Decimal("0.01")
LATE, IN_PART, TWICE, GARBLED, BY_HAND = HABITS = (
    "paid late",
    "paid in part",
    "paid twice",
    "garbled reference",
    "recorded by hand too",
)
HELD, REPEATED = "pay-out held while overdue", "statement loaded again"
EVENTS = {*HABITS, HELD, REPEATED, "pay-out by file", *(f"{each} loaded" for each in FORMATS)}


@dataclass
class Owed:
    pool: tuple
    kind: str
    is_outgoing: bool
    left: Decimal
    habit: str = ""


class Treasury:
    """It has dice of its own, so that the market's days are the same whatever the payers do."""

    def __init__(self, world, seed, *, ibans, opening_usd):
        self.world, self.random, self.bank = world, Random(seed), Bank(opening_usd)
        self.owed = {}  # By the due's reference.
        self.calls_paid = Counter()  # By pool. They become collateral.
        self.failing = set()  # Clearing members that pay nothing, and must be paid nothing.
        self._ibans, self._astray = ibans, {}

    def bank_the_day(self):
        """Late in the day, when all that was opened before it has fallen due."""
        self.learn_of_dues()
        self._sort_out_suspense(chance=1)
        for reference, owed in self.owed.items():
            if owed.left and not owed.is_outgoing and owed.pool[0] not in self.failing:
                self._pay(reference, owed)
        if self.bank.wires:
            self._load(self._choose_format(FORMATS[2:]))
        self._sort_out_suspense(chance=0.5)
        self._pay_out()
        self._load(self._choose_format(WITH_BALANCES))
        if self.random.random() < 0.4:
            self._load(self.random.choice(FORMATS if self.bank.wires else WITH_BALANCES))
            self.world.happened[REPEATED] += 1
        self.bank.turn_page()

    def learn_of_dues(self):
        new = Due.objects.exclude(reference__in=self.owed).select_related("clearing_member")
        for due in new.order_by("pk"):
            pool = due.clearing_member.code, due.category
            self.owed[due.reference] = Owed(pool, due.kind, due.is_outgoing, due.amount_usd)

    def check(self, day, *, never_came_usd=0):
        """After the day's run. `never_came_usd` is what a wrong file of collateral has claimed."""
        rows = self.world.house.report("trial-balance", str(day), "account", "balance_usd")
        books = Counter({account: Decimal(usd) for account, usd in rows})
        found = {
            "the trial balance": books.total(),
            "bank": -books["bank"],
            "suspense": books["suspense"],
            "the reconciliation's bank": (reconciled := reconcile(day)).bank_usd,
            "the reconciliation's lines": sum(each.amount_usd for each in reconciled.differences),
        }
        due = {
            "bank": self.bank.balance + never_came_usd,
            "suspense": sum(usd for usd, _ in self._astray.values()),
            "the reconciliation's bank": self.bank.balance,
            "the reconciliation's lines": never_came_usd,
        }
        yield from differences("balance", found, due)
        known = Due.objects.filter(reference__in=self.owed)
        yield from differences(
            "what is outstanding",
            {each.reference: each.outstanding_usd for each in known},
            {reference: owed.left for reference, owed in self.owed.items()},
        )

    def _pay(self, reference, owed):
        """Whoever paid badly yesterday pays the rest properly."""
        world, random, usd = self.world, self.random, owed.left
        unmet = [each for each in HABITS if not world.happened[each]]
        habit = "" if owed.habit else random.choice(unmet or [*HABITS, *[""] * 10])
        owed.habit = habit or "on time"
        if habit:
            world.happened[habit] += 1
        if habit == LATE:
            return
        if habit == IN_PART:
            usd = max(CENT, (usd * random.randint(1, 9) / 10).quantize(CENT, ROUND_DOWN))
        quoted = self._garbled(reference) if habit == GARBLED else reference
        text = random.choice(["{}", "MARGIN/{}/THANKS", "our ref 42 {} Dubai"]).format(quoted)
        wire = self.bank.book(usd, random.choice([text, text.lower()]), world.day)
        if habit == GARBLED:
            self._astray[wire] = usd, reference
            return
        self._credit(owed, usd)
        if habit == TWICE:
            self._astray[self.bank.book(usd, text, world.day)] = usd, None
        if habit == BY_HAND:
            due, by_staff = Due.objects.get(reference=reference), {"user": world.clearing_staff}
            record_payment(due=due, amount_usd=usd, bank_reference=wire, now=world.now, **by_staff)

    def _garbled(self, reference):
        place = self.random.randrange(2, len(reference))
        wrong = self.random.choice(sorted(set("0123456789O") - {reference[place]}))
        return reference[:place] + wrong + reference[place + 1 :]

    def _credit(self, owed, usd):
        owed.left -= usd
        if owed.kind.endswith("_call") and owed.kind != "fund_call":
            self.calls_paid[owed.pool] += usd

    def _sort_out_suspense(self, chance):
        """A garbled payment goes to its due, and a second one goes back."""
        world = self.world
        for wire in [each for each in self._astray if self.random.random() < chance]:
            usd, reference = self._astray.pop(wire)
            line = BankLine.objects.get(bank_reference=wire)
            if reference:
                due = Due.objects.get(reference=reference)
                suspense.apply_to_due(line=line, due=due, stamp=world.stamp)
                self._credit(self.owed[reference], usd)
                continue
            back = self.bank.book(-usd, "Sent back", world.day)
            self._load("table")
            suspense.mark_returned(
                line=BankLine.objects.get(bank_reference=back),
                other_line=line,
                reason="Paid twice",
                stamp=world.stamp,
            )

    def _pay_out(self):
        """The file has to hold each pay-out of a member that owes nothing, and no other."""
        world, waiting = self.world, {key: each for key, each in self.owed.items() if each.left}
        unpaid = [key for key, each in waiting.items() if not each.is_outgoing]
        overdue = Due.objects.filter(reference__in=unpaid, due_at__lt=world.now)
        held = self.failing | {self.owed[each.reference].pool[0] for each in overdue}
        outgoing = {key: each for key, each in waiting.items() if each.is_outgoing}
        due = {
            (reference, self._ibans[each.pool], each.left)
            for reference, each in outgoing.items()
            if each.pool[0] not in held
        }
        days = set(Due.objects.filter(reference__in=outgoing).values_list("day", flat=True))
        paid = [payment for day in sorted(days) for payment in self._send_file(day)]
        assert sorted(paid) == sorted(due), f"The files pay {sorted(paid)}, not {sorted(due)}."
        for reference, _, usd in paid:
            self.owed[reference].left -= usd
        world.happened["pay-out by file"] += len(paid)
        world.happened[HELD] += len(outgoing) - len(paid)

    def _send_file(self, day):
        try:
            file = release_file(day=day, stamp=self.world.stamp)
        except Refusal as refusal:
            if refusal.code != "nothing_to_pay":
                raise
            return []
        return self.bank.execute(content_of(file), self.world.day)

    def _choose_format(self, names):
        unmet = [each for each in names if not self.world.happened[f"{each} loaded"]]
        return self.random.choice(unmet or names)

    def _load(self, name):
        world = self.world
        path = saved(world.house.folder, self.bank.written_as(name, world.day))
        world.house.load_path("bank", path, now=world.now)
        world.happened[f"{name} loaded"] += 1
