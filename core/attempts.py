"""Makes a write safe to send twice."""

import hashlib
from collections.abc import Callable
from datetime import datetime, timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.crypto import salted_hmac

from core.audit_log import Stamp
from core.locks import try_name_until_commit
from core.models import Attempt
from core.refusals import Refusal
from core.waiting import unless_crowded

KEPT_FOR = timedelta(days=7)
KEY_REUSED = "key_reused"


def once(*, key: str, content: bytes, stamp: Stamp, write: Callable[[], str]) -> tuple[str, bool]:
    """The answer of `write`, and whether it is an earlier attempt's.

    The key commits with the write, so a refusal frees it, and a second attempt that overlaps the
    first waits for it.
    """
    fingerprint = fingerprint_of(content)
    with transaction.atomic():
        with unless_crowded(lambda: try_name_until_commit(f"{stamp.actor} {key}")):
            attempt, is_first = Attempt.objects.get_or_create(
                actor=stamp.actor, key=key, defaults={"at": stamp.at, "fingerprint": fingerprint}
            )
        if is_first:
            attempt.answer = write()
            attempt.save(update_fields=["answer"])
        elif attempt.fingerprint != fingerprint:
            raise Refusal(KEY_REUSED, "This key was already used for a different request.")
        return attempt.answer, not is_first


def fingerprint_of(content: bytes) -> str:
    # Keyed, as a form can hold a password.
    return salted_hmac("attempt", content, algorithm="sha256").hexdigest()


def forget_old_attempts(now: datetime) -> None:
    Attempt.objects.filter(at__lt=now - KEPT_FOR).delete()


def digest_of_upload(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()
