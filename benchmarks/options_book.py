"""Times settling and a live revaluation of a book with options, beside one of futures alone."""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import median
from typing import TYPE_CHECKING

from django.db import connection

from benchmarks.book import OPENING_TICKS, TRADING_DAY, Book, Size, ticks_lasting
from benchmarks.harness import Database, say, scratch_home, spread, verdict
from benchmarks.option_files import BookWithOptions

if TYPE_CHECKING:
    from margin.live.follower import Follower

SETTLE_TARGET, LIVE_TARGET = 1.5, 3
OPTIONS_SHARE = 5  # One position in so many, and one trade.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    parser.set_defaults(trades=100_000)
    parser.add_argument("--series", type=int, default=2_000)
    parser.add_argument("--runs", type=int, default=3, help="of settling; the median is reported")
    parser.add_argument("--looks", type=int, default=15, help="revaluations of each book")
    options = parser.parse_args()
    size = Size.chosen(options)
    with scratch_home() as (folder, empty):
        books = _open_books(folder, empty, size, options.series)
        say("Revaluing")
        followers = [_follower(each) for each in books]
        looks = [[_revalue(each, run) for each in followers] for run in range(options.looks)]
        held = _describe(followers[1])
        settles = []
        for run in range(options.runs):
            say(f"Settling, run {run + 1} of {options.runs}")
            settles.append([_settle(each) for each in books])
        say("Auditing the book with options")
        Database("settled").novate("audit")
    print(f"{size}\n{held}")
    alone, mixed = map(list, zip(*settles, strict=True))
    _print_ratio(f"settle {spread(mixed)} / {spread(alone)}", mixed, alone, SETTLE_TARGET)
    alone, mixed = map(list, zip(*looks, strict=True))
    times = f"{median(mixed) * 1000:.0f} ms / {median(alone) * 1000:.0f} ms"
    _print_ratio(f"live revaluation {times}", mixed, alone, LIVE_TARGET)
    print("audit: no differences")


def _open_books(folder: Path, empty: Database, size: Size, series: int) -> list[Database]:
    """That of futures alone, and that with options. Each has its day's trades."""
    ticks = ticks_lasting(TRADING_DAY)
    of_options = replace(
        size, positions=size.positions // OPTIONS_SHARE, trades=size.trades // OPTIONS_SHARE
    )
    books = {
        "futures": Book(folder, size, ticks),
        "options": BookWithOptions(folder, size, ticks, of_options, series),
    }
    databases = []
    for name, book in books.items():
        say(f"Opening the book of {name}")
        databases.append(database := empty.copy_as(name))
        for kind, path in (book.opening_files() | {"trades": book.trades_file()}).items():
            database.novate("load", kind, path)
        database.vacuum()
    return databases


def _follower(database: Database) -> "Follower":
    from core import clock
    from margin.live.follower import Follower

    connection.close()
    connection.settings_dict["NAME"] = database.name
    return Follower(now=clock.now())


def _revalue(follower: "Follower", seed: int) -> float:
    """Every future has moved, so every series is priced again and has a new risk array."""
    from margin.live.book import Book as Columns
    from margin.live.marks import Mark
    from margin.live.option_marks import unpriced_months
    from margin.live.usage import usages_of
    from margin.live.valuation import revalue

    random, is_held = Random(seed), bool(follower.valuation.margins.options)
    prices = {pk: OPENING_TICKS + random.randint(-100, 100) for pk in follower.valuation.gains}
    marks = {pk: Mark(ticks) for pk, ticks in prices.items()}
    started = time.perf_counter()
    parameters = follower.option_marks.parameters_at(prices, is_held=is_held)
    valued = revalue(Columns(follower.book.rows), marks, parameters, follower.owners)
    usages_of(valued.exposures, follower.owners, follower.capacities)
    unpriced = unpriced_months(valued.margins, follower.owners)
    seconds = time.perf_counter() - started
    if unpriced:
        sys.exit("Some options were not priced.")
    return seconds


def _describe(follower: "Follower") -> str:
    (sums,) = follower.valuation.margins.options.values()
    series = len(set(sums.options.instruments.tolist()))
    return (
        f"after the trades, the book with options has {len(sums.options.lots):,} positions "
        f"in {series:,} series, in {len(sums.columns):,} accounts"
    )


def _settle(opened: Database) -> float:
    return opened.copy_as("settled").novate("settle", TRADING_DAY).seconds


def _print_ratio(text: str, mixed: list[float], alone: list[float], target: float) -> None:
    ratio = median(mixed) / median(alone)
    print(f"{text} of futures alone = {ratio:.2f}x{verdict(ratio <= target, f'{target}x')}")


if __name__ == "__main__":
    main()
