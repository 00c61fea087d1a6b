"""Times a full revaluation beside one SQL query, and the lag from a trade to the API's figure."""

import argparse
import json
import os
import socket
import subprocess
import sys
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date, timedelta
from decimal import Decimal
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from statistics import median, quantiles
from typing import TYPE_CHECKING, Any

from django.db import connection

from benchmarks.book import OPENING_DAY, OPENING_TICKS, TRADING_DAY, Size, open_book
from benchmarks.harness import MANAGE, Database, say, scratch_home

if TYPE_CHECKING:
    from margin.live.follower import Follower

TARGET_RATIO, TARGET_SECONDS = 3, 1
DAY = date.fromisoformat(TRADING_DAY)
COMMITS_A_SECOND = 50
PROBE = "5999"  # A member that buys one lot of gold in each commit, so its margin counts them.

# It is handed each instrument's gain for a lot, and neither rounds nor works out any margin.
_PLAIN_SUM = """
    SELECT account_id, sum(lots * gain)
    FROM clearing_position JOIN unnest(%s::int[], %s::bigint[]) marks (instrument_id, gain)
        USING (instrument_id)
    WHERE day = %s GROUP BY account_id
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--positions", type=int, default=1_000_000)
    parser.add_argument("--accounts", type=int, default=50_000)
    parser.add_argument("--rate", type=int, default=1_000, help="trades a second")
    parser.add_argument("--seconds", type=int, default=20, help="of trading")
    parser.add_argument("--runs", type=int, default=7, help="the median is reported")
    options = parser.parse_args()
    with scratch_home() as (folder, database):
        from core import clock
        from margin.live.follower import Follower

        _open_book(folder, database, Size(options.accounts, options.positions, 0))
        started = time.perf_counter()
        follower = Follower(now=clock.now())
        loading = time.perf_counter() - started
        own, plain = _time_revaluation(follower, options.runs)
        say("Trading")
        with _serving(database) as served:
            lags, rate = _time_trades(follower, served, options.rate, options.seconds)
    ratio, slow = plain / own, quantiles(lags, n=100)[98]
    print(f"{len(follower.book.accounts):,} positions in {options.accounts:,} accounts")
    print(f"reading them from PostgreSQL, once: {loading:.2f} s")
    print(
        f"plain SQL {plain * 1000:.0f} ms / full revaluation {own * 1000:.0f} ms = {ratio:.1f}x, "
        f"{'meets' if ratio >= TARGET_RATIO else 'MISSES'} {TARGET_RATIO}x"
    )
    meets = slow < TARGET_SECONDS and rate >= 0.98 * options.rate
    print(
        f"at {rate:,.0f} trades a second, from commit to the API: median {median(lags):.2f} s, "
        f"99th percentile {slow:.2f} s, {'meets' if meets else 'MISSES'} {TARGET_SECONDS} s "
        f"at {options.rate:,}"
    )


def _open_book(folder: Path, database: Database, size: Size) -> None:
    from accounts.models import Account
    from members.models import Member

    say("Opening the book")
    open_book(folder, database, size, lasting=TRADING_DAY)
    clearer = Member.objects.get(code="3000")
    probe = Member.objects.create(code=PROBE, name="Probe", type="trading", cleared_by=clearer)
    Account.objects.create(member=probe, code="H1", name="Probe", category="house")


def _time_revaluation(follower: "Follower", runs: int) -> tuple[float, float]:
    """Every price has moved. Each side's median, if they agree on accounts that hold only USD."""
    from margin.live.book import Book as Columns
    from margin.live.marks import Mark
    from margin.live.usage import usages_of
    from margin.live.valuation import revalue

    random, gains = Random(2013), follower.valuation.gains
    moves = {pk: random.randint(1, 100) * random.choice((-1, 1)) for pk in gains}
    marks = {pk: Mark(OPENING_TICKS + move) for pk, move in moves.items()}
    cents = [int(move * gains[pk].product.tick_value * 100) for pk, move in moves.items()]
    own, plain = [], []
    for _ in range(runs):
        started = time.perf_counter()
        valued = revalue(Columns(follower.book.rows), marks, follower.parameters, follower.owners)
        usages_of(valued.exposures, follower.owners, follower.capacities)
        own.append(time.perf_counter() - started)
        with connection.cursor() as cursor:
            started = time.perf_counter()
            cursor.execute(_PLAIN_SUM, [list(moves), cents, OPENING_DAY])
            plain.append(time.perf_counter() - started)
            sums = dict(cursor.fetchall())
    converted = [each for each in valued.gains.values() if each.product.currency != "USD"]
    apart = {pk for each in converted for pk in valued.book.accounts[each.rows].tolist()}
    ours = zip(valued.margins.accounts.tolist(), valued.variation_cents.tolist(), strict=True)
    if (
        not all(agreed := [sums[pk] == total for pk, total in ours if pk not in apart])
        or not agreed
    ):
        sys.exit("The revaluation and the query disagree.")
    return median(own), median(plain)


