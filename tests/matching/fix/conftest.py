"""`gateway`: the real gateway's loop in a thread, on a port of its own, beside `market`."""

import re
from queue import Queue
from threading import Event, Thread

import pytest

from matching.fix.models import SentMessage
from tests.matching.fix.client import Client
from tests.processes import PATIENCE_SECONDS

quickfix = pytest.importorskip("quickfix")


def port_in(text):
    return int(re.findall(r"listening on 127.0.0.1, port (\d+)", text)[-1])


def fix_user(market, account, *, drop_copy=False):
    """As form 16.1 makes one. A drop copy user is granted no account."""
    member = account.partition("/")[0]
    user = market.house.user("TULA", member) if drop_copy else market.trader(account, "TULA")
    user.is_fix_user, user.is_drop_copy = True, drop_copy
    user.save()
    return user


class Gateway:
    def __init__(self, market):
        self.market, self.said, self._clients = market, Queue(), []

    def start(self, port=0):
        from matching.fix import gateway

        self._stop = Event()
        options = {"host": "127.0.0.1", "port": port, "say": self.said.put}
        self._thread = Thread(target=gateway.run, args=[self._stop], kwargs=options, daemon=True)
        self._thread.start()
        return self

    def wait(self):
        self.port = port_in(self.said.get(timeout=PATIENCE_SECONDS))
        for client in self._clients:
            client.port = self.port
        return self

    def stop(self):
        self._stop.set()
        self._thread.join()

    def close(self):
        for client in self._clients:
            client.drop()
        self.stop()

    def client(self, user):
        self._clients.append(client := Client(user.code, self.port))
        client.user = user
        return client

    def trader(self, account="1001/H1", logon=""):
        return self.client(fix_user(self.market, account)).log_on(logon)

    def drop_copy(self, member):
        return self.client(fix_user(self.market, member, drop_copy=True)).log_on()


@pytest.fixture(scope="session")
def dictionary():
    from matching.fix.protocol import dictionary_path

    return quickfix.DataDictionary(dictionary_path())


@pytest.fixture
def gateway(market, dictionary, caplog):
    """Whatever a test makes the gateway say must also be valid FIX 4.4."""
    running = Gateway(market).start().wait()
    yield running
    running.close()
    for text in SentMessage.objects.values_list("text", flat=True):
        dictionary.validate(quickfix.Message(text, dictionary))
    assert not [each.exc_text for each in caplog.get_records("call") if each.exc_info]
