"""Taking out a file's deposits."""

from accounts.models import CollateralDeposit
from core.audit_log import Stamp
from core.models import Unload
from core.runs import in_runs
from margin.collateral.taking_off import take_off_all


def undo_deposits(unload: Unload) -> list[str]:
    deposits = CollateralDeposit.objects.filter(in_runs(unload.undone))
    return take_off_all(deposits, reason=unload.reason, stamp=Stamp(unload.actor, unload.at))
