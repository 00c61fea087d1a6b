"""The book that pages are timed on: a large day that is settled, and another that is open."""

from datetime import date
from pathlib import Path

from benchmarks.book import NEXT_DAY, OPENING_DAY, TRADING_DAY, Book, Size
from benchmarks.harness import Database, say


def build(folder: Path, database: Database, size: Size) -> None:
    from contracts.listings import Listings

    listed = Listings().list_all(date.fromisoformat(OPENING_DAY))
    last_day = date.fromisoformat(NEXT_DAY)
    ticks = {each.name: each.product.tick for each in listed if each.last_trading_day > last_day}
    book = Book(folder, size, ticks)
    say("Opening the large book")
    for kind, path in book.opening_files().items():
        database.novate("load", kind, path)
    say("Loading and settling its first day")
    database.novate("load", "trades", book.trades_file(TRADING_DAY))
    database.novate("settle", TRADING_DAY)
    say("Loading its open day")
    database.novate("load", "trades", book.trades_file(NEXT_DAY))
