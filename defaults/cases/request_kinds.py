"""A port: risk staff offer it, the new clearer accepts it, and a second person approves it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.db import transaction

from accounts.models import Account
from approvals.kinds import Approval, Kind, register
from approvals.models import PENDING, Request, RequestQuerySet
from approvals.services import lodge
from clearing.models import OpenPosition
from core import clock
from core.audit_log import Stamp
from core.exports import Cell, Sheet
from core.locks import Lock, changing_book, is_held
from core.money import trimmed
from core.permissions import Permission
from core.refusals import Refusal
from defaults.cases.acting import Done, open_day
from defaults.cases.models import Case
from defaults.cases.porting import OVER_LIMIT, port_account, port_member
from margin.collateral.checks import checked_amount
from margin.pool_changes.request_kinds import LimitForm
from margin.pool_changes.restrictions import LIMIT
from members.models import Member, User
from members.services import find_member

_COLUMNS = ("category", "asset", "amount", "its_margin_usd")


@dataclass(frozen=True)
class Terms:
    """Either two accounts, or a trading member and a clearing member."""

    case: Case
    what: Account | Member
    to: Account | Member

    @classmethod
    def named(cls, case: Case, what: str, to: str) -> "Terms":
        if "/" in what:
            return cls(case, find_account(what, field="what"), find_account(to, field="to"))
        trader = find_member(what, field="what", type=Member.Type.TRADING)
        return cls(case, trader, find_member(to, field="to", type=Member.Type.CLEARING))

    @property
    def clearer(self) -> Member | None:
        return self.to.member.cleared_by if isinstance(self.to, Account) else self.to

    def positions(self) -> list[list[Any]]:
        what = self.what
        mine = {"pk": what.pk} if isinstance(what, Account) else {"member": what}
        held = OpenPosition.objects.of_accounts(Account.objects.filter(**mine)).exclude(net=0)
        rows = held.values_list("account__code", "account__category", "instrument__name", "net")
        return sorted(map(list, rows))

    def carry_out(self, stamp: Stamp, **options: Any) -> Done:
        case, what, to = self.case, self.what, self.to
        if isinstance(what, Account) and isinstance(to, Account):
            return port_account(case=case, account=what, destination=to, stamp=stamp, **options)
        assert isinstance(what, Member)
        assert isinstance(to, Member)
        return port_member(case=case, trader=what, to=to, stamp=stamp, **options)

    def tried(self, stamp: Stamp, *, beyond_limits: bool) -> tuple[list[list[Cell]], list[str]]:
        """The collateral that would go along, and the warnings. Nothing is kept."""
        with changing_book():
            notes = self.carry_out(stamp, beyond_limits=beyond_limits).notes
            rows: list[list[Cell]] = [
                [each.category, each.asset, trimmed(each.amount, least_places=2), each.margin_usd]
                for each in self.case.ports.latest("id").collateral.all()
            ]
            transaction.set_rollback(True)
        return rows, notes


def find_account(name: str, *, field: str) -> Account:
    member, _, code = name.partition("/")
    named = Account.objects.select_related("member__cleared_by")
    if account := named.filter(member__code=member.strip(), code=code.strip()).first():
        return account
    message = f"There is no account {name}. Write its member and its code, like 1001/S1."
    raise Refusal("unknown_account", message, field=field)


def offer_port(*, case: Case, what: str, to: str, user: User, now: datetime) -> Request:
    """An account such as 1001/S1 to another account, or a trading member to a clearing member."""
    user.require(Permission.MANAGE_RISK)
    with changing_book():
        terms = Terms.named(case, what, to)
        terms.tried(user.stamp(now), beyond_limits=True)
        names = {"what": str(terms.what), "to": str(terms.to)}
        same = offers_of(case).filter(**{f"details__{key}": each for key, each in names.items()})
        if waiting := same.filter(status__in=PENDING).first():
            raise Refusal("already_asked", f"{waiting} offers that already.", field="what")
        details = names | {"case": case.pk, "from": case.member.code, "held": terms.positions()}
        details["summary"] = f"{terms.what} to {terms.to}"
        return lodge(
            kind=Offer(),
            member=None,
            counterparty=terms.clearer,
            day=open_day(),
            details=details,
            user=user,
            now=now,
        )


def offers_of(case: Case) -> RequestQuerySet:
    return Request.objects.filter(kind=Offer.code, details__case=case.pk)


@register
class Offer(Kind):
    code, title = "port", "Port from a defaulter"
    asked_with = Permission.JOIN_DEFAULTS
    seen_with = Permission.VIEW_COLLATERAL
    decided_with = Permission.MANAGE_RISK

    def summary(self, request: Request) -> str:
        return request.details["summary"]

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details, limit = request.details, request.details.get(LIMIT)
        return [
            ("Defaulter", details["from"]),
            ("Ported", details["what"]),
            ("To", details["to"]),
            (
                "Variation margin",
                f"That of {request.day} goes with the positions, and so does its premium.",
            ),
            *([("New limit, USD", f"{Decimal(limit):,f}")] if limit else []),
        ]

    def logged(self, request: Request) -> Mapping[str, Any]:
        return dict(self.fields(request))

    def lines(self, request: Request) -> Sheet:
        return Sheet(
            "lines", ("account", "category", "instrument", "lots"), request.details["held"]
        )

    def links(self, request: Request) -> list[tuple[str, str]]:
        return [("The default", Case(pk=request.details["case"]).get_absolute_url())]

    def effect(self, request: Request, viewer: User) -> Sheet:
        return self.foresee(request, viewer)[0]

    def foresee(self, request: Request, viewer: User) -> tuple[Sheet, list[str]]:
        if is_held(Lock.RUN):  # A trial would wait for the whole of it.
            raise Refusal("run_under_way", "The nightly run is under way.")
        rows, notes = self._terms(request).tried(viewer.stamp(clock.now()), beyond_limits=True)
        return Sheet("effect", _COLUMNS, rows), [] if viewer.member_id else notes

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        try:
            self._terms(request).tried(viewer.stamp(now), beyond_limits=False)
        except Refusal as refusal:
            if refusal.code != OVER_LIMIT:
                raise
            return refusal.details
        return []

    def acceptance_form(self, request: Request, data: Mapping[str, Any] | None) -> forms.Form:
        is_account = "/" in request.details["what"]
        return forms.Form(data) if is_account else LimitForm(data, auto_id=f"{request}_%s")

    def accept(self, request: Request, answers: Mapping[str, Any]) -> str:
        terms = self._terms(request)
        if (limit := answers.get(LIMIT)) is not None and isinstance(terms.what, Member):
            request.details[LIMIT] = f"{checked_amount(limit, field=LIMIT):f}"
        return ""

    def carry_out(self, request: Request, approval: Approval) -> None:
        stamp = approval.user.stamp(approval.at)
        self._terms(request).carry_out(stamp, beyond_limits=approval.overrides, request=request)

    def _terms(self, request: Request) -> Terms:
        details = request.details
        terms = Terms.named(Case.objects.get(pk=details["case"]), details["what"], details["to"])
        if terms.positions() != details["held"] or terms.clearer != request.counterparty:
            message = f"{terms.what} is no longer as it was offered. Staff can offer it again."
            raise Refusal("changed_since", message)
        return terms
