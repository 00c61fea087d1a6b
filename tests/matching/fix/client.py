"""A member's FIX engine, small enough to read, on simplefix and a real socket.

Fields are written and checked as text: `client.send("D", "11=a 55=DG-20260327")`.
"""

import socket
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal

import simplefix

from tests.fixtures import PASSWORD
from tests.matching.fixtures import GOLD
from tests.processes import PATIENCE_SECONDS


def now():
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def pairs_in(text):
    return [pair.split("=", 1) for pair in text.split()]


def has(message, text):
    """Asserts these values. `44=` asserts that the tag is absent. Returns the message."""
    expected = {int(tag): value for tag, value in pairs_in(text)}
    assert {tag: message.get(tag, "") for tag in expected} == expected, message
    return message


def execution(report):
    """What clearing knows of it."""
    way = 1 if report[54] == "1" else -1
    return report[527], report[1], report[55], way * int(report[32]), Decimal(report[31])


class Client:
    def __init__(self, code, port):
        self.code, self.port = code, port
        self.next_out = self.next_in = 1
        self.sent, self.socket, self._gathered = {}, None, None
        self._has_asked = False

    def connect(self):
        self.drop()
        self.socket = socket.create_connection(("127.0.0.1", self.port), PATIENCE_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self._parser, self._has_asked = simplefix.FixParser(), False
        return self

    def drop(self):
        if self.socket:
            self.socket.close()

    def ask_to_log_on(self, text="", password=PASSWORD):
        fields = {"98": "0", "108": "30", "553": self.code, "554": password} | dict(pairs_in(text))
        self.connect().send("A", list(fields.items()))
        return self.read()

    def log_on(self, text=""):
        answer = has(self.ask_to_log_on(text), "35=A 554=")
        self._is_next(answer)
        return self

    def log_out(self):
        self.send("5")
        self.expect("35=5")
        assert self.read() is None

    def encode(self, kind, fields="", *, number=None, header=""):
        message = simplefix.FixMessage()
        start = f"8=FIX.4.4 35={kind} 49={self.code} 56=NOVATE 34={number or self.next_out}"
        for tag, value in dict(pairs_in(f"{start} 52={now()} {header}")).items():
            message.append_pair(tag, value, header=True)
        for tag, value in pairs_in(fields) if isinstance(fields, str) else fields:
            message.append_pair(tag, value)
        return message.encode()

    def send(self, kind, fields="", *, header=""):
        encoded = self.encode(kind, fields, header=header)
        self.sent[self.next_out] = kind, fields, now()
        self.next_out += 1
        if self._gathered is None:
            self.socket.sendall(encoded)
        else:
            self._gathered.append(encoded)

    @contextmanager
    def together(self):
        """What is sent inside goes in one write."""
        self._gathered = []
        yield
        stream, self._gathered = b"".join(self._gathered), None
        self.socket.sendall(stream)

    def request(self, kind, text, *, header=""):
        """With what is not given filled in for a limit order to buy gold in H1."""
        usual = f"55={GOLD} 54=1" + f" 60={now()}" * (kind != "H") + " 1=H1 40=2" * (kind in "DG")
        fields = dict(pairs_in(f"{usual} {text}"))
        self.send(kind, [pair for pair in fields.items() if pair[1]], header=header)

    def order(self, text, *, header=""):
        self.request("D", text, header=header)
        return self.receive()

    def read(self):
        """The next message on the wire, as a dict, or None once the gateway has closed."""
        while (message := self._parser.get_message()) is None:
            try:
                data = self.socket.recv(65536)
            except ConnectionResetError:
                data = b""
            if not data:
                return None
            self._parser.append_buffer(data)
        fields = [(int(tag), value.decode()) for tag, value in message.pairs]
        return dict(fields) | {"fields": fields}

    def receive(self):
        """The next in sequence, with gaps on either side mended on the way."""
        while message := self.read():
            if message[35] == "2":
                self._resend(int(message[7]))
            if not self._is_next(message):
                continue
            if message[35] == "4":
                self.next_in = int(message[36])
            elif message[35] != "2" and (message[35] != "0" or 112 in message):
                return message
        return None

    def expect(self, text):
        return has(self.receive(), text)

    def drain(self):
        """All up to the answer to a request, which the gateway gives only once it has caught up."""
        self.request("H", "11=drain 790=drain")
        messages = []
        while (message := self.receive()).get(790) != "drain":
            messages.append(message)
        return messages

    def _is_next(self, message):
        number = int(message[34])
        if number == self.next_in:
            self.next_in += 1
            return True
        assert number > self.next_in or message.get(43) == "Y", message
        if number > self.next_in and not self._has_asked:
            self._has_asked = True
            self.send("2", f"7={self.next_in} 16=0")
        return False

    def _resend(self, first):
        for number in range(first, self.next_out):
            kind, fields, sent_at = self.sent[number]
            if kind in "012345A":
                kind, fields = "4", f"123=Y 36={number + 1}"
            header = f"43=Y 122={sent_at}"
            self.socket.sendall(self.encode(kind, fields, number=number, header=header))
