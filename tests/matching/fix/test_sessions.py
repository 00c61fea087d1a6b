"""Logging on and off, bad messages, numbers, and cancel on disconnect."""

import socket
import sys

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import clock, heartbeats
from matching import fix
from matching.fix.messages import Reader
from matching.fix.models import SentMessage, Session
from matching.models import Order
from members import oversight
from members.credentials import lockouts
from tests.fixtures import PASSWORD, everything_stored
from tests.matching.fix.client import Client, has, now
from tests.matching.fix.conftest import fix_user
from tests.processes import PATIENCE_SECONDS, wait_until


def refused(client, text="", **options):
    code = has(client.ask_to_log_on(text, **options), "35=5 34=1")[58].partition(":")[0]
    assert client.read() is None
    return code


def framed(body):
    whole = b"8=FIX.4.4\x019=%d\x01%s" % (len(body), body.replace(b"|", b"\x01"))
    return whole + b"10=%03d\x01" % (sum(whole) % 256)


def who_may_log_on_and_stay(market, gateway):
    assert refused(gateway.client(market.broker)) == "not_a_fix_user"
    assert refused(Client("NOBODY", gateway.port)) == "bad_credentials"
    user, admin = fix_user(market, "1001/H1"), market.house.user("MA", "1001")
    client = gateway.client(user)
    for text in ("108=0", "98=1", "553=OTHER", "8013=maybe", "925=another"):
        assert refused(client, text) == "bad_logon"
    outcomes = [refused(client, password="a wrong secret") for _ in range(5)]
    assert outcomes == ["bad_credentials"] * 4 + ["locked_out"]
    assert refused(client) == "locked_out"
    assert lockouts(clock.now()).get().username == user.code
    oversight.unlock(user=user, actor=admin, now=clock.now())

    has(client.log_on().order("11=a 38=1 44=2400"), "150=0")
    assert heartbeats.is_alive("fix")
    oversight.suspend(user=user, reason="test", actor=admin, now=clock.now())
    while (last := client.receive())[35] != "5":
        has(last, "150=4")
    assert last[58].startswith("user_suspended")
    assert client.read() is None
    assert refused(client) == "bad_credentials"

    oversight.reinstate(user=user, actor=admin, now=clock.now())
    device = TOTPDevice.objects.create(user=user, name="authenticator")
    assert refused(client) == "totp_needed"
    client.log_on(f"95=6 96={totp(device.bin_key):06}").drain()
    user.refresh_from_db()
    user.set_password("another password")
    user.save()
    assert client.expect("35=5")[58].startswith("credentials_changed")
    everything = repr(everything_stored()) + gateway.caplog.text
    assert PASSWORD not in everything
    assert "a wrong secret" not in everything


def bad_messages_get_the_standards_answer_and_harm_nobody(market, gateway):
    client, bystander = gateway.trader(), gateway.trader("5001/H1")
    order = f"11=a 55=X 54=1 60={now()} 40=2"
    for kind, text, answer in (
        ("D", f"55=X 54=1 60={now()} 40=2", "35=3 373=1 371=11"),
        ("D", f"{order} 999=1", "35=3 373=0 371=999"),
        ("D", f"{order} 270=1", "35=3 373=2 371=270"),
        ("D", f"{order} 38=", "35=3 373=4 371=38"),
        ("D", f"{order} 59=Z", "35=3 373=5 371=59"),
        ("D", f"{order} 38=many", "35=3 373=6 371=38"),
        ("D", f"{order} 11=b", "35=3 373=13 371=11"),
        ("R", "131=a 146=2 55=X", "35=3 373=16"),
        ("ZZ", "", "35=3 373=11"),
        ("2", "7=9999 16=0", "35=3 373=5 371=7 372=2"),
        ("2", "7=3 16=1", "35=3 373=5 371=7"),
        ("BE", "923=a 924=1 553=x 554=secret", "35=j 380=3 372=BE"),
    ):
        client.send(kind, text)
        client.expect(f"{answer} 45={client.next_out - 1}")
    has(client.order("11=a 38=1 44=2400", header="43=Y"), "35=3 373=1 371=122 372=D")

    # None of these takes a number.
    sound = client.encode("1", "112=garbled")
    head = f"35=1|49={client.code}|56=NOVATE|34={client.next_out}|52={now()}|112=garbled|".encode()
    for garbled in (
        b"GET / HTTP/1.1\r\n\r\n\xff\x00",
        sound.replace(b"garbled", b"garbles"),
        sound.replace(b"garbled", b"garbled and longer"),
        b"8=FIX.4.4\x019=999999999\x01",
        *(framed(head + b"354=%s|355=x|" % length) for length in (b"-9", b"99999999", b"x")),
    ):
        client.socket.sendall(garbled)
    client.socket.sendall(framed(head + b"tag=1|"))
    client.next_out += 1
    client.expect("35=3 373=0")
    client.send("1", [(112, b"\xff\x00")])
    client.expect("35=0 112=\ufffd\ufffd")

    stranger = Client(client.code, gateway.port).connect()
    stranger.send("0")
    assert stranger.read() is None
    stranger.drop()
    client.send("0", header="49=OTHER")
    client.expect("35=3 373=9")
    client.expect("35=5")
    client.log_on().drain()
    client.socket.sendall(framed(f"35=0|49={client.code}|56=NOVATE|52={now()}|".encode()))
    assert client.expect("35=5")[58].startswith("no_number")
    client.log_on().drain()
    client.next_out -= 1
    client.send("0")
    assert "too low" in client.expect("35=5")[58]
    has(bystander.order("11=a 38=1 44=2400"), "150=0")


