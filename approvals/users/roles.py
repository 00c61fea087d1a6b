"""Forms 16.2 and 16.3: senior roles, for an existing user or a new one."""

from approvals.kinds import Approval
from approvals.models import Request
from approvals.users import kind
from core.refusals import Refusal
from members.models import Member, User
from members.roles import Role
from members.services import define_user


class RolesKind(kind.UserKind):
    undertaking = kind.UNDERTAKING
    offered: tuple[Role, ...]

    def summary(self, request: Request) -> str:
        details = request.details
        return f"{' and '.join(details['roles'])} for {details['user'] or details['name']}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        roles = ", ".join(f"{Role(role).label} ({role})" for role in request.details["roles"])
        labels = {"user": "User ID", "name": "Name", **kind.PHONES}
        return [*kind.labelled(request.details, labels), ("Roles", roles)]

    def changes(self, member: Member, details: kind.Details) -> list[kind.Change]:
        asked = set(details["roles"])
        if not asked or not asked <= set(self.offered):
            raise Refusal("bad_role", f"Choose from {', '.join(self.offered)}.", field="roles")
        if not details["user"]:
            return [
                (kind.NEW_USER, "Name", "", details["name"]),
                (kind.NEW_USER, "Roles", "", _listed(asked)),
            ]
        user = kind.active_user(member, details["user"])
        # The form has both so that a slip in the ID cannot give a role to somebody else.
        if user.name.casefold().split() != details["name"].casefold().split():
            raise Refusal("wrong_name", f"{user} belongs to {user.name}.", field="name")
        if held := asked & user.held_roles:
            raise Refusal("role_held", f"{user} already holds {_listed(held)}.", field="roles")
        return [
            (user.code, "Roles", _listed(set(user.roles)), _listed(asked | set(user.roles))),
            *(
                (user.code, label, getattr(user, name), details[name])
                for name, label in kind.PHONES.items()
                if details[name] not in ("", getattr(user, name))
            ),
        ]

    def apply(self, request: Request, approval: Approval) -> User:
        member, details = kind.member_of(request), request.details
        if details["user"]:
            user = kind.active_user(member, details["user"])
            define_user(
                code=user.code,
                name=user.name,
                member_code=member.code,
                roles=[*user.roles, *details["roles"]],
                stamp=approval.user.stamp(approval.at),
            )
        else:
            user = kind.add_user(request, details["roles"], approval)
        kind.store_given(user, request, kind.PHONES, approval)
        if not user.has_usable_password():
            kind.allow_link(user, request, approval, removes_totp=False)
        return user


class TradingRoles(RolesKind):
    code, title, form_number = "trading_roles", "Trading member roles", "16.2"
    form_route = "form-trading-roles"
    purpose = "Make somebody a trading member's super user, risk user or admin."
    member_type = Member.Type.TRADING
    offered = (Role.TSU, Role.TRU, Role.MA)


class ClearingRoles(RolesKind):
    code, title, form_number = "clearing_roles", "Clearing member roles", "16.3"
    form_route = "form-clearing-roles"
    purpose = "Make somebody a clearing member's risk user or admin."
    member_type = Member.Type.CLEARING
    offered = (Role.CRU, Role.MA)


def _listed(roles: set[str]) -> str:
    return " ".join(sorted(roles))
