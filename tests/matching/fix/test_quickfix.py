"""A stock QuickFIX initiator, which rejects whatever is not in the FIX 4.4 dictionary."""

from contextlib import contextmanager
from importlib import import_module
from queue import Queue

import pytest

from matching.fix.models import Session
from tests.fixtures import PASSWORD
from tests.matching.fix.client import has, now, pairs_in
from tests.matching.fix.conftest import NO_QUICKFIX, fix_user
from tests.matching.fix.test_drop_copy import bust, give_up
from tests.matching.fixtures import GOLD, SPREAD
from tests.matching.rupee import list_options
from tests.processes import PATIENCE_SECONDS

quickfix = pytest.importorskip("quickfix", reason=NO_QUICKFIX)
dictionary_path = import_module("matching.fix.protocol").dictionary_path


def fields_of(message):
    pairs = (field.split("=", 1) for field in message.toString().split("\x01")[:-1])
    return {int(tag): value for tag, value in pairs}


class Member(quickfix.Application):
    def __init__(self, passwords):
        super().__init__()
        self.passwords, self.received, self.complaints = passwords, Queue(), []

    def onLogon(self, session):
        self.received.put({35: "A"})

    def toAdmin(self, message, session):
        if (kind := fields_of(message)[35]) == "A":
            message.setField(554, self.passwords.pop(0) if self.passwords else PASSWORD)
        elif kind == "3":
            self.complaints.append(message.toString())
            self.received.put(fields_of(message))

    def fromApp(self, message, session):
        self.received.put(fields_of(message))

    def ignore(self, *arguments):
        pass

    onCreate = onLogout = fromAdmin = toApp = ignore

    def send(self, kind, text):
        body = "".join(f"{tag}={value}\x01" for tag, value in pairs_in(f"35={kind} {text}"))
        whole = f"8=FIX.4.4\x019=0\x01{body}10=000\x01"
        assert quickfix.Session.sendToTarget(
            quickfix.Message(whole, self.words, False), self.session
        )

    def expect(self, text):
        return has(self.received.get(timeout=PATIENCE_SECONDS), text)


@contextmanager
def initiator(user, port, dictionary, passwords=()):
    member, values = Member(list(passwords)), quickfix.Dictionary()
    member.session, member.words = quickfix.SessionID("FIX.4.4", user.code, "NOVATE"), dictionary
    values.setString("DataDictionary", dictionary_path())
    values.setInt("SocketConnectPort", port)
    for name, value in pairs_in(
        "ConnectionType=initiator SocketConnectHost=127.0.0.1 HeartBtInt=30 ReconnectInterval=1 "
        "StartTime=00:00:00 EndTime=00:00:00 UseDataDictionary=Y"
    ):
        values.setString(name, value)
    settings, stores = quickfix.SessionSettings(), quickfix.MemoryStoreFactory()
    settings.set(values)
    settings.set(member.session, values)
    engine = quickfix.SocketInitiator(member, stores, settings)
    engine.start()
    try:
        member.expect("35=A")
        yield member
    finally:
        engine.stop(True)
    assert member.complaints == []


def test_every_kind_of_message_passes_the_dictionary(market, gateway, dictionary):
    user, copier = fix_user(market, "1001/H1"), fix_user(market, "1001", drop_copy=True)
    # A session that exists already, whose numbers a mistyped password must not put out of step.
    gateway.client(user).log_on().log_out()
    Session.objects.update(next_in=1, next_out=1)
    with (
        initiator(user, gateway.port, dictionary, ["mistyped"]) as trader,
        initiator(copier, gateway.port, dictionary) as copy,
    ):
        common = f"54=1 60={now()}"
        order = f"{common} 1=H1 55={GOLD} 40=2 44=2400"
        trader.send("D", f"11=a 38=5 {order}")
        trader.expect("150=0")
        market.place(market.dealer, "sell", 2, "2400.00")
        fill = trader.expect("150=F")
        copy.expect("150=F 453=2")
        give_up(market, fill[527], 1, "1001/H2")
        for _ in range(2):
            copy.expect("150=F 453=1")
        bust(fill[527], "2399.00")
        bust(trader.expect("150=G")[527])
        trader.expect("150=H")
        for kind in "GGGHHH":
            copy.expect(f"150={kind}")

        market.place(market.dealer, "sell", 1, "-3.00", instrument=SPREAD)
        list_options(market.house)
        option = f"11=o 38=1 {common} 1=H1 55=DINRO 200=202603 201=1 202=117.65 40=2 44=0.90"
        spread = f"11=s 38=1 {common} 1=H1 55={SPREAD} 40=2 44=-3"
        for kind, text, *answers in (
            ("G", f"11=b 41=a 38=6 {order}", "150=5"),
            ("H", f"11=b 55={GOLD} 54=1", "150=I"),
            ("AF", "584=m 585=7", "150=I 912=Y"),
            ("F", f"11=c 41=b 55={GOLD} {common}", "150=4"),
            ("F", f"11=d 41=c 55={GOLD} {common}", "35=9"),
            ("D", f"11=a 38=1 {order}", "150=8"),
            ("D", spread, "150=0", "442=3", "442=2", "442=2"),
            ("D", option, "150=0 167=OPT"),
            ("F", f"11=p 41=o 55=DINRO {common}", "150=4 201=1"),
            ("q", f"11=e 530=7 60={now()}", "35=r 531=7"),
            ("R", f"131=f 146=1 55={GOLD} 54=1 38=5 44=2400", "35=R"),
            ("R", "131=g 146=1 55=NOTHING", "35=AG"),
            ("x", "320=h 559=4", "35=j 380=3"),
        ):
            trader.send(kind, text)
            for answer in answers:
                trader.expect(answer)

        quickfix.Session.lookupSession(trader.session).setNextTargetMsgSeqNum(1)
        trader.send("H", f"11=s 55={SPREAD} 54=1")
        trader.expect("150=0 11=a 43=Y")
        while (last := trader.expect("")).get(372) != "x":
            has(last, "43=Y")
        trader.expect("150=I 11=s")
