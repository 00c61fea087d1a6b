"""QuickFIX's own acceptor, which checks an order against the dictionary and only acknowledges it.

It stores nothing. QuickFIX listens on every interface, for as long as this runs.
"""

import signal
import sys
from importlib.metadata import files
from itertools import count
from typing import Any

import quickfix

_COPIED = (11, 1, 55, 54, 38, 44)
_CONSTANT = {150: "0", 39: "0", 14: "0", 6: "0"}


class Acknowledger(quickfix.Application):
    def __init__(self) -> None:
        super().__init__()
        self._numbers = count(1)

    def fromApp(self, order: Any, session_id: Any) -> None:
        report, number = quickfix.Message(), str(next(self._numbers))
        report.getHeader().setField(35, "8")
        values = {tag: order.getField(tag) for tag in _COPIED}
        for tag, value in (values | _CONSTANT | {37: number, 17: number, 151: values[38]}).items():
            report.setField(tag, value)
        quickfix.Session.sendToTarget(report, session_id)

    def _ignore(self, *arguments: Any) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore


def main(user: str, port: str) -> None:
    dictionary = next(each for each in files("quickfix-py") or () if each.name == "FIX44.xml")
    values, settings = quickfix.Dictionary(), quickfix.SessionSettings()
    for name, value in {
        "ConnectionType": "acceptor",
        "SocketAcceptPort": port,
        "SocketNodelay": "Y",
        "DataDictionary": str(dictionary.locate()),
        "PersistMessages": "N",
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
    }.items():
        values.setString(name, value)
    settings.set(quickfix.SessionID("FIX.4.4", "NOVATE", user), values)
    application, stores = Acknowledger(), quickfix.MemoryStoreFactory()
    acceptor = quickfix.SocketAcceptor(application, stores, settings)
    acceptor.start()
    print("listening", flush=True)
    signal.pause()


if __name__ == "__main__":
    main(*sys.argv[1:])
