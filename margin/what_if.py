"""The margin of accounts after trades or transfers that have not happened. Nothing is saved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from pathlib import Path

import numpy as np
from django.db.models import QuerySet

from accounts.models import Account
from contracts.models import Instrument
from contracts.names import parse_series
from core.files.spec import Column, Type
from core.money import from_cents, nearest
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from margin.holdings import Holdings, current_holdings
from margin.initial import initial_margin
from margin.parameters import Parameters
from margin.parts import ProductParts, parts_of, total_usd
from members.models import User

# Those who can act on the answer: risk and clearing staff, and members' risk users.
MAY_ASK = (
    Permission.MANAGE_RISK,
    Permission.APPROVE_MOVES,
    Permission.SET_MARGIN_LIMITS,
    Permission.ALLOCATE,
)
MOST_LINES, MOST_LOTS = 500, 1_000_000_000
COLUMNS = (
    Column("member", Type.CODE, numeral=True),
    Column("account", Type.CODE),
    Column("instrument", Type.CODE),
    Column("quantity", Type.INTEGER, aliases=("lots",)),
    Column("to_member", Type.CODE, optional=True, numeral=True),
    Column("to_account", Type.CODE, optional=True),
)


@dataclass(frozen=True)
class Line:
    """Signed lots that the account trades or, with a `to_account`, hands over."""

    member: str
    account: str
    instrument: str
    quantity: int
    to_member: str = ""
    to_account: str = ""


@dataclass(frozen=True)
class Outcome:
    """`premium_usd` is that of the options traded, at the model's prices. It is no margin."""

    account: Account
    before_usd: Decimal
    products: list[ProductParts]
    premium_usd: Decimal = Decimal("0.00")

    @property
    def after_usd(self) -> Decimal:
        return total_usd(self.products)

    @property
    def change_usd(self) -> Decimal:
        return self.after_usd - self.before_usd


def what_if(*, lines: Sequence[Line], user: User, now: datetime) -> list[Outcome]:
    """For each account named, from its last settled positions and the open day's movements."""
    if len(lines) > MOST_LINES:
        raise Refusal("too_many_lines", f"Give at most {MOST_LINES} trades and transfers.")
    parameters = Parameters.current(now)
    plan = _Plan(lines, user, parameters)
    faults = {}
    for index, line in enumerate(lines):
        try:
            plan.add(line)
        except Refusal as refusal:
            faults[index] = refusal
    if faults:
        raise BadLines(faults)
    before = initial_margin(parameters, *plan.held)
    after = initial_margin(parameters, *plan.held.plus(plan.changes))
    named = dict.fromkeys(account_id for account_id, _, _ in plan.changes)
    accounts = {account.pk: account for account in plan.accounts.values()}
    premiums = _premiums(plan.trades, parameters)
    return [
        Outcome(
            accounts[pk],
            from_cents(before.usd_cents_of(pk)),
            parts_of(after, pk),
            from_cents(premiums[pk]),
        )
        for pk in named
    ]


def _premiums(trades: list[tuple[int, int, int]], parameters: Parameters) -> Counter[int]:
    """US cents, by account."""
    cents = Counter[int]()
    for account_id, instrument_id, lots in trades:
        ids = np.array([instrument_id])
        if parameters.are_series(ids)[0] and (place := parameters.options.places(ids)[0]) >= 0:
            currency = parameters.products[parameters.rows_of(ids)[0]].product.currency
            paid = lots * int(parameters.options.values[place])
            cents[account_id] -= nearest(paid * Fraction(parameters.usd_rate(currency) or 0))
    return cents


