"""Times `load trades` and `settle` for one large day, each beside bare PostgreSQL."""

import argparse
import sys
from datetime import date
from pathlib import Path
from statistics import median

from benchmarks import baselines
from benchmarks.book import SYMBOLS, TRADING_DAY, Size, listed_at_opening, open_book
from benchmarks.harness import MIB, Database, Run, print_memory, say, scratch_home, spread, verdict

LOAD_TARGET, SETTLE_TARGET, MEMORY_TARGET = 1.5, 1.5, 1024 * MIB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    options = parser.parse_args()
    size = Size.chosen(options)
    with scratch_home() as (folder, opened):
        say("Making the book")
        trades = open_book(folder, opened, size, lasting=TRADING_DAY).trades_file()
        charges = _charges()
        loads, copies, loaded = _time_loading(opened, trades, options.runs)
        settles, same, alone, settled = _time_settling(loaded, charges, options.runs)
        say("Auditing")
        audit = settled.novate("audit")
    print(size)
    _print_ratio("load trades", loads, "bare COPY", copies, LOAD_TARGET)
    _print_ratio("settle", settles, "bare SQL, same results", same, SETTLE_TARGET)
    _print_ratio("settle", settles, "bare SQL, variation margin alone", alone)
    for name, runs in (("load trades", loads), ("settle", settles), ("audit", [audit])):
        print_memory(name, runs, MEMORY_TARGET)
    print(f"audit: no differences, {audit.seconds:.1f} s")


def _charges() -> dict[int, list[int]]:
    """A lot's fees in thousandths of a dollar, and its margin rate and credit in cents."""
    from contracts.terms import FEES, terms_on
    from margin.parameters import Parameters

    day = date.fromisoformat(TRADING_DAY)
    listed = listed_at_opening()
    instruments = [each for each in listed if each.last_trading_day > day]
    margin, charges = Parameters.on(day, {}), {}
    for each in instruments:
        fees = [int(terms_on(each.product, day).fee(fee) * 1000) for fee in FEES]
        lot = margin.charges[margin.row_of_symbol[each.product.symbol]]
        held = (off for c, off in lot.credits.items() if {c.first, c.second} <= SYMBOLS)
        charges[each.pk] = [*fees, lot.net, sum(held)]
    return charges


def _time_loading(
    opened: Database, trades: Path, runs: int
) -> tuple[list[Run], list[float], Database]:
    loads, copies = [], []
    for run in range(runs):
        say(f"Loading, run {run + 1} of {runs}")
        loaded = opened.copy_as("loaded")
        loads.append(loaded.novate("load", "trades", trades))
        if run == 0:
            baselines.dump_trades(loaded, trades.parent)
        copies.append(baselines.bare_copy(opened.copy_as("bare"), trades.parent))
    loaded.vacuum()
    return loads, copies, loaded


def _time_settling(
    loaded: Database, charges: dict[int, list[int]], runs: int
) -> tuple[list[Run], list[float], list[float], Database]:
    settles, same, alone = [], [], []
    for run in range(runs):
        say(f"Settling, run {run + 1} of {runs}")
        settled = loaded.copy_as("settled")
        settles.append(settled.novate("settle", TRADING_DAY))
        marks = baselines.read_marks(settled, charges)
        bare = loaded.copy_as("bare")
        same.append(baselines.bare_statement(bare, baselines.same_results(marks), marks))
        if run == 0 and baselines.digest_of_baseline(bare) != baselines.digest_of_novate(settled):
            sys.exit("Novate and the bare statement stored different results.")
        bare = loaded.copy_as("bare")
        alone.append(baselines.bare_statement(bare, baselines.VARIATION_ALONE, marks))
    return settles, same, alone, settled


def _print_ratio(
    name: str, runs: list[Run], baseline: str, seconds: list[float], target: float | None = None
) -> None:
    own = [run.seconds for run in runs]
    ratio = median(own) / median(seconds)
    judged = verdict(ratio <= target, f"{target}x") if target else ""
    print(f"{name} {spread(own)} / {baseline} {spread(seconds)} = {ratio:.2f}x{judged}")


if __name__ == "__main__":
    main()