def test_a_message_can_arrive_a_byte_at_a_time():
    reader, found = Reader(), []
    for byte in b"noise" + framed(b"35=A|95=3|96=a|b|") * 2:
        reader.feed(bytes([byte]))
        found += filter(None, [reader.next()])
    assert [each.fields for each in found] == [((95, "3"), (96, "a\x01b"))] * 2


def numbers_and_messages_outlast_connections_and_gateways(market, gateway):
    client = gateway.trader()
    first = client.order("11=a 38=5 44=2400")
    client.send("1", "112=between")
    client.expect("35=0")
    second = client.order("11=b 38=1 44=2399")
    gateway.patch.setattr("matching.fix.gateway.HANDOVER_SECONDS", 0.01)
    assert gateway.client(client.user).ask_to_log_on("141=Y") is None
    gateway.stop()
    assert client.expect("35=5 34=5")[58].startswith("gateway_stopping")
    gateway.patch.setattr("matching.fix.gateway.HANDOVER_SECONDS", PATIENCE_SECONDS)
    market.place(market.dealer, "sell", 2, "2400.00")
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        said = gateway.start(port).said()
    assert f"FIX port {port} is already in use" in said
    assert "NOVATE_FIX_PORT" in said
    assert gateway.wait().port == port
    client.log_on().expect("150=F 34=7 43= 14=2")

    client.send("2", "7=0 16=0")
    has(client.read(), "35=4 34=1 123=Y 36=2 43=Y")
    has(client.read(), f"35=8 34=2 43=Y 122={first[52]} 17={first[17]}")
    has(client.read(), "35=4 34=3 36=4")
    has(client.read(), f"35=8 34=4 43=Y 17={second[17]}")
    has(client.read(), "35=4 34=5 36=7")
    has(client.read(), "35=8 34=7 43=Y 150=F")

    # An order that never arrived is asked for again, and the one behind it waits.
    client.sent[client.next_out] = (
        "D",
        f"11=lost 1=H1 55={first[55]} 54=1 60={now()} 40=1 38=1",
        now(),
    )
    client.next_out += 1
    client.request("D", "11=c 38=1 44=2398")
    assert [(each[11], each[150]) for each in client.drain()] == [
        *[("lost", "0"), ("lost", "4"), ("c", "0")]
    ]

    client.log_out()
    market.place(market.dealer, "sell", 1, "2400.00")
    client.next_in = client.next_out = 1
    assert "too low" in has(client.ask_to_log_on(), "35=5")[58]
    client.next_out = 1
    client.log_on("141=Y 108=1").expect("150=F 34=2 14=3")
    client.send("2", "7=2 16=2")
    has(client.read(), "34=2 43=Y 14=3")
    assert SentMessage.objects.get(session=client.user.pk).number == 2
    assert {each[35] for each in iter(client.read, None)} <= {"0", "1", "5"}


def cancel_on_disconnect(market, gateway):
    client, plain = gateway.trader(logon="8013=Y"), gateway.trader()
    client.order("11=a 38=1 44=2400 59=1")
    kept = plain.order("11=a 38=1 44=2400")
    plain.drop()
    client.log_out()
    assert client.log_on("8013=Y").drain() == []
    client.drop()
    wait_until(lambda: Order.objects.working().count() == 1)
    client.log_on("8013=Y").expect("150=4 11=a")

    client.order("11=b 38=1 44=2400")
    market.stop()
    client.drop()
    wait_until(lambda: Session.objects.get(user=client.user).connection is None)
    assert refused(client) == "market_down"
    market.start()
    wait_until(lambda: Order.objects.working().count() == 1)
    assert Order.objects.working().get().pk == int(kept[37])


def a_lost_database_connection_still_cancels_on_disconnect(market, gateway):
    client = gateway.trader(logon="8013=Y")
    client.order("11=a 38=1 44=2400")
    gateway.patch.setattr("matching.fix.crew.TRUST_SECONDS", PATIENCE_SECONDS)
    with connection.cursor() as cursor:
        # Those that hold no lock are the crews'.
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND backend_type = 'client backend' "
            "AND pid <> pg_backend_pid() "
            "AND pid NOT IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory')"
        )
        assert cursor.rowcount
    client.drop()
    wait_until(lambda: not Order.objects.working().exists())


def test_sessions(gateway):
    gateway.play(
        who_may_log_on_and_stay,
        bad_messages_get_the_standards_answer_and_harm_nobody,
        numbers_and_messages_outlast_connections_and_gateways,
        cancel_on_disconnect,
        a_lost_database_connection_still_cancels_on_disconnect,
    )


def test_without_quickfix_the_command_says_what_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "quickfix", None)
    assert not fix.is_installed()
    with pytest.raises(CommandError, match="QuickFIX is not installed"):
        call_command("fix")
