"""Times `unload trades` for one large open day, beside its load, and then that day's run."""

import argparse

from benchmarks.book import TRADING_DAY, Size, open_book
from benchmarks.harness import say, scratch_home


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    size = Size.chosen(parser.parse_args())
    with scratch_home() as (folder, book):
        say("Making the book")
        trades = open_book(folder, book, size, lasting=TRADING_DAY).trades_file()
        load = book.novate("load", "trades", trades).seconds
        book.vacuum()
        settle = book.copy_as("no_slip").novate("settle", TRADING_DAY).seconds
        say("Unloading")
        unload = book.novate("unload", "trades", trades, "--reason", "A benchmark").seconds
        reload = book.novate("load", "trades", trades).seconds
        book.vacuum()
        settle_after = book.novate("settle", TRADING_DAY).seconds
        book.novate("audit")
    print(size)
    for name, seconds, baseline, its_seconds in (
        ("unload trades", unload, "load trades", load),
        ("load trades again", reload, "load trades", load),
        ("settle after both", settle_after, "settle with no slip", settle),
    ):
        ratio = seconds / its_seconds
        print(f"{name} {seconds:.1f} s / {baseline} {its_seconds:.1f} s = {ratio:.2f}x")


if __name__ == "__main__":
    main()
