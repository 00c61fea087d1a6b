"""Who may hold which role, and what each role may do."""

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

_STAFF = {Permission.VIEW_HOUSE, Permission.VIEW_BOOK}

PERMISSIONS: dict[Role, set[Permission]] = {
    Role.CLEARING: _STAFF | {Permission.RUN_SETTLEMENT, Permission.ENTER_PRICES},
    Role.MARKET: _STAFF | {Permission.ENTER_PRICES},
    Role.RISK: _STAFF,
    Role.AUDITOR: _STAFF,
    Role.CRU: {Permission.VIEW_BOOK},
    Role.TRU: {Permission.VIEW_BOOK},
    Role.SA: {Permission.VIEW_BOOK},
    Role.MA: set(),
    Role.TSU: set(),
    Role.TU: set(),
    Role.TULA: set(),
}
