"""One search over trades, accounts, members, users, requests and busts, each by `visible_to`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.urls import reverse

from accounts.models import Account
from approvals.models import Request
from approvals.services import path_of
from clearing.trade_record import find_trade
from core.permissions import Permission
from members.models import Member, User
from settlement.busts.reading import Case, busts_for

MOST_OF_A_KIND = 8
MOST_CHARACTERS = 200


@dataclass(frozen=True)
class Hit:
    """It `is_exact` when the text is its very code."""

    kind: str
    label: str
    detail: str
    path: str
    is_exact: bool


def search(text: str, user: User) -> list[Hit]:
    """Exact hits come first."""
    if not (text := text.strip().upper()):
        return []
    finders = (_trades, _requests, _busts, _members, _users, _accounts)
    hits = [hit for find in finders for hit in find(text, user)]
    return sorted(hits, key=lambda hit: not hit.is_exact)


def _trades(text: str, user: User) -> Iterator[Hit]:
    """By the whole ID only. The list of trades can filter a day by the start of one."""
    if record := find_trade(text, user):
        side = record.first
        detail = f"{side.instrument} at {side.price:,f} on {side.day}"
        yield Hit("trade", side.reference, detail, reverse("trade", args=[side.reference]), True)


def _requests(text: str, user: User) -> Iterator[Hit]:
    if number := re.fullmatch(r"R([0-9]{1,9})", text):
        for request in Request.objects.visible_to(user).filter(pk=number[1]):
            detail = f"{request.rules.title}, {request.get_status_display().lower()}"
            yield Hit("request", str(request), detail, path_of(request), True)


def _busts(text: str, user: User) -> Iterator[Hit]:
    if number := re.fullmatch(r"B([0-9]{1,9})", text):
        for bust in busts_for(user).filter(pk=number[1]):
            case = Case(bust, user)
            detail = f"{', '.join(case.instruments)}, {case.status.label.lower()}"
            yield Hit("bust", str(bust), detail, bust.path, True)


def _members(text: str, user: User) -> Iterator[Hit]:
    for member in _matching(Member.objects.visible_to(user), text):
        path = reverse("member", args=[member.code])
        yield Hit("member", member.code, member.name, path, member.code == text)


def _users(text: str, user: User) -> Iterator[Hit]:
    if user.can(Permission.VIEW_USERS):
        for found in _matching(User.objects.visible_to(user), text):
            path = reverse("user", args=[found.code])
            yield Hit("user", found.code, found.name, path, found.code == text)


def _accounts(text: str, user: User) -> Iterator[Hit]:
    """Also as it is written everywhere: `1001/H1`."""
    accounts = Account.objects.visible_to(user).select_related("member")
    if whole := re.fullmatch(r"([0-9]{4,5})/(.*)", text):
        accounts, text = accounts.filter(member__code=whole[1]), whole[2]
    for account in _matching(accounts, text):
        path = reverse("account", args=[account.pk])
        yield Hit("account", str(account), account.name, path, account.code == text)


def _matching(visible: QuerySet, text: str) -> QuerySet:
    found = visible.filter(Q(code__contains=text) | Q(name__icontains=text))
    return found.alias(is_exact=Q(code=text)).order_by("-is_exact", "code", "pk")[:MOST_OF_A_KIND]
