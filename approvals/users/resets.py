"""Form 16.7: a password reset for an admin, or for a senior user who has lost the authenticator."""

from datetime import datetime

from approvals.controls import is_on
from approvals.kinds import Approval
from approvals.models import Control, Request
from approvals.notifications import notify, users_with
from approvals.users import kind
from core.permissions import Permission
from core.refusals import Refusal
from members import totp
from members.authority import senior_roles
from members.models import Member, User


class PasswordReset(kind.UserKind):
    code, title, form_number = "password_reset", "Password reset", "16.7"
    form_route = "form-password-reset"
    purpose = "A new password for an admin, or for a senior user whose authenticator is lost."

    def summary(self, request: Request) -> str:
        return f"A new password for {request.details['user']}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        return [
            *kind.labelled(request.details, {"user": "User ID", "reason": "Reason"}),
            ("Authenticator lost", kind.yes_or_no(request.details["removes_totp"])),
        ]

    def changes(self, member: Member, details: kind.Details) -> list[kind.Change]:
        user = kind.active_user(member, details["user"])
        if not senior_roles(user):
            message = f"{user} is a trader, whose password the member's own admin resets."
            raise Refusal("no_form_needed", message, field="user")
        who = f"{user}, {user.name} ({' '.join(user.roles)})"
        now = "Set" if user.has_usable_password() else "None"
        changes = [(who, "Password", now, "Set anew, by a link that staff issue")]
        if details["removes_totp"] and totp.is_enrolled(user):
            changes.append((who, "Authenticator", "On", "Removed when the link is used"))
        return changes

    def apply(self, request: Request, approval: Approval) -> User:
        user = kind.active_user(kind.member_of(request), request.details["user"])
        kind.allow_link(user, request, approval, removes_totp=request.details["removes_totp"])
        return user


def takes_two_people() -> bool:
    return is_on(Control.SECOND_PERSON)


def tell_of_reset(user: User, admin: User, removes_totp: bool, now: datetime) -> None:
    """The admin could use the link, so the user and the member's other admins hear of it."""
    text = (
        f"{admin} reset the password of {user} ({' '.join(user.roles)}). "
        f"{'The link also removes the authenticator. ' if removes_totp else ''}"
        "If nobody asked for that, tell the clearing house."
    )
    others = (each for each in users_with(Permission.MANAGE_USERS, user.member) if each != admin)
    notify(others, text, path=f"/users/{user}/", now=now)
    notify([user], text, now=now)
