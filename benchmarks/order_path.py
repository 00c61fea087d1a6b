"""Times orders from Redis to committed positions, beside a bare loop that copies the same rows.

The same orders are also timed with the margin check on, against limits and collateral.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from typing import TYPE_CHECKING, Any

from benchmarks import order_baseline
from benchmarks.engine import MIDDLE_TICKS, SHALLOW, TRADERS, make_steps
from benchmarks.harness import MANAGE, Database, say, scratch_home
from core.locks import LOCK_SPACE, Lock
from core.redis import redis_client
from matching import wire
from matching.engine import Command, commands

if TYPE_CHECKING:
    from redis import Redis

TARGET, CHECKED_TARGET = 0.5, 0.8
REPLIES = "benchmark:replies"
NEVER_US = 2**62


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commands", type=int, default=100_000)
    parser.add_argument("--timed-singly", type=int, default=2_000, help="for latency")
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    parser.add_argument("--checks-only", action="store_true", help="no baseline and no latency")
    options = parser.parse_args()
    with scratch_home() as (folder, home):
        from matching.worker.loop import BATCH_SIZE

        requests = _open_market(folder, options.commands)
        opened = home.copy_as("unchecked")
        _turn_checks_on(folder)
        own, checked, bare = [], [], []
        for run in range(options.runs):
            say(f"Run {run + 1} of {options.runs}")
            with _worker(matched := home.copy_as("matched")):
                checked.append(len(requests) / _time_all(matched, requests))
            _require_checked(matched)
            matched = opened.copy_as("matched")
            with _worker(matched):
                own.append(len(requests) / _time_all(matched, requests))
            if options.checks_only:
                continue
            entries = order_baseline.rows_by_command(matched)
            seconds = order_baseline.copy_from_redis(opened.copy_as("bare"), entries, BATCH_SIZE)
            bare.append(len(entries) / seconds)
            order_baseline.check_same_rows(matched, Database("bare"))
        with matched.connect() as connection:
            trades = connection.execute("SELECT FROM clearing_trade").rowcount
        print(f"{len(requests):,} commands, {trades:,} trades, in batches of up to {BATCH_SIZE:,}")
        print(_compared("checks on", checked, "checks off", own, CHECKED_TARGET))
        if options.checks_only:
            return
        timed = requests[: options.timed_singly]
        with _worker(opened.copy_as("matched")):
            singly = _latencies_singly(timed)
        rate = int(median(own) / 4)
        with _worker(opened.copy_as("matched")):
            steadily = _latencies_at(rate, requests[: rate * 5])
    print(_compared("worker", own, "bare loop", bare, TARGET))
    print(f"from sending to the answer, one at a time: {_percentiles(singly)}")
    print(f"at a steady {rate:,}/s, a quarter of that rate: {_percentiles(steadily)}")


def _open_market(folder: Path, count: int) -> list[wire.Request]:
    """Gold with its bands and all eight limits on, and the engine benchmark's flow as requests."""
    from accounts.models import Account
    from contracts.days import open_today
    from contracts.models import Instrument
    from core import audit_log, clock
    from matching.models import ProtectionLimits
    from members.models import User
    from novate.loads import load_file

    stamp = audit_log.Stamp("demo", clock.now())
    # As a demo, the market is open at whatever hour this runs.
    audit_log.record(stamp, "demo created", "this home")
    open_today(now=stamp.at)
    gold = Instrument.objects.filter(product__symbol="DG", near=None).earliest("last_trading_day")
    members = sorted({member for member, _, _ in TRADERS})
    files = {
        "members": ["code,name,type,cleared_by", "3001,Clearer,clearing,"]
        + [f"{code},Trader,trading,3001" for code in members],
        "accounts": ["member,code,name,category", *(f"{m},{a},{a},house" for m, a, _ in TRADERS)],
        "users": ["code,name,member,roles", *(f"{u},{u},{m},TU" for m, _, u in TRADERS)],
        "base-prices": ["instrument,price", f"{gold},{gold.product.price(MIDDLE_TICKS)}"],
    }
    for kind, lines in files.items():
        (path := folder / f"{kind}.csv").write_text("\n".join(lines))
        load_file(kind=kind, path=path, stamp=stamp)
    generous = dict.fromkeys(ProtectionLimits.LIMITS, 10**12)
    ProtectionLimits.objects.create(
        product=gold.product, level="global", entered_at=stamp.at, **generous
    )
    accounts = {code: str(pk) for code, pk in Account.objects.values_list("code", "pk")}
    users = {code: str(pk) for code, pk in User.objects.values_list("code", "pk")}

    requests = []
    for index, (number, _, member, account, user, *terms) in enumerate(make_steps(SHALLOW, count)):
        name = f"C{index}"
        command: Command = commands.Cancel(0, number)
        if terms[1]:
            owner = member, accounts[account], users[user]
            command = commands.NewOrder(0, "", *owner, str(gold.pk), *terms)  # type: ignore[arg-type]
        requests.append(
            wire.Request(REPLIES, NEVER_US, user or "U0", name, "", wire.body_of(command))
        )
    return requests


