"""The files of a made-up book: one day's close, and the next day's trades."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

OPENING_DAY, TRADING_DAY, NEXT_DAY = "2016-07-11", "2016-07-12", "2016-07-13"
CLEARING_MEMBERS, TRADING_MEMBERS = 20, 200
CATEGORIES = ("house", "segregated", "non-segregated")
OPENING_TICKS = 10_000
TRADING_SECONDS = (23 * 60 + 55 - 7 * 60) * 60


@dataclass(frozen=True)
class Size:
    accounts: int
    positions: int
    trades: int


class Book:
    def __init__(self, folder: Path, size: Size, ticks: dict[str, Decimal]) -> None:
        """`ticks` gives the tick size of each listed outright."""
        self._folder, self._size = folder, size
        self._random = np.random.default_rng(2016)
        self._names = np.array(list(ticks))
        self._ticks = list(ticks.values())
        numbers = np.arange(size.accounts)
        self._members = (1000 + numbers % TRADING_MEMBERS).astype(str)
        self._codes = np.char.add("PKA", numbers.astype(str))

    def opening_files(self) -> dict[str, Path]:
        """By kind, in the order in which they load."""
        clearers = [(3000 + n, f"Clearer {n}", "clearing", "") for n in range(CLEARING_MEMBERS)]
        traders = [
            (1000 + n, f"Trader {n}", "trading", 3000 + n % CLEARING_MEMBERS)
            for n in range(TRADING_MEMBERS)
        ]
        accounts = (
            (member, code, code, CATEGORIES[n % len(CATEGORIES)])
            for n, (member, code) in enumerate(zip(self._members, self._codes, strict=True))
        )
        prices = (
            (OPENING_DAY, name, tick * OPENING_TICKS, "opening")
            for name, tick in zip(self._names, self._ticks, strict=True)
        )
        spot = [
            (f"{TRADING_DAY} 23:55", "EUR", "1.1065"),
            (f"{TRADING_DAY} 23:55", "GBP", "1.3245"),
        ]
        return {
            "members": self._write("members", "code name type cleared_by", clearers + traders),
            "accounts": self._write("accounts", "member code name category", accounts),
            "prices": self._write("prices", "date instrument price reason", prices),
            "positions": self._positions(),
            "spot": self._write("spot", "as_of currency usd_rate", spot),
        }

    def trades_file(self, day: str = TRADING_DAY) -> Path:
        """Any account may trade any instrument, so most trades open a new position."""
        random, count = self._random, self._size.trades
        instruments = random.integers(len(self._names), size=count)
        moves = range(-100, 101)
        prices = np.array([[str(t * (OPENING_TICKS + m)) for m in moves] for t in self._ticks])
        offsets = np.sort(random.integers(TRADING_SECONDS * 1000, size=count))
        buyers, sellers = random.integers(self._size.accounts, size=(2, count))
        columns = {
            "trade_id": np.char.add(f"T{day[-2:]}", np.arange(10**6, 10**6 + count).astype(str)),
            "executed_at": (np.datetime64(f"{day}T07:00", "ms") + offsets).astype(str),
            "instrument": self._names[instruments],
            "quantity": random.integers(1, 50, size=count),
            "price": prices[instruments, random.integers(len(moves), size=count)],
            "buy_member": self._members[buyers],
            "buy_account": self._codes[buyers],
            "sell_member": self._members[sellers],
            "sell_account": self._codes[sellers],
        }
        return self._write_frame("trades", pd.DataFrame(columns))

    def _positions(self) -> Path:
        """Accounts pair off, long against short, in distinct instruments."""
        width = len(self._names)
        slots = self._size.accounts // 2 * width
        pairs, instruments = np.divmod(
            self._random.choice(slots, self._size.positions // 2, replace=False), width
        )
        lots = self._random.integers(1, 200, size=len(pairs))
        accounts = np.concatenate([2 * pairs, 2 * pairs + 1])
        columns = {
            "date": OPENING_DAY,
            "member": self._members[accounts],
            "account": self._codes[accounts],
            "instrument": self._names[np.tile(instruments, 2)],
            "quantity": np.concatenate([lots, -lots]),
        }
        return self._write_frame("positions", pd.DataFrame(columns))

    def _write(self, kind: str, header: str, rows: Iterable[tuple[object, ...]]) -> Path:
        path = self._folder / f"{kind}.csv"
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([header.split(), *rows])
        return path

    def _write_frame(self, kind: str, frame: pd.DataFrame) -> Path:
        path = self._folder / f"{kind}.csv"
        frame.to_csv(path, index=False)
        return path
