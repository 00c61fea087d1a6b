"""Saved percentages, by which a group is allocated."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from clearing.averages.arithmetic import shared_out
from clearing.averages.models import Split
from core import audit_log
from core.money import places, trimmed
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import Member, User

MOST_PARTS = 200
PLACES = 4


@dataclass(frozen=True, kw_only=True)
class Part:
    """One receiver, with its lots or its percentage. With no `to_member`, the member's own."""

    to_account: str
    to_member: str = ""
    quantity: int | None = None
    percent: Decimal | None = None


def own_member(user: User) -> Member:
    """Groups and splits are the trading member's own business. Staff do not make them."""
    if user.member is None or not user.can(Permission.ALLOCATE):
        raise Forbidden
    return user.member


def save_split(*, name: str, parts: Sequence[Part], user: User, now: datetime) -> Split:
    """It replaces one of the same name. Another member's accounts are checked when it accepts."""
    member = own_member(user)
    if not 1 <= len(parts) <= MOST_PARTS:
        raise Refusal("bad_part_count", f"Give 1 to {MOST_PARTS} accounts.", field="parts")
    check_percentages(parts)
    traders = Member.objects.filter(type=Member.Type.TRADING, code__in={p.to_member for p in parts})
    members = {member.code, *traders.values_list("code", flat=True)}
    accounts = member.accounts.filter(closed_at=None, code__in={p.to_account for p in parts})
    own, rows = set(accounts.values_list("code", flat=True)), {}
    for part in parts:
        code, account = part.to_member or member.code, part.to_account
        if code not in members:
            raise Refusal("unknown_member", f"There is no trading member {code}.", field="parts")
        if code == member.code and account not in own:
            message = f"Member {code} has no open account {account}."
            raise Refusal("unknown_account", message, field="parts")
        if (code, account) in rows:
            raise Refusal("named_twice", f"{code}/{account} is named twice.", field="parts")
        percent = f"{trimmed(part.percent or Decimal()):f}"
        rows[code, account] = {"to_member": code, "to_account": account, "percent": percent}
    return _store(member, name, list(rows.values()), user, now)


def remove_split(*, name: str, user: User, now: datetime) -> Split:
    member = own_member(user)
    return _store(member, find_split(member, name).name, [], user, now)


def find_split(member: Member, name: str) -> Split:
    if split := Split.objects.in_force().filter(member=member, name=name).first():
        return split
    raise Refusal("unknown_split", f"member {member} has no saved split {name}", field="split")


def parts_of(split: Split) -> list[Part]:
    return [Part(**(each | {"percent": Decimal(each["percent"])})) for each in split.parts]


def check_percentages(parts: Sequence[Part]) -> None:
    percents = [part.percent or Decimal() for part in parts]
    if any(not 0 < percent <= 100 or places(percent) > PLACES for percent in percents):
        message = f"each percentage is above 0 and at most 100, with up to {PLACES} decimal places"
        raise Refusal("bad_percent", message, field="parts")
    if (total := sum(percents, Decimal())) != 100:
        message = f"the percentages add up to {trimmed(total):f}, and not to 100"
        raise Refusal("not_a_hundred", message, field="parts")


def lots_by_percent(lots: int, parts: Sequence[Part]) -> list[int]:
    check_percentages(parts)
    weights = {n: int((part.percent or Decimal()).scaleb(PLACES)) for n, part in enumerate(parts)}
    return list(shared_out(lots, weights).values())


def _store(member: Member, name: str, parts: list[dict], user: User, now: datetime) -> Split:
    stamp = user.stamp(now)
    with transaction.atomic():
        split = Split.objects.create(member=member, name=name, parts=parts, at=now, actor=user.code)
        action = "split saved" if parts else "split removed"
        audit_log.record(stamp, action, member, after={"name": name, "parts": parts})
    return split
