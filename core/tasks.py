from celery import shared_task

from core import attempts, clock


@shared_task
def forget_old_attempts() -> None:
    attempts.forget_old_attempts(clock.now())
