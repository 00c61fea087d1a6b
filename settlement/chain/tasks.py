from celery import shared_task

from core import clock
from settlement.chain.services import link_the_waiting


@shared_task
def extend_chain() -> None:
    link_the_waiting(now=clock.now())
