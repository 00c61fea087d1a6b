"""`gateway`: the real gateway's loop in a thread, on a port of its own, beside `market`.

A market is slow to set up and to empty, so a test has `gateway.play` several stories on one.
"""

import re
from threading import Event, Thread

import pytest

from matching import orders
from matching.fix.models import SentMessage
from tests.matching.fix.client import Client
from tests.processes import wait_until

NO_QUICKFIX = "QuickFIX is not installed. It has no wheel for Python 3.13."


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
    def __init__(self, market, caplog):
        self.market, self.caplog, self._clients = market, caplog, []

    def said(self):
        """The next line that it logs."""
        wait_until(lambda: self.caplog.text[self._heard :])
        line = self.caplog.text[self._heard :]
        self._heard += len(line)
        return line

    def start(self, port=0):
        from matching.fix import gateway

        self._stop, self._heard = Event(), len(self.caplog.text)
        options = {"host": "127.0.0.1", "port": port}
        self._thread = Thread(target=gateway.run, args=[self._stop], kwargs=options, daemon=True)
        self._thread.start()
        return self

    def wait(self):
        self.port = port_in(self.said())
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

    def play(self, *stories):
        """Each begins with no connection and no working order. Earlier trades stay."""
        staff = self.market.house.user("MARKET")
        for story in stories:
            with pytest.MonkeyPatch.context() as self.patch:
                story(self.market, self)
            while self._clients:
                self._clients.pop().drop()
            orders.cancel_all(actor=staff)

    def client(self, user):
        self._clients.append(client := Client(user.code, self.port))
        client.user = user
        return client

    def trader(self, account="1001/H1", logon=""):
        return self.client(fix_user(self.market, account)).log_on(logon)

    def drop_copy(self, member):
        return self.client(fix_user(self.market, member, drop_copy=True)).log_on()


@pytest.fixture(scope="session", autouse=True)
def quickfix():
    return pytest.importorskip("quickfix", reason=NO_QUICKFIX)


@pytest.fixture(scope="session")
def dictionary(quickfix):
    from matching.fix.protocol import dictionary_path

    return quickfix.DataDictionary(dictionary_path())


@pytest.fixture
def gateway(market, quickfix, dictionary, caplog):
    """Whatever a test makes the gateway say must also be valid FIX 4.4."""
    running = Gateway(market, caplog).start().wait()
    yield running
    running.close()
    for text in SentMessage.objects.values_list("text", flat=True):
        dictionary.validate(quickfix.Message(text, dictionary))
    assert not [each.exc_text for each in caplog.get_records("call") if each.exc_info]
