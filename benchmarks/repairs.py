"""Times unloading a large settled day and loading it again late, beside that day's own work."""

import argparse

from benchmarks.book import TRADING_DAY, Size, open_book
from benchmarks.harness import MIB, print_memory, say, scratch_home

MEMORY_TARGET = 1024 * MIB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    size = Size.chosen(parser.parse_args())
    with scratch_home() as (folder, book):
        say("Making the book")
        trades = open_book(folder, book, size, lasting=TRADING_DAY).trades_file()
        usual = book.novate("load", "trades", trades).seconds
        usual += book.novate("settle", TRADING_DAY).seconds
        print(f"{size}\nload and settle {usual:.1f} s", flush=True)
        for command, option in (("unload", "--reason"), ("load", "--correct")):
            book.vacuum()
            run, name = (
                book.novate(command, "trades", trades, option, "A test"),
                f"{command} {option}",
            )
            print(f"{name} {run.seconds:.1f} s = {run.seconds / usual:.2f}x", flush=True)
            print_memory(name, [run], MEMORY_TARGET)
        book.vacuum()
        print(f"audit: no differences, {book.novate('audit').seconds:.1f} s")


if __name__ == "__main__":
    main()