def _turn_checks_on(folder: Path) -> None:
    """Every order meets a limit and its clearer's collateral, and both are ample."""
    from approvals.controls import Control
    from approvals.switching import switch
    from contracts.days import current_day
    from core import audit_log, clock
    from margin.live.models import MarginLimit
    from members.models import Member
    from novate.loads import load_file

    stamp, ample = audit_log.Stamp("demo", clock.now()), 10**11
    (path := folder / "collateral.csv").write_text(
        f"date,clearing_member,category,asset,amount\n{current_day()},3001,house,USD,{ample}"
    )
    load_file(kind="collateral", path=path, stamp=stamp)
    for member in Member.objects.filter(type=Member.Type.TRADING):
        MarginLimit.objects.create(member=member, amount_usd=ample, entered_at=stamp.at)
    switch(control=Control.CHECK_COLLATERAL, is_on=True, reason="", stamp=stamp)


def _require_checked(database: Database) -> None:
    with database.connect() as connection:
        query = "SELECT FROM matching_loggedcommand WHERE body LIKE '[\"TrackAccounts%'"
        if not connection.execute(query).rowcount:
            sys.exit("The worker checked no account's margin.")


@contextmanager
def _worker(database: Database) -> Iterator[None]:
    from core import heartbeats

    environment = os.environ | {"DATABASE_URL": database.url}
    with subprocess.Popen([sys.executable, MANAGE, "matcher"], env=environment) as process:
        try:
            while not heartbeats.is_alive("matcher"):
                if process.poll() is not None:
                    sys.exit("The worker did not start.")
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def _time_all(database: Database, requests: Sequence[wire.Request]) -> float:
    """From a full stream to the last answer. The book's lock holds the worker back till then."""
    client = redis_client()
    with database.connect() as connection:
        connection.execute("SELECT pg_advisory_lock(%s, %s)", [LOCK_SPACE, Lock.BOOK.value])
        for start in range(0, len(requests), 5000):
            _send(client, requests[start : start + 5000])
        started = time.perf_counter()
    answered = 0
    while answered < len(requests):
        answered += _take_answers(client)
    return time.perf_counter() - started


def _latencies_singly(requests: Sequence[wire.Request]) -> list[float]:
    client, latencies = redis_client(), []
    for request in requests:
        started = time.perf_counter()
        _send(client, [request])
        while not _take_answers(client):
            pass
        latencies.append(time.perf_counter() - started)
    return latencies


def _latencies_at(rate: int, requests: Sequence[wire.Request]) -> list[float]:
    """Each counts from when it was due, so a stall is charged to all that it holds up."""
    client, latencies, sent = redis_client(), list[float](), 0
    started = time.perf_counter()
    while len(latencies) < len(requests):
        due = min(int((time.perf_counter() - started) * rate) + 1, len(requests))
        _send(client, requests[sent:due])
        sent = due
        time.sleep(0.001)
        while text := client.lpop(REPLIES):
            elapsed, first = time.perf_counter() - started, len(latencies)
            latencies += [elapsed - n / rate for n in range(first, first + _count_answers(text))]
    return latencies


def _send(client: "Redis", requests: Sequence[wire.Request]) -> None:
    pipeline = client.pipeline(transaction=False)
    for request in requests:
        pipeline.xadd(wire.stream(), {wire.FIELD: str(request)})
    pipeline.execute()


def _take_answers(client: "Redis") -> int:
    popped = client.blpop([REPLIES], 1)
    return _count_answers(popped[1]) if popped else 0


def _count_answers(text: Any) -> int:
    """A refusal is less work, so one would flatter the figures."""
    count: int = text.count(b"\n") + 1
    if (text + b"\n").count(b"  \n") != count:
        sys.exit(f"The worker refused a command:\n{text[:500].decode()}")
    return count


def _compared(name: str, rates: list[float], other: str, others: list[float], target: float) -> str:
    ratio = median(rates) / median(others)
    verdict = "meets" if ratio >= target else "MISSES"
    return f"{name} {_rates(rates)} / {other} {_rates(others)} = {ratio:.2f}x, {verdict} {target}x"


def _rates(rates: list[float]) -> str:
    return f"{median(rates):,.0f}/s ({min(rates):,.0f} to {max(rates):,.0f})"


def _percentiles(seconds: list[float]) -> str:
    slow = quantiles(seconds, n=100)[98]
    return f"median {median(seconds) * 1000:.1f} ms, 99th percentile {slow * 1000:.1f} ms"


if __name__ == "__main__":
    main()
