"""Requests that are read ahead and served together, and many sessions at once."""

from datetime import timedelta

import pytest
from django.db import connection
from django.db.models.functions import Now
from django.test import override_settings
from guardian.shortcuts import assign_perm, remove_perm

from accounts.models import USE_ACCOUNT
from core import clock
from core.locks import changing_book
from matching.fix import store
from matching.fix.models import RefusedRequest, SentMessage
from matching.models import LoggedCommand, Order
from members import oversight
from members.models import User
from tests.matching.fix.client import has, now
from tests.matching.fix.conftest import NO_QUICKFIX, fix_user
from tests.matching.fix.test_orders import queued
from tests.matching.fixtures import GOLD
from tests.processes import wait_until

pytest.importorskip("quickfix", reason=NO_QUICKFIX)


def until_heartbeat(client):
    client.send("1", "112=end")
    messages = []
    while (message := client.receive()).get(112) != "end":
        messages.append(message)
    return messages


def a_burst_shares_commits_and_is_answered_in_order(market, gateway):
    client, count = gateway.trader(), 600
    with client.together():
        for number in range(count):
            price = {3: "2390.03", 7: "9000"}.get(number % 10, "2390")
            client.request("D", f"11=o{number} 38=1 44={price}")
    answers = until_heartbeat(client)
    expected = [(f"o{n}", "8" if n % 10 in (3, 7) else "0") for n in range(count)]
    assert [(each[11], each[150]) for each in answers] == expected
    logged = LoggedCommand.objects.filter(actor=client.code)
    assert logged.count() == count * 9 // 10
    assert logged.values("at").distinct().count() < 15

    with client.together():
        for number in range(count):
            client.request("F", f"11=c{number} 41=o{number}")
    kinds = [(each[11], each[35]) for each in until_heartbeat(client)]
    assert kinds == [(f"c{n}", "9" if n % 10 in (3, 7) else "8") for n in range(count)]

    last, client.next_in = client.next_in, 2
    client.send("2", "7=2 16=0")
    again = [client.expect("43=Y") for _ in range(2 * count)]
    assert [each[17] for each in again[:count]] == [each[17] for each in answers]
    assert client.drain() == []
    assert client.next_in == last + 1


def each_answer_shows_the_order_as_it_then_stood(market, gateway):
    client = gateway.trader()
    client.order("11=a 38=2 44=2399")
    market.place(market.dealer, "sell", 2, "2401.00")
    with client.together():
        client.request("G", "11=b 41=a 38=2 44=2399.03")
        client.request("D", "11=a 38=9 44=2390")
        client.request("G", "11=c 41=b 38=2 44=2401")
        client.request("F", "11=d 41=c")
        client.request("D", "11=e 38=1 44=2390")
        client.send("D", "11=bad")
        client.request("F", "11=f 41=e")
        client.request("D", "11=g 38=1 44=2390")
        client.request("D", "11=g 38=1 44=2390")
        client.request("F", "11=h 41=g")
        client.send("5")
    for answer in (
        *("35=9 11=b 39=0", "150=8 103=6 11=a 39=0 38=2", "150=5 11=c 41=a", "150=F 11=c 39=2"),
        *("35=9 11=d 102=0 39=2", "150=0 11=e", "35=3 373=1", "150=4 11=f", "150=0 11=g"),
        *("150=8 11=g 103=6 39=0", "150=4 11=h", "35=5"),
    ):
        client.expect(answer)


def rights_are_read_afresh_for_each_batch(market, gateway):
    client, account = gateway.trader(), market.account("1001/H1")
    has(client.order("11=a 38=1 44=2390"), "150=0")
    remove_perm(USE_ACCOUNT, client.user, account)
    has(client.order("11=b 38=1 44=2390"), "150=8 103=15")
    assign_perm(USE_ACCOUNT, client.user, account)
    admin = market.house.user("MA", "1001")
    wait_until(lambda: queued() == 0)
    with changing_book():
        client.request("D", "11=on_its_way 38=1 44=2390")
        wait_until(queued)
        client.request("D", "11=read_ahead 38=1 44=2390")
        oversight.suspend(user=client.user, reason="test", actor=admin, now=clock.now())
    told = list(iter(client.receive, None))
    assert told[-1][58].startswith("user_suspended")
    assert not any(each.get(150) == "0" for each in told)
    assert Order.objects.filter(user=client.user).count() == 1


