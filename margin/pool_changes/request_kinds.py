"""Asking for a change of clearer, which the new one accepts, or of category. Staff approve."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse

from accounts.models import Account, Category, CategoryChange
from approvals.kinds import Approval, Kind, register
from approvals.models import PENDING, Request, Status
from approvals.services import Signatory, acts_for, lodge
from contracts.calendars import Calendars
from core import clock
from core.exports import Sheet
from core.loading import one_of
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from core.web.forms import ExactField
from margin.collateral.checks import checked_amount
from margin.live.limits import is_stopped
from margin.live.models import MarginLimit
from margin.pool_changes.restrictions import LIMIT
from members.changes import DAY, check_change, schedule
from members.models import ClearerChange, Member, User
from members.services import find_member

AnyChange = ClearerChange | CategoryChange


class ChangeKind(Kind):
    asked_with = Permission.CHANGE_POOLS
    seen_with = Permission.VIEW_BOOK
    decided_with = Permission.APPROVE_MOVES
    undertaking = (
        "The member confirms that the clients concerned have been told, and that it stands behind "
        "its open positions under the rules of the exchange and the clearing house."
    )
    list_route: str

    def change_of(self, request: Request) -> AnyChange:
        """As it would be stored now."""
        raise NotImplementedError

    def is_offered_to(self, user: User) -> bool:
        return not user.at_clearing_member

    def links(self, request: Request) -> list[tuple[str, str]]:
        if request.status != Status.APPROVED:
            return []
        return [("The change", f"{reverse(self.list_route)}?member={request.member}")]

    def effect(self, request: Request, viewer: User) -> Sheet:
        return self.foresee(request, viewer)[0]

    def foresee(self, request: Request, viewer: User) -> tuple[Sheet, list[str]]:
        # Every process reads the kinds, and only this step needs NumPy.
        from margin.pool_changes.outlook import outlook_of

        return outlook_of(self._checked(request), viewer, clock.now())

    def carry_out(self, request: Request, approval: Approval) -> None:
        schedule(change=self._checked(request), stamp=approval.user.stamp(approval.at))

    def _checked(self, request: Request) -> AnyChange:
        change = self.change_of(request)
        if str(change.old) != request.details["old"]:
            message = f"The {change.WHAT} of {change.subject} has changed since this was asked."
            raise Refusal("changed_since", message)
        check_change(change)
        change.request_number = request.pk
        return change

    def _asker(self, code: str, user: User) -> Member:
        if user.member and (user.member.code != code or user.at_clearing_member):
            raise Forbidden("Only a trading member can ask for this, and only for itself.")
        member = find_member(code, field="member", type=Member.Type.TRADING)
        if not acts_for(user, member, self):
            raise Forbidden
        return member

    def _lodge(
        self, change: AnyChange, member: Member, details: dict[str, str], **others: Any
    ) -> Request:
        check_change(change)
        same = {f"details__{name}": value for name, value in details.items()}
        pending = Request.objects.filter(kind=self.code, member=member, status__in=PENDING, **same)
        if waiting := pending.first():
            message = f"{waiting} asks for a change of {change.subject} already. Withdraw it first."
            raise Refusal("already_asked", message)
        day = change.effective_from
        details = details | {"old": str(change.old), "new": str(change.new), DAY: str(day)}
        eve = Calendars.current().before(day)
        return lodge(kind=self, member=member, details=details, day=eve, **others)


class LimitForm(forms.Form):
    limit_usd = ExactField(label="New margin limit, USD (optional)", required=False)


@register
class ChangeOfClearer(ChangeKind):
    code, title = "clearer_change", "Change of clearer"
    form_route, list_route = "change-clearer", "clearer-changes"
    purpose = "Move a member and its positions to another clearing member, from a later day."

    def ask(
        self,
        *,
        member: str,
        cleared_by: str,
        effective_from: date,
        signatory: Signatory | None = None,
        user: User,
        now: datetime,
    ) -> Request:
        with changing_book():
            asker = self._asker(member, user)
            change = _to_clearer(asker, cleared_by, effective_from)
            return self._lodge(
                change, asker, {}, counterparty=change.new, signatory=signatory, user=user, now=now
            )

    def change_of(self, request: Request) -> ClearerChange:
        member, details = Member.objects.get(pk=request.member_id or 0), request.details
        return _to_clearer(member, details["new"], date.fromisoformat(details[DAY]))

    def summary(self, request: Request) -> str:
        return "From {old} to {new}, on {effective_from}".format(**request.details)

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        limit = details.get(LIMIT)
        return [
            ("Old clearer", details["old"]),
            ("New clearer", details["new"]),
            ("From", details[DAY]),
            *([("New limit, USD", f"{Decimal(limit):,f}")] if limit else []),
        ]

    def foresee(self, request: Request, viewer: User) -> tuple[Sheet, list[str]]:
        effect, warnings = super().foresee(request, viewer)
        if request.member and is_stopped(request.member):
            warnings.append(
                f"{request.member} is stopped from trading, until its new clearer lifts the stop."
            )
        limit = MarginLimit.objects.filter(member=request.member).last()
        if LIMIT not in request.details and not (limit and limit.amount_usd):
            warnings.append(f"{request.member} has no margin limit.")
        return effect, warnings

    def acceptance_form(self, request: Request, data: Mapping[str, Any] | None) -> forms.Form:
        return LimitForm(data, auto_id=f"{request}_%s")

    def accept(self, request: Request, answers: Mapping[str, Any]) -> str:
        self._checked(request)
        if (limit := answers.get(LIMIT)) is not None:
            request.details[LIMIT] = f"{checked_amount(limit, field=LIMIT):f}"
        return ""


@register
class ChangeOfCategory(ChangeKind):
    code, title = "category_change", "Change of category"
    form_route, list_route = "change-category", "category-changes"
    purpose = "Move an account and its positions to another category, from a later day."
    is_seen_by_clearer = True

    def ask(
        self,
        *,
        member: str,
        account: str,
        category: str,
        effective_from: date,
        signatory: Signatory | None = None,
        user: User,
        now: datetime,
    ) -> Request:
        with changing_book():
            asker = self._asker(member, user)
            change = _to_category(asker, account, category, effective_from)
            details = {"account": account}
            return self._lodge(change, asker, details, signatory=signatory, user=user, now=now)

    def change_of(self, request: Request) -> CategoryChange:
        member, details = Member.objects.get(pk=request.member_id or 0), request.details
        day = date.fromisoformat(details[DAY])
        return _to_category(member, details["account"], details["new"], day)

    def summary(self, request: Request) -> str:
        return "{account} from {old} to {new}, on {effective_from}".format(**request.details)

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        return [
            ("Account", details["account"]),
            ("Old category", Category(details["old"]).label),
            ("New category", Category(details["new"]).label),
            ("From", details[DAY]),
        ]


def _to_clearer(member: Member, code: str, day: date) -> ClearerChange:
    new = find_member(code, field="cleared_by", type=Member.Type.CLEARING)
    return ClearerChange(member=member, old=member.cleared_by, new=new, effective_from=day)


def _to_category(member: Member, code: str, category: str, day: date) -> CategoryChange:
    if (account := Account.objects.filter(member=member, code=code).first()) is None:
        raise Refusal("unknown_account", f"{member} has no account {code}", field="account")
    new = one_of(category, Category.values, field="category")
    return CategoryChange(account=account, old=account.category, new=new, effective_from=day)
