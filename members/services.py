"""Adding and changing members and users. Call these inside a transaction."""

import re
from collections.abc import Iterable
from datetime import date

from core import audit_log
from core.audit_log import Stamp
from core.loading import Effect
from core.locks import changing_book
from core.refusals import Refusal
from members.changes import NEEDS_A_DAY, load_change
from members.models import (
    CLEARING_CODE,
    TRADING_CODE,
    ClearerChange,
    Member,
    MemberUnit,
    PasswordLink,
    User,
)
from members.roles import (
    CLEARING_MEMBER_ROLES,
    STAFF_ROLES,
    TRADER_ROLES,
    TRADING_MEMBER_ROLES,
    Role,
)

_CODES: dict[str, tuple[str, str]] = {
    Member.Type.CLEARING: (CLEARING_CODE, "3nnn or 7nnn"),
    Member.Type.TRADING: (TRADING_CODE, "1nnn, 5nnn or 5nnnn"),
}


def find_member(code: str, *, field: str, type: str | None = None) -> Member:
    member = Member.objects.filter(code=code).first()
    if member is None:
        raise Refusal("unknown_member", f"there is no member {code}", field=field)
    if type and member.type != type:
        message = f"{code} is a {member.type} member, not a {type} member"
        raise Refusal("wrong_member_type", message, field=field)
    return member


def find_user(code: str) -> User:
    user = User.objects.select_related("member").filter(code=code.upper()).first()
    if user is None:
        raise Refusal("unknown_user", f"There is no user {code.upper()}.")
    return user


def lock_user(user: User) -> None:
    """Read the user afresh, and hold off other changes to it until the transaction ends."""
    user.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))


def add_member(
    *, code: str, name: str, type: str, cleared_by: str | None, is_bank: bool, stamp: Stamp
) -> Member:
    with changing_book():
        if Member.objects.filter(code=code).exists():
            raise Refusal("code_taken", f"there is a member {code} already", field="code")
        define_member(
            code=code, name=name, type=type, cleared_by=cleared_by, is_bank=is_bank, stamp=stamp
        )
    return Member.objects.get(code=code)


def change_member(*, member: Member, stamp: Stamp, **values: object) -> None:
    """`name` and `is_bank` can change."""
    with changing_book():
        member.refresh_from_db()
        audit_log.update(stamp, member, **values)


def define_member(
    *,
    code: str,
    name: str,
    type: str,
    cleared_by: str | None,
    is_bank: bool | None,
    stamp: Stamp,
    effective_from: date | None = None,
) -> Effect:
    """Add a member, or change its name and, unless that is None, whether it is a bank.

    With `effective_from`, another clearer is scheduled. A new member has its own at once.
    """
    pattern, shape = _CODES[type]
    if not re.fullmatch(pattern, code):
        raise Refusal("bad_code", f"a {type} member's code is {shape}, not {code}", field="code")
    clearer = None
    if type == Member.Type.TRADING:
        if not cleared_by:
            message = "a trading member needs a clearing member"
            raise Refusal("clearer_needed", message, field="cleared_by")
        clearer = find_member(cleared_by, field="cleared_by", type=Member.Type.CLEARING)
    elif cleared_by not in (None, code):
        raise Refusal("bad_clearer", "a clearing member clears for itself", field="cleared_by")

    member, added = Member.objects.get_or_create(
        code=code,
        defaults={"name": name, "type": type, "cleared_by": clearer, "is_bank": bool(is_bank)},
    )
    if added:
        if clearer and clearer.status != Member.Status.ACTIVE:
            message = f"{clearer} is {clearer.get_status_display().lower()}, and takes on nobody"
            raise Refusal("clearer_not_active", message, field="cleared_by")
        after = {"name": name, "type": type, "cleared_by": cleared_by, "is_bank": member.is_bank}
        audit_log.record(stamp, "member added", member, after=after)
        return Effect.ADDED
    effect = Effect.UNCHANGED
    if effective_from and clearer:
        old = member.cleared_by
        change = ClearerChange(member=member, old=old, new=clearer, effective_from=effective_from)
        effect = load_change(change=change, stamp=stamp)
    elif member.cleared_by != clearer:
        message = f"{code} is cleared by {member.cleared_by}, {NEEDS_A_DAY} clearer"
        raise Refusal("clearer_fixed", message, field="cleared_by")
    is_bank = member.is_bank if is_bank is None else is_bank
    is_updated = audit_log.update(stamp, member, name=name, is_bank=is_bank)
    return Effect.CHANGED if is_updated else effect


def define_user(
    *, code: str, name: str, member_code: str | None, roles: Iterable[str], stamp: Stamp
) -> Effect:
    """Add a user, who has no password yet, or change one's name and roles."""
    member = find_member(member_code, field="member") if member_code else None
    roles = sorted(set(roles))
    _check_roles(roles, member)
    user = User.objects.select_for_update(no_key=True).filter(code=code).first()
    if user and user.member != member:
        message = f"{code} belongs to {user.member or 'the staff'}, and that cannot change"
        raise Refusal("member_fixed", message, field="member")
    unit = user.unit if user else None
    if member and set(roles) & set(TRADER_ROLES):
        unit = MemberUnit.objects.get_or_create(code=f"{code}_MU", member=member)[0]
    if user:
        if not set(roles) <= set(user.roles):
            # Whoever was trusted with a link was trusted with the old roles only.
            PasswordLink.objects.filter(user=user).delete()
        values = {"name": name, "roles": roles, "unit_id": unit.pk if unit else None}
        return Effect.of_update(audit_log.update(stamp, user, **values))
    user = User(code=code, name=name, member=member, unit=unit, roles=roles)
    user.set_unusable_password()
    user.save()
    after = {"name": name, "member": member_code, "roles": roles}
    audit_log.record(stamp, "user added", user, after=after)
    return Effect.ADDED


def add_first_staff(*, code: str, stamp: Stamp) -> None:
    """Clearing operations, who can add members and load the other users."""
    if User.objects.filter(member=None).exists():
        raise Refusal("staff_exist", "This home has staff already. Add more with `load users`.")
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_.-]{0,39}", code):
        raise Refusal("bad_code", "A user ID has up to 40 letters, digits, dots, _ and -.")
    role = Role.CLEARING
    define_user(code=code, name=role.label, member_code=None, roles=[role.value], stamp=stamp)


def _check_roles(roles: list[str], member: Member | None) -> None:
    allowed: tuple[str, ...]
    if member is None:
        allowed, who = STAFF_ROLES, "staff"
    elif member.type == Member.Type.CLEARING:
        allowed, who = CLEARING_MEMBER_ROLES, "a clearing member's user"
    else:
        allowed, who = TRADING_MEMBER_ROLES, "a trading member's user"
    if not roles or not set(roles) <= set(allowed):
        wrong = " ".join(role for role in roles if role not in allowed)
        message = f"'{wrong}' is not a role for {who}, who can be: {' '.join(allowed)}"
        raise Refusal("bad_role", message, field="roles")
