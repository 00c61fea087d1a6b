"""What the forms about users have in common."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

from django.urls import reverse

from approvals.kinds import Approval, Kind
from approvals.models import Request
from approvals.notifications import notify
from approvals.services import acts_for
from core import audit_log
from core.exports import Sheet
from core.permissions import Permission
from core.refusals import Refusal
from members.models import Member, User
from members.passwords import approve_link
from members.services import define_user, find_user, lock_user

Details = Mapping[str, Any]
# A user ID, what changes, its value now, and its value afterwards.
Change = tuple[str, str, str, str]

NEW_USER = "New user"
PHONES = {"office_phone": "Office telephone", "mobile_phone": "Mobile", "fax": "Fax"}
UNDERTAKING = (
    "The member answers for everything that this user does on the platform, and will follow the "
    "exchange's by-laws, the clearing rules and any instruction given under them."
)


class UserKind(Kind):
    asked_with = Permission.MANAGE_USERS
    seen_with = Permission.VIEW_USERS
    decided_with = Permission.APPROVE_USERS
    member_type = ""  # either, unless given

    def is_offered_to(self, user: User) -> bool:
        return user.member is None or self.member_type in ("", user.member.type)

    def changes(self, member: Member, details: Details) -> list[Change]:
        """What it would change now, or else a refusal. Lodging and approval both ask."""
        raise NotImplementedError

    def apply(self, request: Request, approval: Approval) -> User:
        raise NotImplementedError

    def effect(self, request: Request, viewer: User) -> Sheet:
        return Sheet("effect", ("user", "change", "now", "after"), self._checked(request))

    def carry_out(self, request: Request, approval: Approval) -> None:
        if code := request.details.get("user"):
            lock_user(find_user(code))
        self._checked(request)
        request.details["user"] = self.apply(request, approval).code

    def links(self, request: Request) -> list[tuple[str, str]]:
        code = request.details.get("user")
        return [(f"User {code}", reverse("user", args=[code]))] if code else []

    def _checked(self, request: Request) -> list[Change]:
        if not acts_for(request.asked_by, request.member, self):
            message = "Whoever lodged this has since been suspended or has lost the role for it."
            raise Refusal("asker_lost_rights", message)
        return self.changes(member_of(request), request.details)


def member_of(request: Request) -> Member:
    assert request.member is not None
    return request.member


def active_user(member: Member, code: str) -> User:
    """Another member's user is answered like one that does not exist."""
    user = member.users.filter(code=code).first()
    if user is None:
        raise Refusal("unknown_user", f"Member {member} has no user {code}.", field="user")
    if not user.is_active:
        raise Refusal("user_suspended", f"{user} is suspended.", field="user")
    return user


def add_user(request: Request, roles: Iterable[str], approval: Approval) -> User:
    """The clearing house allocates the ID."""
    member = member_of(request)
    taken = set(User.objects.filter(code__startswith=member.code).values_list("code", flat=True))
    code = next(code for n in count(1) if (code := f"{member}_U{n:02}") not in taken)
    stamp = approval.user.stamp(approval.at)
    define_user(
        code=code, name=request.details["name"], member_code=member.code, roles=roles, stamp=stamp
    )
    return find_user(code)


def store_given(user: User, request: Request, names: Iterable[str], approval: Approval) -> None:
    """A field that the form leaves empty keeps its value."""
    given = {name: request.details[name] for name in names if request.details[name]}
    audit_log.update(approval.user.stamp(approval.at), user, **given)


def allow_link(user: User, request: Request, approval: Approval, *, removes_totp: bool) -> None:
    stamp = approval.user.stamp(approval.at)
    approve_link(user=user, request=str(request), removes_totp=removes_totp, stamp=stamp)
    text = f"{request} calls for a password link. Issue it, and give it to {user.name} ({user})."
    notify([approval.user], text, path=reverse("user", args=[user.code]), now=approval.at)


def labelled(details: Details, labels: Mapping[str, str]) -> list[tuple[str, str]]:
    """Those fields that are filled in, after the form's date."""
    named = {"dated": "Date", **labels}
    return [(label, details[name]) for name, label in named.items() if details.get(name)]


def yes_or_no(answer: bool) -> str:
    return "Yes" if answer else "No"
