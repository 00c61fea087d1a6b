"""Staff at work through the API. They repeat a write with its key until it has an answer."""

import random
import time
from collections.abc import Iterator
from decimal import Decimal
from threading import Event, Lock
from typing import Any
from uuid import uuid4

from drills.checks import PATIENCE_SECONDS, Failed, confirm_same
from drills.installation import Installation, Port, ask
from drills.market import ACCOUNTS, CLEARER_OF, LOADED, STAFF, STERLING, Market

RETRY_SECONDS = 0.3
TRADES_IN_A_FILE = 5
_TRADE_COLUMNS = (
    "trade_id,executed_at,instrument,quantity,price,buy_member,buy_account,sell_member,sell_account"
)
_TRY_AGAIN = ("queue_unreachable", "market_busy")
_READ = ("positions/open/", "risk/", "obligations/", "collateral/members/", "trades/?limit=20")


class Clerk:
    def __init__(self, market: Market, ports: Iterator[Port], abandoned: Event) -> None:
        self.market, self._ports, self._abandoned = market, ports, abandoned

    def insist(self, path: str, body: object = None, *, user: str = STAFF) -> Any:
        token, key = f"Token {self.market.tokens[user]}", uuid4().hex
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            port = next(self._ports)
            answer = ask(port, f"/api/v1/{path}", authorization=token, body=body, key=key)
            if answer.status in (200, 201):
                return answer.json
            is_passing = answer.status == 0 or answer.status >= 500
            is_passing |= answer.status == 422 and answer.json["code"] in _TRY_AGAIN
            if not is_passing or time.monotonic() > deadline or self._abandoned.wait(RETRY_SECONDS):
                raise Failed(f"{path} got {answer.status}: {answer.text[:300]}")

    def prepare_run(self, day: str) -> None:
        """Enter what the run would wait for."""
        prices = {listed.name: listed.price for listed in self.market.instruments}
        if missing := self.insist("run/")["missing"]:
            figures = [
                {name: each[name] for name in ("need", "subject", "day")}
                | {"value": str(prices.get(each["subject"], STERLING))}
                for each in missing
            ]
            self.insist("run/figures/", {"day": day, "figures": figures, "reason": "A drill"})


class Office:
    """Credits deposits, which take two people, records payments, uploads trades, and reads."""

    def __init__(self, clerk: Clerk, *, approver: str, seed: int) -> None:
        self._clerk, self._approver, self._dice = clerk, approver, random.Random(f"{seed} office")
        self._deposits: list[tuple[str, Decimal]] = []
        self._payments: list[tuple[str, Decimal]] = []
        self._trades: list[tuple[str, int]] = []
        self.day_in_use = Lock()  # Nobody uploads trades for a day while it is being ended.

    def send_next(self, abandoned: Event) -> None:
        chores = [self._deposit, self._pay, self._read, self._upload]
        self._dice.choices(chores, weights=[3, 3, 3, 2])[0]()

    def _deposit(self) -> None:
        dice, reference = self._dice, f"Drill deposit {len(self._deposits):05}"
        amount = Decimal(dice.randint(100_00, 9_999_99)) / 100
        terms = {
            "clearing_member": dice.choice(sorted(CLEARER_OF.values())),
            "category": dice.choice(list(ACCOUNTS.values())),
            "asset": "USD",
            "amount": str(amount),
            "reference": reference,
        }
        request = self._clerk.insist("collateral/deposits/", terms)
        self._clerk.insist(f"requests/{request['id']}/approve/", {}, user=self._approver)
        self._deposits.append((reference, amount))

    def _pay(self) -> None:
        """In parts, so that a payment made twice would not be refused as too much."""
        dues = self._clerk.insist("dues/?status=outstanding")["results"]
        if owed := [due for due in dues if not due["is_outgoing"]]:
            due, reference = owed[-1], f"Drill payment {len(self._payments):05}"
            third = (Decimal(due["amount_usd"]) / 3).quantize(Decimal("1.00")) + 1
            amount = min(third, Decimal(due["outstanding_usd"]))
            terms = {"amount_usd": str(amount), "bank_reference": reference}
            self._clerk.insist(f"dues/{due['id']}/payments/", terms)
            self._payments.append((reference, amount))

    def _upload(self) -> None:
        if not self.day_in_use.acquire(blocking=False):
            return
        try:
            day = self._clerk.insist("run/")["day"]
            listed = self._dice.choice(self._clerk.market.instruments)
            numbers = range(len(self._trades), len(self._trades) + TRADES_IN_A_FILE)
            trades = [(f"{LOADED}{number:05}", self._dice.randint(1, 9)) for number in numbers]
            rows = [
                f"{name},{day} 07:00,{listed.name},{lots},{listed.price},1001,H1,1002,S1"
                for name, lots in trades
            ]
            text = "\n".join([_TRADE_COLUMNS, *rows, ""])
            upload = self._clerk.insist("uploads/check/trades/", {"text": text})
            self._clerk.insist(f"uploads/{upload['id']}/confirm/", {})
            self._trades += trades
        finally:
            self.day_in_use.release()

    def _read(self) -> None:
        self._clerk.insist(self._dice.choice(_READ))

    def confirm_stored_once(self, installation: Installation) -> None:
        for chore in (self._deposit, self._pay, self._upload):  # Even a short drill has each.
            chore()
        trades = "SELECT reference, lots FROM clearing_trade WHERE starts_with(reference, %s)"
        deposits = "SELECT reference, amount FROM accounts_collateraldeposit WHERE reference ~ %s"
        payments = "SELECT bank_reference, amount_usd FROM collateral_payment"
        for what, told, stored in (
            ("deposits", self._deposits, installation.rows(deposits, "^Drill deposit")),
            ("payments", self._payments, installation.rows(payments)),
            ("uploaded trades", self._trades, installation.rows(trades, LOADED)),
        ):
            claim = f"the {len(told):,} acknowledged {what} are stored, once each, and no others"
            confirm_same(told, sorted(stored), claim)
