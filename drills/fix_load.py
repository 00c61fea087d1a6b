"""A member's FIX engine, which logs on again and mends gaps until each order has its answer."""

import random
import socket
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from threading import Event

from drills.checks import PATIENCE_SECONDS, Failed, confirm, confirm_same
from drills.installation import Installation, connect
from drills.load import RETRY_SECONDS, Acceptance
from drills.market import ACCOUNTS, Market
from matching.fix.messages import COMP_ID, Message, Reader, sending_time
from matching.fix.tags import ExecType, Tag, Type

HEARTBEAT, TEST_REQUEST, TEST_REQUEST_ID, END_NUMBER, GAP_FILL = "0", "1", 112, 16, 123
# A gateway that says nothing for this long is left for the other.
SILENCE_SECONDS = 15
# For a gateway's database or market to come back, before the next try.
PAUSE_SECONDS = 0.3

Fields = dict[int, object]


class FixSender:
    def __init__(
        self,
        market: Market,
        gateways: Iterator[tuple[str, int]],
        *,
        user: str,
        password: str,
        seed: int,
    ) -> None:
        self.accepted: list[Acceptance] = []
        self.answers = 0
        self._market, self._gateways, self._dice = market, gateways, random.Random(f"{seed} FIX")
        self._user, self._password = user, password
        self._line: socket.socket | None = None
        self._next_in = self._next_out = 1
        self._sent: dict[int, tuple[str, Fields, str]] = {}
        self._sent_at = 0.0
        self._reports: list[Message] = []

    def send_next(self, abandoned: Event) -> None:
        dice, name = self._dice, f"FIX.{self.answers}"
        listed = dice.choice(self._market.instruments)
        order: Fields = {
            Tag.ClOrdID: name,
            Tag.Account: dice.choice(list(ACCOUNTS)),
            Tag.Symbol: listed.name,
            Tag.Side: dice.choice("12"),
            Tag.OrderQty: dice.randint(1, 9),
            Tag.OrdType: "2",
            Tag.Price: listed.price + dice.randint(-4, 4) * listed.tick,
            Tag.TransactTime: sending_time()[1],
        }
        answer = self._ask(Type.NewOrderSingle, order, abandoned)
        if answer.get(Tag.ExecType) == ExecType.New:
            self.accepted.append(Acceptance(self._sent_at, time.monotonic()))
        elif answer.get(Tag.Text).startswith(("market_down", "too_late")):
            abandoned.wait(PAUSE_SECONDS)
        self.answers += 1

    def drop_line(self) -> None:
        """From any thread."""
        if line := self._line:
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)

    def confirm_told_once(self, installation: Installation) -> None:
        """Call it when nothing trades. The gateway catches up before it answers a question."""
        first = self._market.instruments[0].name
        question: Fields = {Tag.ClOrdID: "last", Tag.Symbol: first, Tag.Side: "1"}
        self._ask(Type.OrderStatusRequest, question, Event())
        self._hang_up()
        query = "SELECT id, client_order_id, filled_lots FROM matching_order WHERE entered_by = %s"
        stored = sorted(installation.rows(query, self._user))
        told = [(int(r.get(Tag.OrderID)), r.get(Tag.ClOrdID)) for r in self._of(ExecType.New)]
        claim = f"the {len(told):,} orders acknowledged by FIX are stored, once each, and no others"
        confirm_same(sorted(told), [row[:2] for row in stored], claim)
        names = [
            r.get(Tag.ClOrdID) for r in (*self._of(ExecType.New), *self._of(ExecType.Rejected))
        ]
        twice = [name for name, times in Counter(names).items() if times > 1 and name != "last"]
        confirm(not twice, f"none was answered twice{f', as {twice} were' if twice else ''}")
        fills, filled = self._of(ExecType.Trade), Counter[int]()
        for fill in fills:
            filled[int(fill.get(Tag.OrderID))] += int(fill.get(Tag.LastQty))
        traded = [(order_id, lots) for order_id, _, lots in stored if lots]
        claim = f"each of their {len(fills):,} fills was reported once"
        confirm_same(sorted(filled.items()), traded, claim)

    def _of(self, kind: ExecType) -> list[Message]:
        return [report for report in self._reports if report.get(Tag.ExecType) == kind]

    def _ask(self, kind: str, request: Fields, abandoned: Event) -> Message:
        """Once a request has its number, only the gateway's ResendRequest sends it again."""
        name, number = request[Tag.ClOrdID], None
        deadline, last = time.monotonic() + PATIENCE_SECONDS, ""
        while time.monotonic() < deadline and not abandoned.is_set():
            try:
                if self._line is None:
                    self._log_on()
                if number is None:
                    number = self._next_out
                    self._send(kind, request)
                message = self._receive()
            except OSError as error:
                last = repr(error)
                self._hang_up()
                abandoned.wait(RETRY_SECONDS)
                continue
            if message.type == Type.ExecutionReport:
                self._reports.append(message)
                if message.get(Tag.ClOrdID) == name:
                    return message
            elif message.get(Tag.BusinessRejectRefID) == name:
                last = message.get(Tag.Text)
                number, request = None, {Tag.PossResend: "Y"} | request
                abandoned.wait(PAUSE_SECONDS)
            elif message.type == Type.Reject:
                raise Failed(f"The gateway rejected a message: {message.fields}")
        raise Failed(f"FIX request {name} got no answer. The last sign was: {last}")

    def _log_on(self) -> None:
        self._line, self._reader = connect(next(self._gateways), SILENCE_SECONDS), Reader()
        self._has_asked = False
        terms: Fields = {Tag.EncryptMethod: 0, Tag.HeartBtInt: 30, Tag.Password: self._password}
        self._send(Type.Logon, terms)
        if (answer := self._read()).type != Type.Logon:
            raise ConnectionRefusedError(answer.get(Tag.Text))
        self._is_next(answer)

    def _receive(self) -> Message:
        """The next in sequence."""
        while True:
            message = self._read()
            if message.type == Type.ResendRequest and not message.is_set(Tag.PossDupFlag):
                self._resend(int(message.get(Tag.BeginSeqNo)))
            if not self._is_next(message):
                continue
            if message.type == Type.SequenceReset:
                self._next_in = int(message.get(Tag.NewSeqNo))
            elif message.type == TEST_REQUEST:
                self._send(HEARTBEAT, {TEST_REQUEST_ID: message.get(TEST_REQUEST_ID)})
            elif message.type == Type.Logout:
                raise ConnectionResetError(message.get(Tag.Text))
            else:
                return message

    def _is_next(self, message: Message) -> bool:
        if message.number == self._next_in:
            self._next_in += 1
            return True
        if message.number < self._next_in and not message.is_set(Tag.PossDupFlag):
            raise Failed(f"The gateway used a number twice: {message.fields}")
        if message.number > self._next_in and not self._has_asked:
            self._has_asked = True
            self._send(Type.ResendRequest, {Tag.BeginSeqNo: self._next_in, END_NUMBER: 0})
        return False

    def _resend(self, first: int) -> None:
        for number in range(first, self._next_out):
            kind, fields, sent_at = self._sent[number]
            if kind not in (Type.NewOrderSingle, Type.OrderStatusRequest):
                kind, fields = Type.SequenceReset, {GAP_FILL: "Y", Tag.NewSeqNo: number + 1}
            self._write(kind, number, {Tag.PossDupFlag: "Y", Tag.OrigSendingTime: sent_at} | fields)

    def _send(self, kind: str, fields: Fields) -> None:
        number, self._next_out = self._next_out, self._next_out + 1
        self._sent[number] = kind, fields, sending_time()[1]
        self._write(kind, number, fields)

    def _write(self, kind: str, number: int, fields: Fields) -> None:
        assert self._line
        header = {Tag.SenderCompID: self._user, Tag.TargetCompID: COMP_ID, Tag.MsgSeqNum: number}
        pairs = (*header.items(), sending_time(), *fields.items())
        if kind == Type.NewOrderSingle:
            self._sent_at = time.monotonic()
        self._line.sendall(Message(kind, tuple((tag, str(v)) for tag, v in pairs)).encode())

    def _read(self) -> Message:
        assert self._line
        while (message := self._reader.next()) is None:
            if not (data := self._line.recv(65_536)):
                raise ConnectionResetError
            self._reader.feed(data)
        return message

    def _hang_up(self) -> None:
        if self._line:
            self._line.close()
        self._line = None
