"""Cash that staff book by hand: a refund, a penalty, interest. It always takes two people."""

from dataclasses import dataclass
from decimal import Decimal
from uuid import uuid4

from django.urls import reverse

from accounts.models import Account, Category
from approvals.notifications import notify, users_with
from contracts.days import current_day
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_amount, checked_reason
from members.clearers import clearer_on
from members.models import Member
from members.services import find_member
from settlement.corrections.adjustments import Cause, book_manual
from settlement.corrections.models import Adjustment

MOST_REASON_CHARACTERS = 400


@dataclass(frozen=True)
class Booked:
    adjustment: Adjustment
    notes: list[str]


def adjust_by_hand(
    *,
    member: str,
    account: str = "",
    category: str = "",
    amount_usd: Decimal,
    reason: str,
    stamp: Stamp,
) -> Booked:
    """The trading member receives a positive amount with the next run, and pays a negative one."""
    if not amount_usd:
        raise Refusal("bad_amount", "Give an amount other than zero.", field="amount_usd")
    amount = checked_amount(abs(amount_usd), field="amount_usd").copy_sign(amount_usd)
    with changing_book():
        trader = find_member(member, field="member", type=Member.Type.TRADING)
        holder = _account(trader, account, category)
        like = Adjustment(
            member=trader,
            account=holder,
            category=holder.category if holder else category or Category.HOUSE,
            amount_usd=amount,
        )
        manual = Adjustment.objects.filter(kind=Adjustment.Kind.MANUAL)
        twin = manual.filter(member=trader, amount_usd=amount).last()
        cause = Cause(f"manual {uuid4()}", "Manual", checked_reason(reason))
        notes = [f"Warning: {twin}, of {twin.day}, is for the same amount."] if twin else []
        return Booked(_book(like, cause, stamp), notes)


def reverse_by_hand(*, adjustment: Adjustment, reason: str, stamp: Stamp) -> Booked:
    if adjustment.kind != Adjustment.Kind.MANUAL:
        raise Refusal("not_manual", f"{adjustment} follows from its cause. Repair that instead.")
    with changing_book():
        if reversal := reversal_of(adjustment):
            raise Refusal("already_reversed", f"{reversal} has reversed {adjustment} already.")
        like = Adjustment(
            member=adjustment.member,
            account=adjustment.account,
            category=adjustment.category,
            amount_usd=-adjustment.amount_usd,
            day=adjustment.day,
        )
        words = f"Reverses {adjustment}: {checked_reason(reason)}"
        cause = Cause(_reversal_key(adjustment), str(adjustment), words, _path(adjustment))
        return Booked(_book(like, cause, stamp), [])


def reversal_of(adjustment: Adjustment) -> Adjustment | None:
    return Adjustment.objects.filter(key=_reversal_key(adjustment)).first()


def _reversal_key(adjustment: Adjustment) -> str:
    return f"reversal of {adjustment.pk}"


def _path(adjustment: Adjustment) -> str:
    return reverse("adjustment", args=[adjustment.pk])


def _account(member: Member, code: str, category: str) -> Account | None:
    if not code:
        return None
    if (account := member.accounts.filter(code=code).first()) is None:
        message = f"Member {member} has no account {code}."
        raise Refusal("unknown_account", message, field="account")
    if category not in ("", account.category):
        raise Refusal("category_differs", f"{account} is {account.category}.", field="category")
    return account


def _book(like: Adjustment, cause: Cause, stamp: Stamp) -> Adjustment:
    """A reversal has the day of what it reverses, and so the same clearer and category."""
    if (day := like.day or current_day()) is None:
        raise Refusal("no_business_day", "No business day is open.")
    member, amount = like.member, like.amount_usd
    booked = book_manual(
        cause=cause,
        member=member,
        category=like.category,
        account=like.account,
        amount_usd=amount,
        day=day,
        stamp=stamp,
    )
    way = "receives" if amount > 0 else "pays"
    effect = f"{like.account or member} {way} {abs(amount):,f} USD with the next run"
    clearer = clearer_on(day, member)
    after = {"effect": effect, "through": f"{clearer} {booked.category}"}
    audit_log.record(stamp, "manual adjustment booked", member, after=after)
    told = [u for each in (member, clearer) for u in users_with(Permission.VIEW_BOOK, each)]
    notify(told, f"{effect}. {cause.cause}", path=_path(booked), now=stamp.at)
    return booked