def a_long_wait_for_the_market_ends_no_session(market, gateway):
    gateway.patch.setattr("matching.fix.protocol.MOST_SKEW_SECONDS", 1)
    client = gateway.trader(logon="108=1 8013=Y")
    wait_until(lambda: queued() == 0)
    with changing_book():
        client.request("D", "11=a 38=1 44=2390")
        wait_until(queued)
        client.send("D", "11=faulty")  # QuickFIX takes it for no sign of life.
        client.request("D", "11=b 38=1 44=2390")
        # Longer than SendingTime may be out, and than a client may be silent.
        for _ in range(4):
            while (beat := client.read())[35] != "0":
                has(beat, "35=1")
            client.send("0")
        client.next_in = int(beat[34]) + 1
    told = [(each[35], each.get(11), each.get(150)) for each in client.drain()]
    assert told == [("8", "a", "0"), ("3", None, None), ("8", "b", "0")]
    client.send("0", header="52=20200101-00:00:00")
    client.expect("35=3 373=10")
    client.expect("35=5")


def the_excess_is_refused_and_cancels_pass(market, gateway):
    with override_settings(NOVATE_FIX_RATE=1, NOVATE_FIX_BURST=3):
        client = gateway.trader()
    with client.together():
        for name in "abcde":
            client.request("D", f"11={name} 38=1 44=2390")
        client.request("G", "11=f 41=a 38=2 44=2390")
        client.request("D", "11=b 38=1 44=2390", header="97=Y")
        client.request("H", "11=a")
        client.request("F", "11=g 41=a")
        client.send("q", f"11=h 60={now()} 530=7")
    for answer in ("150=0 11=a", "150=0 11=b", "150=0 11=c"):
        client.expect(answer)
    for answer in ("150=8 11=d", "150=8 11=e", "35=9 11=f 39=0"):
        assert client.expect(answer)[58].startswith("throttled")
    client.expect("150=I 11=b 39=0")
    assert client.expect("35=j 372=H")[58].startswith("throttled")
    for answer in ("150=4 11=g", "150=4 11=b", "150=4 11=c", "35=r 533=2"):
        client.expect(answer)


def old_messages_are_pruned_and_then_gap_filled(market, gateway):
    client = gateway.trader()
    client.order("11=a 38=1 44=2390")
    client.order("11=b 38=1 44=2390.03")
    sent = SentMessage.objects.filter(session=client.user.pk)
    SentMessage.objects.filter(pk__lte=sent.get(number=2).pk).update(
        sent_at=Now() - timedelta(days=7, minutes=1)
    )
    sent.filter(number=3).update(sent_at=Now() - timedelta(days=6, hours=23))
    refused = RefusedRequest.objects.filter(user=client.user)
    refused.create(user=client.user, client_order_id="old", day="2026-02-27", code="x", text="x")
    assert not store.prune()
    assert refused.get().client_order_id == "b"
    client.send("2", "7=2 16=0")
    has(client.read(), "35=4 34=2 36=3")
    has(client.read(), "34=3 43=Y 11=b")


def two_hundred_sessions_share_a_few_database_connections(market, gateway):
    first = fix_user(market, "1001/H1")
    alike = {name: getattr(first, name) for name in ("member", "roles", "password", "is_fix_user")}
    users = User.objects.bulk_create(User(code=f"MANY{n}", **alike) for n in range(200))
    assign_perm(USE_ACCOUNT, users, market.account("1001/H1"))
    clients = [gateway.client(user).log_on("108=300") for user in users]
    for client in clients:
        client.request("D", "11=a 38=1 44=2400")
    assert len({client.expect("150=0")[37] for client in clients}) == 200
    market.place(market.dealer, "sell", 200, "2400.00")
    for client in clients:
        client.expect(f"150=F 11=a 55={GOLD} 39=2")
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM pg_stat_activity WHERE datname = current_database()")
        assert cursor.rowcount <= 20


def test_batches(gateway):
    gateway.play(
        each_answer_shows_the_order_as_it_then_stood,
        a_burst_shares_commits_and_is_answered_in_order,
        rights_are_read_afresh_for_each_batch,
        a_long_wait_for_the_market_ends_no_session,
        the_excess_is_refused_and_cancels_pass,
        old_messages_are_pruned_and_then_gap_filled,
        two_hundred_sessions_share_a_few_database_connections,
    )
