"""Who may undo a load from a page or the API, and the second person that it can take."""

from typing import Any

from django.db.models import QuerySet

from contracts.days import current_day
from core.audit_log import Stamp
from core.controlled import Controlled
from core.models import Load
from core.permissions import Permission
from members.models import User
from novate.unloading.kinds import UNDOABLE


def _undo_load(*, load: Load, reason: str, stamp: Stamp) -> Any:
    from novate.unloading.services import undo_load  # Only now, as it loads the file reader.

    return undo_load(load=load, reason=reason, stamp=stamp)


def _undoing(what: str, permission: Permission, **terms: Any) -> Controlled[Any]:
    terms["is_long_work"] = True
    title = f"Unloading of {what}"
    code = f"unload_{what.partition(' ')[0]}"
    return Controlled(code, title, _undo_load, permission, summary="{load}", is_slow=True, **terms)


# The run would turn the wrong file into cash, so it waits for the decision.
_HOLDS_RUN: dict[str, Any] = {"day": lambda arguments: current_day(), "holds_run": True}
_FIGURES = _undoing("prices or rates", Permission.ENTER_PRICES, **_HOLDS_RUN)
UNDO = dict.fromkeys(UNDOABLE, _FIGURES) | {
    "trades": _undoing("trades", Permission.RUN_SETTLEMENT, **_HOLDS_RUN),
    "bank": _undoing("bank statements", Permission.APPROVE_COLLATERAL),
    "collateral": _undoing("collateral", Permission.APPROVE_COLLATERAL),
    "default-fund": _undoing("fund balances", Permission.MANAGE_RISK),
}
ANY_UNDOING = tuple(dict.fromkeys(action.permission for action in UNDO.values()))


def loads_visible_to(user: User) -> QuerySet[Load]:
    """Those of the kinds that the user may undo."""
    kinds = [kind for kind, action in UNDO.items() if user.can(action.permission)]
    loads = Load.objects.filter(kind__in=kinds if user.member_id is None else [])
    return loads.select_related("unload").defer("written", "found", "unload__undone")
