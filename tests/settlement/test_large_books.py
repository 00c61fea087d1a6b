import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError

from settlement import holdings
from settlement.schedule import Status, run_status
from tests.witnesses.desk import confirm

MONDAY, TUESDAY, OIL = "2016-07-11", "2016-07-12", "DWTI-20160719"


@pytest.mark.parametrize("rows_at_once", [1, 2, 3, 5, 100])
def test_results_do_not_depend_on_where_a_read_stops(house, monkeypatch, rows_at_once):
    monkeypatch.setattr(holdings, "ROWS_AT_ONCE", rows_at_once)
    house.trade(f"{MONDAY} 10:00", OIL, 4, "45.00")
    house.price(MONDAY, OIL, "45.00")
    house.load(
        "trades",
        house.trade_row(f"{TUESDAY} 10:00", OIL, 1, "45.10"),
        house.trade_row(f"{TUESDAY} 10:01", OIL, 2, "45.10"),
        house.trade_row(f"{TUESDAY} 10:02", OIL, 9, "45.30", buyer="1001/S1", seller="1001/H1"),
    )
    house.price(TUESDAY, OIL, "45.50")
    house.settle(TUESDAY)
    # H1 gains 4 x 0.50 + 3 x 0.40 - 9 x 0.20 a barrel, on 1,000 barrels.
    assert house.report("variation", TUESDAY, "member", "account", "amount_usd") == [
        ("1001", "H1", "1400.00"),
        ("1001", "S1", "1800.00"),
        ("5001", "H1", "-3200.00"),
    ]
    assert house.report("positions", TUESDAY, "quantity") == ["-2", "9", "-7"]


def test_the_largest_trade_settles_to_the_cent(house):
    house.trade(f"{MONDAY} 10:00", OIL, 1_000_000, "-9999999.99")
    house.price(MONDAY, OIL, "9999999.98")
    confirm(MONDAY)
    house.settle(MONDAY)
    assert house.report("variation", MONDAY, "amount_usd", member="1001") == [
        "19999999970000000.00"
    ]


def test_an_amount_too_large_to_store_is_refused_rather_than_wrapped(house):
    rows = [house.trade_row(f"{MONDAY} 10:00", OIL, 1_000_000, "-9999999.99") for _ in range(9)]
    house.load("trades", *rows)
    house.price(MONDAY, OIL, "9999999.98")
    confirm(MONDAY)
    with pytest.raises(CommandError, match="more than 18 digits"):
        house.settle(MONDAY)
    assert run_status() is Status.FAILED
    house.price(MONDAY, OIL, "0")
    confirm(MONDAY)
    assert house.settle(MONDAY) == f"{MONDAY} settled\n"


def test_the_benchmark_runs_and_its_bare_sql_agrees_with_the_run():
    sizes = ["--accounts=200", "--positions=2000", "--trades=2000", "--runs=1"]
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.clearing_day", *sizes],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "audit: no differences" in done.stdout
