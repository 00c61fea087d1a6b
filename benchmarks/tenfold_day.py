"""Times `load trades` and `settle` for ten times the usual day, beside the usual day."""

import argparse
from pathlib import Path
from statistics import median

from benchmarks.book import TRADING_DAY, Size, open_book
from benchmarks.harness import MIB, Database, Run, print_memory, say, scratch_home, verdict

TIME_TARGET, MEMORY_TARGET = 12, 2048 * MIB
USUAL_RUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    size = Size.chosen(parser.parse_args())
    with scratch_home() as (folder, opened):
        say("Making the book")
        book = open_book(folder, opened, size, lasting=TRADING_DAY)
        say("The usual day")
        trades = book.trades_file()
        usual = [_clear(opened.copy_as("day"), trades) for _ in range(USUAL_RUNS)]
        say("Ten times the usual day")
        large = opened.copy_as("day")
        load, settle = _clear(large, book.trades_file(count=10 * size.trades))
        say("Auditing")
        audit = large.novate("audit")
    usual_load, usual_settle = (
        median(run.seconds for run in runs) for runs in zip(*usual, strict=True)
    )
    ratio = (load.seconds + settle.seconds) / (usual_load + usual_settle)
    print(f"{size}: load {usual_load:.1f} s, settle {usual_settle:.1f} s")
    print(f"{10 * size.trades:,} trades: load {load.seconds:.1f} s, settle {settle.seconds:.1f} s")
    print(f"together {ratio:.1f}x{verdict(ratio <= TIME_TARGET, f'{TIME_TARGET}x')}")
    for name, run in (("load trades", load), ("settle", settle), ("audit", audit)):
        print_memory(name, [run], MEMORY_TARGET)
    print(f"audit: no differences, {audit.seconds:.1f} s")


def _clear(database: Database, trades: Path) -> tuple[Run, Run]:
    load = database.novate("load", "trades", trades)
    database.vacuum()
    return load, database.novate("settle", TRADING_DAY)


if __name__ == "__main__":
    main()
