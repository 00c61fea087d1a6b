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


def is_built() -> bool:
    from contracts.models import BusinessDay

    return BusinessDay.objects.filter(date=NEXT_DAY, has_movements=True).exists()


def describe() -> str:
    from accounts.models import Account
    from clearing.models import Position, Trade

    trades = Trade.objects.filter(day=NEXT_DAY).count()
    positions = Position.objects.filter(day=TRADING_DAY).count()
    accounts = Account.objects.count()
    return f"{trades:,} trades today, on {positions:,} positions in {accounts:,} accounts"
