import logging

from celery import shared_task

from core import clock
from core.audit_log import SCHEDULER, Stamp
from core.refusals import Refusal

log = logging.getLogger(__name__)


@shared_task
def size_fund_monthly() -> None:
    from defaults.fund.services import size_monthly  # Only now, as it loads NumPy.

    try:
        size_monthly(stamp=Stamp(SCHEDULER, clock.now()))
    except Refusal as refusal:
        log.warning("The default fund was not sized. %s", refusal)
