import shutil
import ssl
import subprocess
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction

from approvals.email import TRIED_FOR, send_waiting
from approvals.models import Notification
from approvals.notifications import notify
from core import clock
from members.models import User
from novate.celery import app
from tests.approvals.mail_server import mail_server
from tests.processes import free_port, wait_until

pytestmark = pytest.mark.django_db


def tell(name, text="R1 is approved.", **fields):
    defaults = {"name": name, "email": f"{name}@example.test"} | fields
    user, _ = User.objects.get_or_create(code=name.upper(), defaults=defaults)
    notify([user], text, path="/requests/1/", now=clock.now())


def waiting():
    return sorted(
        Notification.objects.filter(needs_email=True).values_list("user__name", flat=True)
    )


def test_the_task_sends_each_once_and_text_cannot_add_a_header(settings):
    tell("early")
    task = "approvals.tasks.send_email"
    app.loader.import_default_modules()
    text = "Déclinée\r\nBcc: spy@example.test\u2028=?utf-8?q?=0ACc:_spy@example.test?="
    with mail_server() as server:
        settings.NOVATE_EMAIL_URL = f"smtp://{server.address}"
        settings.NOVATE_EMAIL_FROM = "Clearing <clearing@example.test>"
        settings.NOVATE_PUBLIC_URL = "https://novate.example.test"
        tell("one", text)
        tell("unreachable", email="")
        tell("suspended", is_active=False)
        tell("odd", email="odd@example.test\nBcc: spy@example.test")
        app.tasks[task]()
        app.tasks[task]()
    ((recipients, message),) = server.received
    assert (recipients, waiting()) == (["one@example.test"], [])
    assert (message["Bcc"], message["Cc"], message["From"]) == (
        None,
        None,
        settings.NOVATE_EMAIL_FROM,
    )
    assert message["Subject"].startswith("Novate: Déclinée Bcc: spy@example.test = ?utf-8")
    assert "https://novate.example.test/requests/1/" in message.get_content()


def test_what_fails_for_now_is_tried_again_but_not_for_ever(settings):
    settings.NOVATE_EMAIL_URL = f"smtp://127.0.0.1:{free_port()}"
    for name in ("busy", "full", "gone", "ready"):
        tell(name)
    now = clock.now()
    assert (send_waiting(now=now), len(waiting())) == (0, 4)
    with mail_server() as server:
        settings.NOVATE_EMAIL_URL = f"smtp://{server.address}"
        server.answers = {
            "busy@example.test": "450 later",
            "full@example.test": "452 later",
            "gone@example.test": "550 nobody",
        }
        assert (send_waiting(now=now), waiting()) == (1, ["busy", "full"])
        del server.answers["busy@example.test"]
        assert (send_waiting(now=now), waiting()) == (1, ["full"])
        assert (send_waiting(now=now + TRIED_FOR + timedelta(minutes=1)), waiting()) == (0, [])


def test_mail_outlasts_a_server_that_is_down_for_days(settings):
    settings.NOVATE_EMAIL_URL = f"smtp://127.0.0.1:{free_port()}"
    tell("one")
    later = clock.now() + TRIED_FOR * 2
    assert (send_waiting(now=later), waiting()) == (0, ["one"])
    with mail_server() as server:
        settings.NOVATE_EMAIL_URL = f"smtp://{server.address}"
        assert (send_waiting(now=later), waiting()) == (1, [])


@pytest.mark.django_db(transaction=True)
def test_beat_sends_with_no_worker_and_a_stalled_server_holds_nothing(settings, attached):
    with mail_server() as server:
        settings.NOVATE_EMAIL_URL = f"smtp://{server.address}"
        tell("one")
        server.may_answer.clear()
        try:
            attached.popen("beat", env={"NOVATE_EMAIL_URL": settings.NOVATE_EMAIL_URL})
            wait_until(lambda: server.received)
            assert not any("email" in job["task"] for job in app.conf.beat_schedule.values())
            assert send_waiting(now=clock.now()) == 0
            with transaction.atomic():
                assert Notification.objects.select_for_update(nowait=True).get().needs_email
        finally:
            server.may_answer.set()
        wait_until(lambda: not waiting())
    assert len(server.received) == 1


def test_a_password_goes_only_to_a_server_that_is_trusted(settings, tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl to make a certificate")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)

    for scheme in ("smtps", "smtp+starttls"):
        with mail_server(tls, is_tls_from_start=scheme == "smtps") as server:
            settings.NOVATE_EMAIL_URL = f"{scheme}://desk%40house:p%2Fss@{server.address}"
            tell("one")
            assert (send_waiting(now=clock.now()), server.logins) == (0, [])
            with monkeypatch.context() as patch:
                patch.setenv("SSL_CERT_FILE", str(certificate))
                assert send_waiting(now=clock.now()) == 1
            assert server.logins == [("desk@house", "p/ss", True)]

    tell("one")
    with mail_server() as server:
        settings.NOVATE_EMAIL_URL = f"smtp+starttls://desk:secret@{server.address}"
        assert (send_waiting(now=clock.now()), server.logins) == (0, [])
        settings.NOVATE_EMAIL_URL = f"smpt://{server.address}"
        with pytest.raises(ImproperlyConfigured, match="NOVATE_EMAIL_URL"):
            send_waiting(now=clock.now())
