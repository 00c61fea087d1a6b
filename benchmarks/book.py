"""The files of a made-up book: one day's close, and the next day's trades."""

import argparse
import csv
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from benchmarks.harness import Database

if TYPE_CHECKING:
    from contracts.models import Instrument

OPENING_DAY, TRADING_DAY, NEXT_DAY = "2016-07-11", "2016-07-12", "2016-07-13"
# Fixed, so that timings stay comparable as the catalogue grows.
SYMBOLS = {
    *("DAUD", "DCAD", "DCHF", "DEUR", "DGBP", "DJPY", "DINR", "DINREUR", "DINRGBP"),
    *("DG", "DS", "DCU", "DWTI", "DWTIM", "DBRC", "DICO"),
}
CLEARING_MEMBERS, TRADING_MEMBERS = 20, 200
CATEGORIES = ("house", "segregated", "non-segregated")
OPENING_TICKS = 10_000
TRADING_SECONDS = (23 * 60 + 55 - 7 * 60) * 60


@dataclass(frozen=True)
class Size:
    accounts: int
    positions: int
    trades: int

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--accounts", type=int, default=50_000)
        parser.add_argument("--positions", type=int, default=1_000_000)
        parser.add_argument("--trades", type=int, default=1_000_000)

    @classmethod
    def chosen(cls, options: argparse.Namespace) -> "Size":
        return cls(options.accounts, options.positions, options.trades)

    def __str__(self) -> str:
        held = f"{self.positions:,} positions in {self.accounts:,} accounts"
        return f"{self.trades:,} trades on {held}"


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
        return {
            "members": self._write("members", "code name type cleared_by", clearers + traders),
            "accounts": self._write("accounts", "member code name category", accounts),
            "prices": self._write("prices", "date instrument price reason", prices),
            "positions": self._positions(),
            "spot": self.spot_file(TRADING_DAY),
        }

    def spot_file(self, day: str) -> Path:
        rates = [(f"{day} 23:55", "EUR", "1.1065"), (f"{day} 23:55", "GBP", "1.3245")]
        return self._write("spot", "as_of currency usd_rate", rates)

    def trades_file(self, day: str = TRADING_DAY, count: int | None = None) -> Path:
        """Any account may trade any instrument, so most trades open a new position."""
        count = count or self._size.trades
        instruments = self._random.integers(len(self._names), size=count)
        buyers, sellers = self._random.integers(self._size.accounts, size=(2, count))
        return self._trades(day, instruments, buyers, sellers)

    def holders_trades_file(self, day: str) -> Path:
        """Accounts trade only what they opened with, so the book stays the same size."""
        accounts, held = self._holdings
        order = np.argsort(held)
        accounts, held = accounts[order], held[order]
        buyers = self._random.integers(len(held), size=self._size.trades)
        firsts = np.searchsorted(held, np.arange(len(self._names) + 1))
        instruments = held[buyers]
        sellers = self._random.integers(firsts[instruments], firsts[instruments + 1])
        return self._trades(day, instruments, accounts[buyers], accounts[sellers])

    def _trades(
        self, day: str, instruments: np.ndarray, buyers: np.ndarray, sellers: np.ndarray
    ) -> Path:
        random, count = self._random, len(instruments)
        prices = self._traded_prices()
        offsets = np.sort(random.integers(TRADING_SECONDS * 1000, size=count))
        numbers = np.arange(10**7, 10**7 + count).astype(str)
        columns = {
            "trade_id": np.char.add(f"T{day[-5:]}-", numbers),
            "executed_at": (np.datetime64(f"{day}T07:00", "ms") + offsets).astype(str),
            "instrument": self._names[instruments],
            "quantity": random.integers(1, 50, size=count),
            "price": prices[instruments, random.integers(prices.shape[1], size=count)],
            "buy_member": self._members[buyers],
            "buy_account": self._codes[buyers],
            "sell_member": self._members[sellers],
            "sell_account": self._codes[sellers],
        }
        return self._write_columns("trades", columns)

    def _traded_prices(self) -> np.ndarray:
        """A row for each instrument."""
        moves = range(-100, 101)
        return np.array([[str(t * (OPENING_TICKS + m)) for m in moves] for t in self._ticks])

    @cached_property
    def _holdings(self) -> tuple[np.ndarray, np.ndarray]:
        """Accounts and their instruments. They pair off: first the longs, then the shorts."""
        width = len(self._names)
        slots = self._size.accounts // 2 * width
        pairs, instruments = np.divmod(
            self._random.choice(slots, self._size.positions // 2, replace=False), width
        )
        return np.concatenate([2 * pairs, 2 * pairs + 1]), np.tile(instruments, 2)

    def _positions(self) -> Path:
        accounts, instruments = self._holdings
        lots = self._random.integers(1, 200, size=len(accounts) // 2)
        columns = {
            "date": np.full(len(accounts), OPENING_DAY),
            "member": self._members[accounts],
            "account": self._codes[accounts],
            "instrument": self._names[instruments],
            "quantity": np.concatenate([lots, -lots]),
        }
        return self._write_columns("positions", columns)

    def _write(self, kind: str, header: str, rows: Iterable[tuple[object, ...]]) -> Path:
        path = self._folder / f"{kind}.csv"
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([header.split(), *rows])
        return path

    def _write_columns(self, kind: str, columns: dict[str, np.ndarray]) -> Path:
        path = self._folder / f"{kind}.csv"
        arrow_csv.write_csv(pa.table(columns), path, arrow_csv.WriteOptions(quoting_style="none"))
        return path


def listed_at_opening() -> list["Instrument"]:
    from contracts.listings import Listings

    listed = Listings().list_all(date.fromisoformat(OPENING_DAY))
    return [each for each in listed if each.product.symbol in SYMBOLS]


def ticks_lasting(day: str) -> dict[str, Decimal]:
    listed, last_day = listed_at_opening(), date.fromisoformat(day)
    return {each.name: each.product.tick for each in listed if each.last_trading_day > last_day}


def open_book(folder: Path, database: Database, size: Size, *, lasting: str) -> Book:
    """Loads a book of the instruments that are still listed after the day `lasting`."""
    book = Book(folder, size, ticks_lasting(lasting))
    for kind, path in book.opening_files().items():
        database.novate("load", kind, path)
    database.vacuum()
    return book
