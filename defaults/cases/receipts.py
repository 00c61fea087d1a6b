"""Money that comes in for a default: from a sale of collateral, or from the defaulter's estate.

Each is a deposit of the defaulter's, so it is matched with the bank's statement like any other.
"""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from accounts import ledger
from accounts.models import Asset, Category
from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from defaults.cases import bearing, posting
from defaults.cases.acting import Done, by, in_state, open_day
from defaults.cases.book import read_book
from defaults.cases.models import Case, Receipt, ReceiptUndone, Round, State
from defaults.waterfall import ZERO
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.dues import open_due
from margin.collateral.models import DueKind
from margin.collateral.movements import credit_deposit, move_collateral, undo_movement
from margin.collateral.wires import tell_of_money

# A sale further than this from the market value is likelier a slip than a price.
_DOUBTED_BEYOND = Fraction(1, 5)


def sell_collateral(
    *,
    case: Case,
    category: str,
    asset: str,
    amount: Decimal,
    proceeds_usd: Decimal,
    bank_reference: str = "",
    stamp: Stamp,
) -> Done:
    """The proceeds take its place, as USD collateral. What nobody will pay for fetches zero."""
    if asset == Asset.USD:
        raise Refusal("is_usd", "USD cash meets a loss as it is.", field="asset")
    amount = checked_amount(amount, field="amount", most_places=4)
    proceeds = checked_amount(proceeds_usd, field="proceeds_usd") if proceeds_usd else ZERO
    with in_state(case, State.OPEN):
        notes = list(_doubts(case, category, asset, amount, proceeds, stamp))
        what = {"category": category, "asset": asset, "amount": amount}
        receipt = Receipt.objects.create(
            case=case,
            amount_usd=proceeds,
            bank_reference=bank_reference.strip(),
            **what,
            **by(stamp),
        )
        after = what | {"proceeds_usd": proceeds, "bank_reference": receipt.bank_reference}
        audit_log.record(stamp, "collateral sold", case, after=after)
        sold = move_collateral(
            member=case.member,
            category=category,
            asset=Asset(asset),
            amount=amount,
            to=posting.account_of(case),
            reason=f"Sold in {case}.",
            stamp=stamp,
        )
        receipt.movements.add(*sold)
        if proceeds:
            _bank(receipt, stamp)
        return Done(case, notes)


def record_recovery(*, case: Case, amount_usd: Decimal, bank_reference: str, stamp: Stamp) -> Done:
    """It goes to those who bore the loss, the last of them first."""
    amount = checked_amount(amount_usd, field="amount_usd")
    with in_state(case, State.OPEN, State.CLOSED):
        if amount > (claim := bearing.claim_of(case)):
            message = f"Others have borne only {claim:,f} USD that is not yet recovered."
            raise Refusal("beyond_claim", message, field="amount_usd")
        receipt = Receipt.objects.create(
            case=case,
            category=Category.HOUSE,
            amount_usd=amount,
            bank_reference=bank_reference.strip(),
            **by(stamp),
        )
        after: dict[str, Any] = {"amount_usd": amount, "bank_reference": receipt.bank_reference}
        after["claim_usd"] = claim - amount
        audit_log.record(stamp, "recovery recorded", case, before={"claim_usd": claim}, after=after)
        _bank(receipt, stamp)
        move_collateral(
            member=case.member,
            category=Category.HOUSE,
            asset=Asset.USD,
            amount=amount,
            to=posting.account_of(case),
            reason=f"Recovered in {case}.",
            stamp=stamp,
        )
        round = Round.objects.create(case=case, day=open_day(), recovery=receipt, **by(stamp))
        posting.give_back(round, amount, stamp)
        return Done(case)


def undo_receipt(*, receipt: Receipt, reason: str, stamp: Stamp) -> Done:
    """What has been spent of it becomes a debt of the defaulter's, for the waterfall to meet."""
    case, reason = receipt.case, checked_reason(reason)
    with in_state(case, State.OPEN):
        if ReceiptUndone.objects.filter(receipt=receipt).exists():
            raise Refusal("already_undone", f"{receipt} is undone already.")
        ReceiptUndone.objects.create(receipt=receipt, reason=reason, **by(stamp))
        after = {"what": str(receipt), "amount_usd": receipt.amount_usd, "reason": reason}
        audit_log.record(stamp, "receipt undone", case, after=after)
        # One that was taken off on the collateral's own page has left the books already.
        standing = receipt.movements.filter(undone_by=None).order_by("-id")
        banked = sum((each.amount for each in standing if each.asset == Asset.USD), ZERO)
        notes = []
        if (spent := banked - read_book(case, stamp.at).cash[receipt.category]) > 0:
            _advance(receipt, spent.quantize(ZERO), stamp)
            notes.append(f"{spent:,.2f} USD of it has been used. Apply the waterfall again.")
        for movement in standing:
            tell_of_money(undo_movement(movement=movement, reason=reason, stamp=stamp), stamp)
        return Done(case, notes)


def _bank(receipt: Receipt, stamp: Stamp) -> None:
    if not receipt.bank_reference:
        message = "Give the bank's reference of the money that came in."
        raise Refusal("reference_needed", message, field="bank_reference")
    deposit = credit_deposit(
        member=receipt.case.member,
        category=receipt.category,
        amount_usd=receipt.amount_usd,
        reference=receipt.bank_reference,
        stamp=stamp,
    )
    receipt.movements.add(deposit)
    tell_of_money(deposit, stamp)


def _advance(receipt: Receipt, usd: Decimal, stamp: Stamp) -> None:
    case = receipt.case
    debt = ledger.member_account(case.member, "default debt", receipt.category)
    pool: dict[str, Any] = {"member": case.member, "category": receipt.category, "amount_usd": usd}
    credit_deposit(reference=f"D{case.pk} {receipt} undone", through=debt, stamp=stamp, **pool)
    open_due(
        kind=DueKind.DEFAULT_IN,
        due_at=stamp.at,
        settles_in=debt,
        reason=f"{receipt} of {case} is undone.",
        link=case.get_absolute_url(),
        stamp=stamp,
        **pool,
    )


def _doubts(
    case: Case, category: str, asset: str, amount: Decimal, proceeds: Decimal, stamp: Stamp
) -> Iterator[str]:
    for held in read_book(case, stamp.at).unsold(category):
        if held.asset == asset and held.price:
            worth = amount * held.price.usd
            if abs(Fraction(proceeds - worth)) > Fraction(worth) * _DOUBTED_BEYOND:
                yield f"Warning: at the latest price it is worth {worth:,.2f} USD."
