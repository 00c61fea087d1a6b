"""The book that pages are timed on: a large day that is settled, and another that is open."""

from pathlib import Path

from benchmarks.book import NEXT_DAY, TRADING_DAY, Size, open_book
from benchmarks.harness import Database, say


def build(folder: Path, database: Database, size: Size) -> None:
    say("Opening the large book")
    book = open_book(folder, database, size, lasting=NEXT_DAY)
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
