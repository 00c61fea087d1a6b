"""Lodging a form about a user, for the pages and the API alike."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from approvals.models import PENDING, Request
from approvals.services import Signatory, acts_for, lodge
from approvals.users.kind import UserKind
from core import clock
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import Member, User
from members.services import find_member

LODGING = (Permission.MANAGE_USERS, Permission.LODGE_FORMS)


def lodge_form(*, kind: UserKind, values: Mapping[str, Any], user: User, now: datetime) -> Request:
    """`values` has the kind's fields, and perhaps `member`, `dated` and the signatory's two."""
    details = dict(values)
    member = _member(kind, details.pop("member", ""), user)
    signatory = Signatory(details.pop("signatory", ""), details.pop("designation", ""))
    if user.member_id is None and not signatory.name:
        raise Refusal("signatory_needed", "Name who signed the paper.", field="signatory")
    today = clock.dubai_date(now)
    dated = details.pop("dated", None) or today
    if dated > today:
        raise Refusal("dated_ahead", "A form cannot be dated after today.", field="dated")
    with changing_book():
        kind.changes(member, details)
        waiting = Request.objects.filter(kind=kind.code, member=member, status__in=PENDING)
        if same := waiting.filter(details__contains=details).first():
            raise Refusal("already_asked", f"{same} asks for the same, and awaits approval.")
        details["dated"] = dated
        return lodge(
            kind=kind, member=member, details=details, user=user, now=now, signatory=signatory
        )


def _member(kind: UserKind, code: str, user: User) -> Member:
    if user.member is not None:
        is_own = code in ("", user.member.code) and acts_for(user, user.member, kind)
        if not (is_own and kind.is_offered_to(user)):
            raise Forbidden
        return user.member
    user.require(Permission.LODGE_FORMS)
    if not code:
        raise Refusal("member_needed", "Name the member whose form it is.", field="member")
    return find_member(code, field="member", type=kind.member_type)
