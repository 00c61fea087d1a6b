"""Who may do what to whose user ID."""

from core.permissions import Permission
from core.refusals import Forbidden
from members.hooks import TAKES_TWO_PEOPLE
from members.models import User
from members.roles import GRANTED_ROLES, Role

# Any of these lets a user oversee some others. `oversees` says which.
OVERSEEING = (Permission.MANAGE_USERS, Permission.APPROVE_USERS, Permission.MANAGE_MEMBERS)


def oversees(actor: User, user: User) -> bool:
    """An admin its member's users, operations any member's, and clearing operations the staff."""
    if actor.member_id is not None:
        return actor.member_id == user.member_id and actor.can(Permission.MANAGE_USERS)
    return actor.can(Permission.APPROVE_USERS if user.member_id else Permission.MANAGE_MEMBERS)


def require_oversight(actor: User, user: User) -> None:
    if not oversees(actor, user):
        raise Forbidden


def senior_roles(user: User) -> set[Role]:
    """A plain trader's role is not one: it reaches only the accounts that an admin grants."""
    return user.held_roles - set(GRANTED_ROLES)


def outranks(user: User, actor: User) -> bool:
    """Whether a member's user holds a senior role that its admin does not."""
    return actor.member_id is not None and not senior_roles(user) <= actor.held_roles


def removes_authenticator(actor: User, user: User) -> bool:
    """Whether an admin's own reset can. With it gone, the link alone gives a senior user's ID."""
    if actor.member_id is None or outranks(user, actor):
        return False
    return not (senior_roles(user) and any(is_on() for is_on in TAKES_TWO_PEOPLE))


def resets_directly(actor: User, user: User) -> bool:
    """Whoever holds a link can become its user. An admin's reset takes form 16.7."""
    is_own_admin = actor.member_id is not None and oversees(actor, user)
    return is_own_admin and Role.MA not in user.held_roles
