"""Sending notifications by email. One that fails stays marked, and the next round tries again."""

import logging
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, parseaddr
from textwrap import shorten
from threading import Event
from urllib.parse import unquote, urlsplit

from django import db
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.validators import validate_email

from approvals.models import Notification
from core import clock
from core.locks import Lock, holding_if_free

# How long a message is tried that the server itself defers. With no server, it waits for ever.
TRIED_FOR = timedelta(days=3)
_PORTS = {"smtp": 25, "smtps": 465, "smtp+starttls": 587}
# Giving up on a slow answer would send the message again.
_TIMEOUT_SECONDS = 120
_MOST_A_ROUND = 200
_SUBJECT_LETTERS = 120
_FIRST_LASTING_CODE = 500

log = logging.getLogger(__name__)


def keep_sending(*, seconds: float, stop: Event) -> None:
    """For a thread of its own, where a slow mail server holds up nothing else."""
    while not stop.is_set():
        try:
            send_waiting(now=clock.now())
        except db.Error as error:
            log.warning("Email waits, as the database failed: %s", error)
        except Exception:
            log.exception("Email waits, as sending it failed.")
        finally:
            db.connection.close()
        stop.wait(seconds)


def send_waiting(*, now: datetime) -> int:
    """Returns how many the mail server took. One sends at a time, and any other does nothing.

    No transaction is open while the server is waited for, so no row is locked.
    """
    if not settings.NOVATE_EMAIL_URL:
        return 0
    with holding_if_free(Lock.EMAIL) as is_ours:
        waiting = Notification.objects.filter(needs_email=True)
        # Latest first, so that those which keep being deferred cannot hold up new ones.
        ids = sorted(waiting.order_by("-id").values_list("id", flat=True)[:_MOST_A_ROUND])
        if not (ids and is_ours):
            return 0
        sent = 0
        try:
            with _mail_server() as server:
                for pk in ids:
                    sent += _send(server, pk, now)
        except OSError as error:  # Those of smtplib and ssl too.
            log.warning("Email waits, as the mail server cannot be used: %s", error)
        return sent


@contextmanager
def _mail_server() -> Iterator[smtplib.SMTP]:
    url = urlsplit(settings.NOVATE_EMAIL_URL)
    if url.scheme not in _PORTS or not url.hostname:
        schemes = ", ".join(f"{scheme}://" for scheme in _PORTS)
        raise ImproperlyConfigured(f"NOVATE_EMAIL_URL needs a host after one of {schemes}.")
    host, port = url.hostname, url.port or _PORTS[url.scheme]
    server: smtplib.SMTP
    if url.scheme == "smtps":
        trust = ssl.create_default_context()
        server = smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT_SECONDS, context=trust)
    else:
        server = smtplib.SMTP(host, port, timeout=_TIMEOUT_SECONDS)
    with closing(server):
        if url.scheme == "smtp+starttls":
            server.starttls(context=ssl.create_default_context())
        if url.username:
            server.login(unquote(url.username), unquote(url.password or ""))
        yield server
        with suppress(OSError):
            server.quit()


def _send(server: smtplib.SMTP, pk: int, now: datetime) -> bool:
    unsent = Notification.objects.filter(pk=pk, needs_email=True).select_related("user")
    notification = unsent.first()
    if notification is None:
        return False
    code = _hand_over(server, notification) if notification.user.is_active else _FIRST_LASTING_CODE
    if code is None or code >= _FIRST_LASTING_CODE or notification.at < now - TRIED_FOR:
        unsent.update(needs_email=False)
    return code is None


def _hand_over(server: smtplib.SMTP, notification: Notification) -> int | None:
    """The code with which this one message was refused, if it was."""
    try:
        validate_email(notification.user.email)
        server.send_message(_message(notification))
    except (ValidationError, ValueError, smtplib.SMTPNotSupportedError):
        code = _FIRST_LASTING_CODE
    except smtplib.SMTPRecipientsRefused as refused:
        code = min(each for each, _ in refused.recipients.values())
    except smtplib.SMTPDataError as refused:
        code = refused.smtp_code
    else:
        return None
    log.warning("Email to user %s was not taken (%s).", notification.user, code)
    return code


def _message(notification: Notification) -> EmailMessage:
    # A mail library would decode "=?" as an encoded word, which could bring line breaks back.
    words = "".join(c if c.isprintable() else " " for c in notification.text).replace("=?", "= ?")
    domain = parseaddr(settings.NOVATE_EMAIL_FROM)[1].rpartition("@")[2]
    local_part, _, user_domain = notification.user.email.rpartition("@")
    message = EmailMessage()
    message["From"] = settings.NOVATE_EMAIL_FROM
    message["To"] = Address(username=local_part, domain=user_domain.encode("idna").decode())
    message["Subject"] = shorten(f"Novate: {words}", _SUBJECT_LETTERS, placeholder="...")
    message["Date"] = format_datetime(notification.at)
    # The same on a retry, so that a mailbox can drop a copy.
    message["Message-ID"] = f"<{notification.pk}.{notification.at:%Y%m%d%H%M%S%f}@{domain}>"
    message["Auto-Submitted"] = "auto-generated"
    paragraphs = [notification.text]
    if settings.NOVATE_PUBLIC_URL and notification.path:
        paragraphs.append(settings.NOVATE_PUBLIC_URL + notification.path)
    message.set_content("\n\n".join(paragraphs), cte="quoted-printable")
    return message
