"""Form 16.1: a user ID for a new trader."""

from approvals.kinds import Approval
from approvals.models import Request
from approvals.users import kind
from core.refusals import Refusal
from members.models import Member, User
from members.roles import Role

_CONTACT = {"email": "Email", "address": "Address", **kind.PHONES}


class NewTrader(kind.UserKind):
    code, title, form_number = "new_trader", "New trading user", "16.1"
    form_route = "form-new-trader"
    purpose = "A user ID for a trader, on screen or by FIX."
    undertaking = kind.UNDERTAKING
    also_signed_by = "user"
    member_type = Member.Type.TRADING

    def summary(self, request: Request) -> str:
        return f"{request.details['name']}, {_connection(request.details)}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        if details["is_fix_user"]:
            option = ("Drop copy user", kind.yes_or_no(details["is_drop_copy"]))
        else:
            option = ("Full net position access", kind.yes_or_no(details["sees_positions"]))
        return [
            *kind.labelled(details, {"user": "User ID", "name": "Name", **_CONTACT}),
            ("Type of user", "FIX user" if details["is_fix_user"] else "Trading screen user"),
            option,
        ]

    def changes(self, member: Member, details: kind.Details) -> list[kind.Change]:
        if details["is_drop_copy"] and not details["is_fix_user"]:
            raise Refusal("not_for_screen", "Drop copy is for FIX users.", field="is_drop_copy")
        if details["sees_positions"] and details["is_fix_user"]:
            message = "Net position access is for users of the trading screen."
            raise Refusal("not_for_fix", message, field="sees_positions")
        return [
            (kind.NEW_USER, "Name", "", details["name"]),
            (kind.NEW_USER, "Roles", "", _role(details)),
            (kind.NEW_USER, "Connects", "", _connection(details)),
        ]

    def apply(self, request: Request, approval: Approval) -> User:
        user = kind.add_user(request, [_role(request.details)], approval)
        kind.store_given(user, request, [*_CONTACT, "is_fix_user", "is_drop_copy"], approval)
        kind.allow_link(user, request, approval, removes_totp=False)
        return user


def _role(details: kind.Details) -> str:
    return (Role.TU if details["sees_positions"] else Role.TULA).value


def _connection(details: kind.Details) -> str:
    if details["is_drop_copy"]:
        return "by FIX, for drop copy only"
    return "by FIX" if details["is_fix_user"] else "on screen"