@contextmanager
def _serving(database: Database) -> Iterator[Callable[[], dict[str, Any]]]:
    """Runs the risk worker and the web server. Gives a function that asks the API, as staff."""
    from core import clock, heartbeats
    from core.audit_log import Stamp
    from members.models import User
    from members.tokens import issue_token

    user = User.objects.create(code="RISK", name="Risk", roles=["RISK"])
    _, secret = issue_token(user=user, name="lag", days=1, stamp=Stamp("benchmark", clock.now()))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    web = ["-m", "granian", "--interface=wsgi", f"--port={port}", "--blocking-threads=8"]
    web += ["--no-ws", "--log-level=error", "novate.wsgi:application"]

    def served() -> dict[str, Any]:
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as client:
            client.request("GET", "/api/v1/risk/", headers={"Authorization": f"Token {secret}"})
            return json.load(client.getresponse())

    def is_ready() -> bool:
        with suppress(ConnectionError):
            return heartbeats.is_alive("risk") and served()["is_watched"]
        return False

    with ExitStack() as stack:
        processes = []
        for arguments in ([str(MANAGE), "risk_worker"], web):
            environment = os.environ | {"DATABASE_URL": database.url}
            process = subprocess.Popen([sys.executable, *arguments], env=environment)
            processes.append(stack.enter_context(process))
            stack.callback(process.terminate)
        while not is_ready():
            if any(process.poll() is not None for process in processes):
                sys.exit("The risk worker or the web server did not start.")
            time.sleep(0.2)
        yield served


def _time_trades(
    follower: "Follower", served: Callable[[], dict[str, Any]], rate: int, seconds: int
) -> tuple[list[float], float]:
    """Each commit's lag, up to the end of the first answer that has it, and the rate reached."""
    commits = seconds * COMMITS_A_SECOND
    a_lot = follower.parameters.products[follower.parameters.row_of_symbol["DG"]].rate
    counts, seen_at = [0], [0.0]
    with ThreadPoolExecutor(1) as pool:
        trading = pool.submit(_trade, follower, commits, rate // COMMITS_A_SECOND)
        while counts[-1] < commits and not (trading.done() and trading.exception()):
            (probe,) = (row for row in served()["trading_members"] if row["member"] == PROBE)
            counts.append(max(counts[-1], int(Decimal(probe["initial_margin_usd"]) / a_lot)))
            seen_at.append(time.perf_counter())
            time.sleep(0.05)
        started, *committed_at = trading.result()
    lags = [seen_at[bisect_left(counts, n)] - at for n, at in enumerate(committed_at, start=1)]
    return lags, commits * (rate // COMMITS_A_SECOND) / (committed_at[-1] - started)


def _trade(follower: "Follower", commits: int, trades_each: int) -> list[float]:
    """Stored as the matching worker stores them. Returns the start, and each commit's time."""
    from accounts.models import Account
    from clearing.capture import Matched, store_matched
    from clearing.models import Trade
    from contracts.days import scheduled_hours
    from core.locks import changing_book

    random, gains = Random(2016), follower.valuation.gains
    accounts, instruments = follower.valuation.margins.accounts.tolist(), list(gains)
    gold = next(pk for pk, each in gains.items() if each.product.symbol == "DG")
    probe, opens = Account.objects.get(member__code=PROBE).pk, scheduled_hours(DAY)[0]

    def trade(instrument: int, lots: int, buyer: int) -> Matched:
        price, sides = OPENING_TICKS + random.randint(-100, 100), (buyer, random.choice(accounts))
        at = f"{opens + timedelta(seconds=time.perf_counter() - times[0])}"
        kind = Trade.Kind.REGULAR.value
        return at, str(instrument), lots, price, str(sides[0]), str(sides[1]), kind

    times = [time.perf_counter()]
    for number in range(commits):
        trades = [trade(gold, 1, probe)] + [
            trade(random.choice(instruments), random.randint(1, 50), random.choice(accounts))
            for _ in range(trades_each - 1)
        ]
        time.sleep(max(times[0] + number / COMMITS_A_SECOND - time.perf_counter(), 0))
        with changing_book():
            store_matched(trades, day=DAY)
        times.append(time.perf_counter())
    connection.close()
    return times


if __name__ == "__main__":
    main()
