"""Times unloading a large settled day and loading it again late, beside that day's own work."""

import argparse
from pathlib import Path

from benchmarks.book import NEXT_DAY, TRADING_DAY, Size, open_book
from benchmarks.harness import MIB, print_memory, say, scratch_home

MEMORY_TARGET = 1024 * MIB
# Enough to give every instrument a price.
NEXT_DAYS_TRADES = 10_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    size = Size.chosen(parser.parse_args())
    with scratch_home() as (folder, book):
        say("Making the book")
        files = open_book(folder, book, size, lasting=NEXT_DAY)
        trades = files.trades_file()
        usual = book.novate("load", "trades", trades).seconds
        usual += book.novate("settle", TRADING_DAY).seconds
        print(f"{size}\nload and settle {usual:.1f} s", flush=True)

        def compare(name: str, *command: str | Path) -> None:
            book.vacuum()
            run = book.novate(*command)
            print(f"{name} {run.seconds:.1f} s = {run.seconds / usual:.2f}x", flush=True)
            print_memory(name, [run], MEMORY_TARGET)

        compare("unload", "unload", "trades", trades, "--reason", "A test")
        compare("load --correct", "load", "trades", trades, "--correct", "A test")
        book.novate("load", "spot", files.spot_file(NEXT_DAY))
        book.novate("load", "trades", files.trades_file(NEXT_DAY, NEXT_DAYS_TRADES))
        compare("the run that posts both", "settle", NEXT_DAY)
        book.vacuum()
        print(f"audit: no differences, {book.novate('audit').seconds:.1f} s")


if __name__ == "__main__":
    main()