def what_if_file(
    *, path: Path, user: User, now: datetime, notes: list[str] | None = None
) -> list[Outcome]:
    """It adds to `notes` how the file was read."""
    # Only now, as it brings libraries that take long to load.
    from accounts.stored_codes import stored_accounts
    from core.files.reader import open_table
    from core.files.stored_codes import in_turn

    with open_table(path, COLUMNS) as table:
        table.amend = in_turn(
            stored_accounts(table, f"{to}account", f"{to}member") for to in ("", "to_")
        )
        rows = list(islice(table.rows(), MOST_LINES + 1))
        table.problems.raise_if_any()
        if notes is not None:
            notes += table.notes
        lines = [Line(**{n: v for n, v in row.values.items() if v is not None}) for row in rows]
        try:
            return what_if(lines=lines, user=user, now=now)
        except BadLines as bad:
            for index, fault in bad.faults.items():
                table.problems.add(rows[index].line, fault.field, fault.message)
            table.problems.raise_if_any()
            raise


def tradable(day: date) -> QuerySet[Instrument]:
    outrights = Instrument.objects.filter(near=None, last_trading_day__gte=day)
    return outrights.exclude(listed_on__gt=day)


class _Plan:
    def __init__(self, lines: Sequence[Line], user: User, parameters: Parameters) -> None:
        named = {(line.member, line.account) for line in lines}
        named |= {(line.to_member or line.member, line.to_account) for line in lines}
        visible = Account.objects.visible_to(user, Permission.VIEW_RISK).select_related("member")
        found = visible.filter(
            member__code__in={member for member, _ in named}, code__in={code for _, code in named}
        )
        self.accounts = {key: a for a in found if (key := (a.member.code, a.code)) in named}
        self.held: Holdings = current_holdings(account.pk for account in self.accounts.values())
        self.changes: list[tuple[int, int, int]] = []
        self.trades: list[tuple[int, int, int]] = []
        rows = zip(*(column.tolist() for column in self.held[:3]), strict=True)
        self._lots = Counter({(account, instrument): lots for account, instrument, lots in rows})
        self._day = parameters.day
        listed = tradable(self._day).values_list("name", "pk")
        self._instruments = {name: pk for name, pk in listed if parameters.knows(pk)}

    def add(self, line: Line) -> None:
        source = self._account(line.member, line.account, "account")
        if (instrument_id := self._instruments.get(line.instrument)) is None:
            kind = "a listed series" if parse_series(line.instrument) else "an outright"
            message = f"{line.instrument} is not {kind} that trades on {self._day}"
            raise Refusal("unknown_instrument", message, field="instrument")
        if not 0 < abs(line.quantity) <= MOST_LOTS:
            message = f"give 1 to {MOST_LOTS:,} lots, with a minus for a sale or a short position"
            raise Refusal("bad_quantity", message, field="quantity")
        if line.to_account or line.to_member:
            destination = self._destination(line, source, self._lots[source.pk, instrument_id])
            self._change(source, instrument_id, -line.quantity)
            self._change(destination, instrument_id, line.quantity)
        else:
            self._change(source, instrument_id, line.quantity)
            self.trades.append(self.changes[-1])

    def _destination(self, line: Line, source: Account, held: int) -> Account:
        if not line.to_account:
            raise Refusal("unknown_account", "name the account that receives", field="to_account")
        destination = self._account(line.to_member or line.member, line.to_account, "to_account")
        if destination == source or destination.category != source.category:
            message = f"a transfer goes to another account that is {source.category} too"
            raise Refusal("bad_destination", message, field="to_account")
        if not min(held, 0) <= line.quantity <= max(held, 0):
            message = f"{source} holds {held:,} lots, so it cannot hand over {line.quantity:,}"
            raise Refusal("not_held", message, field="quantity")
        return destination

    def _account(self, member: str, code: str, field: str) -> Account:
        if (member, code) not in self.accounts:
            message = f"there is no account {member}/{code} among those that you can see"
            raise Refusal("unknown_account", message, field=field)
        return self.accounts[member, code]

    def _change(self, account: Account, instrument_id: int, lots: int) -> None:
        self._lots[account.pk, instrument_id] += lots
        self.changes.append((account.pk, instrument_id, lots))
