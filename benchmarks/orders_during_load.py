"""Times orders and cancels while a million trades are checked, loaded and unloaded."""

import argparse
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING
from uuid import uuid4

import numpy as np
import pyarrow as pa
from django.db import connection
from pyarrow import csv as arrow_csv

from benchmarks.engine import MIDDLE_TICKS, TRADERS
from benchmarks.harness import Database, say, scratch_home
from benchmarks.order_path import _open_market, _turn_checks_on, _worker
from core.refusals import Refusal
from matching.engine import Command, commands

if TYPE_CHECKING:
    from contracts.models import Instrument

ACCOUNTS = 2_000
PAUSE_SECONDS = 0.02


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trades", type=int, default=1_000_000)
    parser.add_argument("--checks", action="store_true", help="with the margin check on")
    options = parser.parse_args()
    with scratch_home() as (folder, home):
        from contracts.models import Instrument

        _open_market(folder, 0)
        if options.checks:
            _turn_checks_on(folder)
        gold = Instrument.objects.filter(product__symbol="DG").earliest("last_trading_day", "name")
        path = _write_trades(folder, home, gold, options.trades)
        alone = home.copy_as("alone").novate("load", "trades", path)
        print(f"load with no market: {alone.seconds:.1f} s")
        with _worker(home):
            steps: dict[str, Callable[[], object]] = {
                "idle": partial(time.sleep, 5),
                "dry run": partial(home.novate, "load", "trades", path, "--dry-run"),
                "load": partial(home.novate, "load", "trades", path),
                "unload": partial(home.novate, "unload", "trades", path, "--reason", "A test"),
            }
            for name, step in steps.items():
                say(f"Timing: {name}")
                print(f"{name}: {_while_trading(step, gold)}")


def _write_trades(folder: Path, home: Database, gold: "Instrument", trades: int) -> Path:
    from contracts.days import current_day

    members = np.resize(sorted({member for member, _, _ in TRADERS}), ACCOUNTS)
    codes = np.char.add("F", np.arange(ACCOUNTS).astype(str))
    rows = (f"{member},{code},{code},house" for member, code in zip(members, codes, strict=True))
    (path := folder / "more.csv").write_text("\n".join(["member,code,name,category", *rows]))
    home.novate("load", "accounts", path)
    random = np.random.default_rng(1)
    buyers, sellers = random.integers(ACCOUNTS, size=(2, trades))
    prices = np.array([str(gold.product.price(MIDDLE_TICKS + move)) for move in range(-5, 6)])
    offsets = np.sort(random.integers(3_600_000, size=trades))
    columns = {
        "trade_id": np.char.add("T", np.arange(10**7, 10**7 + trades).astype(str)),
        "executed_at": (np.datetime64(f"{current_day()}T07:00", "ms") + offsets).astype(str),
        "instrument": np.full(trades, gold.name),
        "quantity": random.integers(1, 50, size=trades),
        "price": random.choice(prices, trades),
        "buy_member": members[buyers],
        "buy_account": codes[buyers],
        "sell_member": members[sellers],
        "sell_account": codes[sellers],
    }
    arrow_csv.write_csv(pa.table(columns), path := folder / "trades.csv")
    return path


def _while_trading(step: Callable[[], object], gold: "Instrument") -> str:
    """It goes on for a while after the step, when the worker takes in what was stored."""
    times: dict[str, list[float]] = {"orders": [], "cancels": []}
    refusals: list[str] = []
    done = threading.Event()
    trader = threading.Thread(target=_trade, args=[gold, times, refusals, done])
    trader.start()
    started = time.perf_counter()
    try:
        step()
        seconds = time.perf_counter() - started
        time.sleep(1)
    finally:
        done.set()
        trader.join()
    figures = (
        f"{len(each):,} {name}, median {median(each) * 1000:,.0f} ms, worst {max(each):.2f} s"
        for name, each in times.items()
    )
    return f"{seconds:.1f} s; {'; '.join(figures)}; {len(refusals)} refused {set(refusals) or ''}"


def _trade(
    gold: "Instrument", times: dict[str, list[float]], refusals: list[str], done: threading.Event
) -> None:
    """Bids two lots, sells one to that bid, and cancels the rest."""
    from accounts.models import Account
    from matching.sending import send
    from members.models import User

    def timed(name: str, command: Command) -> int:
        done.wait(PAUSE_SECONDS)
        started = time.perf_counter()
        try:
            return send(command, actor="benchmark", request_id=uuid4().hex).order_id or 0
        except Refusal as refusal:
            refusals.append(refusal.code)
            return 0
        finally:
            times[name].append(time.perf_counter() - started)

    buyer, seller = (
        (member, str(Account.objects.get(code=account).pk), str(User.objects.get(code=user).pk))
        for member, account, user in (TRADERS[0], TRADERS[-1])
    )
    while not done.is_set():
        bid = timed("orders", commands.NewOrder(0, "", *buyer, str(gold.pk), 1, 2, MIDDLE_TICKS))
        timed("orders", commands.NewOrder(0, "", *seller, str(gold.pk), -1, 1, MIDDLE_TICKS))
        timed("cancels", commands.Cancel(0, bid, by_staff=True))
    connection.close()


if __name__ == "__main__":
    main()
