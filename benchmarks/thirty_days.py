"""Times `settle` and its audit on each of 30 busy days, to show what a growing history costs."""

import argparse
from datetime import date
from statistics import median

from benchmarks.book import TRADING_DAY, Size, open_book
from benchmarks.harness import say, scratch_home, verdict

TARGET, AUDIT_TARGET = 1.3, 2.0
STEADYING_DAYS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument(
        "--any-instrument",
        action="store_true",
        help="accounts trade what they do not hold, as on the large day, so the book grows",
    )
    options = parser.parse_args()
    size, loads, settles, audits = Size.chosen(options), [], [], []
    with scratch_home() as (folder, database):
        days = _business_days(options.days)
        say("Making the book")
        book = open_book(folder, database, size, lasting=days[-1])
        database.novate("audit")
        trades_file = book.trades_file if options.any_instrument else book.holders_trades_file
        for day in days:
            database.novate("load", "spot", book.spot_file(day))
            loads.append(database.novate("load", "trades", trades_file(day)).seconds)
            database.vacuum()
            settles.append(database.novate("settle", day).seconds)
            audits.append(database.novate("audit", "--since-last").seconds)
            took = f"settle {settles[-1]:.2f} s, audit {audits[-1]:.2f} s"
            say(f"{day}: load {loads[-1]:.1f} s, {took}")
    print(f"{len(days)} days, each of {size}")
    ratio = settles[-1] / settles[0]
    judged = verdict(ratio <= TARGET, f"{TARGET}x")
    print(f"settle: last day {settles[-1]:.2f} s / first {settles[0]:.2f} s = {ratio:.2f}x{judged}")
    ratios = [audit / settle for audit, settle in zip(audits, settles, strict=True)]
    for name, n in (("first", 0), ("last", -1), ("worst", ratios.index(max(ratios)))):
        judged = verdict(ratios[n] <= AUDIT_TARGET, f"{AUDIT_TARGET}x")
        took = f"{audits[n]:.2f} s / settle {settles[n]:.2f} s = {ratios[n]:.2f}x"
        print(f"audit --since-last: {name} day {took}{judged}")
    for name, seconds in (("settle", settles), ("audit", audits), ("load trades", loads)):
        first, last = median(seconds[:STEADYING_DAYS]), median(seconds[-STEADYING_DAYS:])
        medians = f"median of the last {STEADYING_DAYS} days {last:.2f} s / first {first:.2f} s"
        print(f"{name}: {medians} = {last / first:.2f}x")


def _business_days(count: int) -> list[str]:
    from contracts.calendars import Calendars

    calendars, days = Calendars.current(), [date.fromisoformat(TRADING_DAY)]
    while len(days) < count:
        days.append(calendars.next_business_day(days[-1]))
    return [day.isoformat() for day in days]


if __name__ == "__main__":
    main()
