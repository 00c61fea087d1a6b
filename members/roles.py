"""Who may hold which role, and what each role may do."""

from collections.abc import Iterable

from django.db import models

from core.permissions import Permission


class Role(models.TextChoices):
    CRU = "CRU", "Clearing member risk user"
    MA = "MA", "Member admin"
    SA = "SA", "Super admin"
    TRU = "TRU", "Trading member risk user"
    TSU = "TSU", "Trading super user"
    TU = "TU", "Trading user"
    TULA = "TULA", "Trading user, limited access"
    CLEARING = "CLEARING", "Clearing operations"
    MARKET = "MARKET", "Market operations"
    RISK = "RISK", "Risk"
    AUDITOR = "AUDITOR", "Auditor"


STAFF_ROLES = (Role.CLEARING, Role.MARKET, Role.RISK, Role.AUDITOR)
CLEARING_MEMBER_ROLES = (Role.CRU, Role.MA, Role.SA)
TRADING_MEMBER_ROLES = (Role.MA, Role.SA, Role.TRU, Role.TSU, Role.TU, Role.TULA)
TRADER_ROLES = (Role.TSU, Role.TU, Role.TULA)
# These see only the accounts that they are granted.
GRANTED_ROLES = (Role.TU, Role.TULA)

P = Permission
SENDING_ORDERS = {P.TRADE, P.ACT_FOR_TRADERS, P.SQUARE_OFF}
_BOOK = {P.VIEW_ACCOUNTS, P.VIEW_TRADES, P.VIEW_POSITIONS, P.VIEW_MOVES, P.VIEW_BOOK}
_BUSTS = {P.VIEW_BUSTS, P.REQUEST_BUSTS}
_MARKET = {P.VIEW_MARKET, P.VIEW_ORDERS}
_OVERSIGHT = {P.VIEW_HOUSE, P.VIEW_USERS, P.VIEW_RISK, P.VIEW_COLLATERAL, P.VIEW_BUSTS}
_STAFF = _BOOK | _MARKET | _OVERSIGHT
_OPERATIONS = _STAFF | {P.ENTER_PRICES, P.LODGE_FORMS, P.APPROVE_USERS}
_TRADER = _MARKET | {P.VIEW_ACCOUNTS, P.VIEW_TRADES, P.TRADE}
_SUPERVISING = {P.VIEW_POSITIONS, P.ACT_FOR_TRADERS, P.SQUARE_OFF, P.SET_PROTECTION}
_RISK_USER = _BOOK | {P.VIEW_MARKET, P.VIEW_RISK, P.SQUARE_OFF, P.SET_PROTECTION, P.CHANGE_POOLS}
_COLLATERAL = {P.VIEW_COLLATERAL, P.MOVE_COLLATERAL}
_CLEARING = {P.RUN_SETTLEMENT, P.MANAGE_MEMBERS, P.APPROVE_MOVES, P.APPROVE_COLLATERAL}

PERMISSIONS: dict[Role, set[Permission]] = {
    Role.CLEARING: _OPERATIONS | _CLEARING | _COLLATERAL | {P.SET_CONTROLS, P.DECLINE_EXERCISE},
    Role.MARKET: _OPERATIONS | {P.MANAGE_MARKET, P.SET_PROTECTION},
    Role.RISK: _STAFF | {P.MANAGE_RISK, P.APPROVE_COLLATERAL, P.SET_CONTROLS, P.JOIN_DEFAULTS},
    Role.AUDITOR: _STAFF | {P.VIEW_AUDIT_LOG},
    Role.CRU: _RISK_USER | _COLLATERAL | {P.SET_MARGIN_LIMITS, P.VIEW_BUSTS, P.JOIN_DEFAULTS},
    Role.MA: {P.VIEW_USERS, P.MANAGE_USERS, P.VIEW_ACCOUNTS, P.MANAGE_ACCOUNTS},
    Role.TRU: _RISK_USER | _BUSTS | {P.MANAGE_ACCOUNTS, P.ALLOCATE, P.DECLINE_EXERCISE},
    Role.TSU: _TRADER | _BUSTS | _SUPERVISING | {P.DECLINE_EXERCISE},
    Role.TU: _TRADER | {P.VIEW_POSITIONS},
    Role.TULA: _TRADER,
}
_SUPER_ADMIN_OF_CLEARER = {Role.MA, Role.CRU}
_SUPER_ADMIN_OF_TRADER = {Role.MA, Role.TRU, Role.TSU}


def roles_held(roles: Iterable[str], *, at_clearing_member: bool) -> set[Role]:
    """A super admin holds every admin role of its member."""
    held = {Role(role) for role in roles}
    if Role.SA in held:
        held |= _SUPER_ADMIN_OF_CLEARER if at_clearing_member else _SUPER_ADMIN_OF_TRADER
    return held - {Role.SA}


def roles_with(permission: Permission, held: set[Role], *, at_clearing_member: bool) -> set[Role]:
    # A clearing member has no accounts of its own, and only sees its trading members'.
    if at_clearing_member and permission is P.MANAGE_ACCOUNTS:
        return set()
    return {role for role in held if permission in PERMISSIONS[role]}
