"""A wire is known by its clearing member and bank reference, and is credited once.

Its amount is what the bank shows or, until then, what was stated with a part of it. While nobody
has said, it may pay several dues, or be lodged in unequal parts, but never both.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import CharField, Expression, F, Func, Q, Value
from django.db.models.functions import Upper
from django.db.models.lookups import Exact

from accounts.models import Asset, CollateralDeposit, LedgerAccount
from accounts.models.collateral import LODGED, CollateralDepositQuerySet
from core.audit_log import Stamp
from core.money import trimmed
from core.refusals import Refusal
from margin.collateral.hooks import MONEY_RECORDED, WIRE_AMOUNTS
from margin.collateral.models import OUTGOING, Payment, PaymentQuerySet
from margin.collateral.valuation import ZERO
from members.models import Member

# With those that cannot be seen, which come along when a reference is pasted.
_SPACES = r"[\s\u00a0\u2000-\u200b\u202f\u3000\ufeff]"


@dataclass(frozen=True)
class Wire:
    amount: Decimal | None
    payments: list[Payment]
    deposits: list[CollateralDeposit]

    @property
    def credited(self) -> Decimal:
        parts = [each.amount_usd for each in self.payments] + [d.amount for d in self.deposits]
        return sum(parts, ZERO)

    def __str__(self) -> str:
        """What it has been credited for."""
        parts = [f"{_figure(each.amount)} lodged as {each.category}" for each in self.deposits]
        parts += [f"{_figure(each.amount_usd)} paid on {each.due}" for each in self.payments]
        return ", ".join(parts) or "nothing"


def wire_key(reference: str) -> str:
    return re.sub(_SPACES, "", reference).upper()


def has_reference(column: str, reference: str) -> Q:
    """A filter that ignores case and spacing."""
    return Q(Exact(_key(F(column)), _key(Value(reference))))


def read_wire(member: Member, reference: str, asset: str = Asset.USD) -> Wire:
    if not (key := wire_key(reference)):
        return Wire(None, [], [])
    deposits = list(_deposits(reference).filter(clearing_member=member, asset=asset))
    amounts = [each.wire_amount for each in deposits]
    payments = []
    if asset == Asset.USD:
        payments = list(_payments(reference).filter(due__clearing_member=member))
        shown = [ask(member, key) for ask in WIRE_AMOUNTS]
        amounts = [*shown, *amounts, *(each.wire_usd for each in payments)]
    return Wire(next((each for each in amounts if each is not None), None), payments, deposits)


def check_deposit(row: CollateralDeposit) -> None:
    """The member and staff can each lodge the same transfer, or staff record it against a due."""
    wire = read_wire(row.clearing_member, row.reference, row.asset)
    equal = [each for each in wire.deposits if each.amount == row.amount]
    if any(each.category == row.category for each in equal):
        message = "A deposit of this amount has been credited under this reference already."
        raise Refusal("already_credited", message, field="reference")
    is_known = _check_fits(wire, row.amount, row.wire_amount, field="reference")
    if not is_known and (equal or wire.payments):
        raise Refusal("already_credited", _maybe_twice(wire), field="reference")


def check_payment(member: Member, reference: str, amount: Decimal, stated: Decimal | None) -> None:
    wire = read_wire(member, reference)
    if not _check_fits(wire, amount, stated, field="bank_reference") and wire.deposits:
        message = f"{_maybe_twice(wire)} If what was lodged was meant for this, apply collateral."
        raise Refusal("already_credited", message, field="bank_reference")


def tell_of_money(row: Payment | CollateralDeposit, stamp: Stamp) -> None:
    """Call it after a road that does not start at the bank's own files."""
    if isinstance(row, Payment) or row.asset == Asset.USD:
        for handler in MONEY_RECORDED:
            handler(row, stamp)


def _check_fits(wire: Wire, part: Decimal, stated: Decimal | None, *, field: str) -> bool:
    """False if the wire's amount is unknown, so that nothing could be checked."""
    if wire.amount is not None and stated not in (None, wire.amount):
        message = f"The wire under this reference is known to be for {_figure(wire.amount)}."
        raise Refusal("wire_differs", message, field=field)
    whole = stated if wire.amount is None else wire.amount
    if whole is not None and wire.credited + part > whole:
        left = _figure(max(ZERO, whole - wire.credited))
        message = f"The wire is for {_figure(whole)}, with {left} left. Credited already: {wire}."
        raise Refusal("already_credited", message, field=field)
    return whole is not None


def _maybe_twice(wire: Wire) -> str:
    return (
        f"Money has been credited under this reference already: {wire}. "
        "If this is another part of one larger wire, give the amount of the whole wire."
    )


def _deposits(reference: str) -> CollateralDepositQuerySet:
    lodged = CollateralDeposit.objects.standing().filter(source__in=LODGED, amount__gt=0)
    return lodged.filter(has_reference("reference", reference)).order_by("id")


def _payments(reference: str) -> PaymentQuerySet:
    from_bank = Q(through=None) | Q(through__code=LedgerAccount.SUSPENSE)
    paid = Payment.objects.standing().filter(from_bank, has_reference("bank_reference", reference))
    return paid.exclude(due__kind__in=OUTGOING).select_related("due")


def _key(text: F | Expression) -> Upper:
    nothing, everywhere = Value(""), Value("g")
    arguments = (text, Value(_SPACES), nothing, everywhere)
    return Upper(Func(*arguments, function="regexp_replace", output_field=CharField()))


def _figure(amount: Decimal) -> str:
    return f"{trimmed(amount, least_places=2):,f}"
