"""What holds for every kind of file."""

import pytest

from core.models import AuditEntry
from novate.loads import KINDS
from tests.banking.payouts.accounts import HOUSE_IBAN
from tests.fixtures import HEADERS, everything_stored

DAY, GOLD = "2016-07-11", "DG-20160727"
TRADE = f"{DAY} 10:00,{GOLD},1,1300,1001,H1,5001"
# Good rows, then a bad one and how it is named.
SAMPLES = {
    "members": (["3002,A,clearing,"], "1002,B,trading,3009", "cleared_by: there is no member"),
    "users": (["U1,A,1001,TU"], "U2,B,1009,TU", "member: there is no member 1009"),
    "accounts": (["1001,X,A,house"], "3001,Y,B,house", "member: 3001 is a clearing member"),
    "products": ([f"DG,{DAY},0.2"], f"DS,{DAY},-1", "trade_fee: '-1': must be zero or more"),
    "instruments": (["DS-20130307-20130705"], "DG-20130231", "instrument: 'DG-20130231' is not"),
    "holidays": (["dubai,2016-07-06"], "london,2016-07-06", "calendar: 'LONDON' is not one of"),
    "hours": ([f"{DAY},07:00,23:30"], "2016-07-12,07:00,24:30", "closes: '24:30' is not a time"),
    "positions": (
        [f"2016-07-08,1001,H1,{GOLD},1", f"2016-07-08,5001,H1,{GOLD},-1"],
        f"2016-07-08,5001,H9,{GOLD},0",
        "account: unknown account",
    ),
    "trades": ([f"A,{TRADE},H1,"], f"B,{TRADE},H9,", "sell_account: unknown account"),
    "quotes": (
        [f"{DAY},{GOLD},1,1,2,1"],
        f"{DAY},DG-20160928,3,1,2,1",
        "bid: the bid, 3, is above",
    ),
    "prices": (
        [f"{DAY},{GOLD},1,test"],
        f"2016-03-25,{GOLD},1,test",
        "date: 2016-03-25 is an exch",
    ),
    "default-fund": ([f"{DAY},3001,5", f"{DAY},,7"], f"{DAY},7001,-5", "amount: -5 is not"),
    "base-prices": ([f"{GOLD},1300"], "DG-20160928,1300.05", "price: 1300.05 is off the tick"),
    "volatilities": ([f"{DAY},DINR-20160727,6.5,"], f"{DAY},{GOLD},9,", "instrument: there are no"),
    "spot": ([f"{DAY} 23:55,EUR,1.1"], f"{DAY} 23:55,GBP,0", "usd_rate: 0 is not a rate"),
    "bank": ([f"{DAY},100.00,W1,A wire"], f"{DAY},1.005,W2,", "amount: 1.005 is not an amount"),
    "bank-accounts": ([f",,{HOUSE_IBAN},,House"], "3001,house,AE00,,A", "iban: AE00 is not an"),
    "rbi": ([f"{DAY},67.1,74.2,88.3"], f"{DAY},67.2,,", "usd: line 2 gives another USD rate"),
    "collateral": ([f"{DAY},3001,house,gold,5"], f"{DAY},3001,house,USD,-5", "amount: -5 is not"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_is_stored_once_and_never_by_a_dry_run_or_with_a_bad_row(house, kind):
    rows, bad_row, problem = SAMPLES[kind]
    header = HEADERS.get(kind, "symbol,effective_from,trade_fee")
    good, bad = (
        house.file(kind, *rows, header=header),
        house.file(kind, *rows, bad_row, header=header),
    )
    house.price("2016-07-08", GOLD, 1300)
    before, earlier = everything_stored(), list(AuditEntry.objects.values_list("pk", flat=True))

    assert f"line {len(rows) + 2}, column {problem}" in house.failure("load", kind, bad)
    assert everything_stored() == before
    foreseen = house.command("load", kind, good, "--dry-run")
    assert everything_stored() == before

    done = house.command("load", kind, good)
    assert foreseen == f"{done.strip()} (dry run: nothing stored)\n"
    entries = AuditEntry.objects.filter(action=f"{kind} loaded", subject=good.name)
    assert entries.exclude(pk__in=earlier).count() == 1
    loaded = everything_stored()
    assert loaded | {"AuditEntry": None} != before | {"AuditEntry": None}

    assert house.command("load", kind, good).startswith(f"{kind}: 0 added, 0 changed")
    assert everything_stored() == loaded


def test_dates_that_read_two_ways_wait_for_the_option_that_settles_them(house):
    path = house.file("prices", f"07/11/2016,{GOLD},1300,test")
    assert "--date-order" in house.failure("load", "prices", path)
    house.command("load", "prices", path, "--date-order", "month-first")
    assert not house.price(DAY, GOLD, 1300).changed_anything


def test_a_missing_file_is_refused_by_name(house):
    assert "absent.csv" in house.failure("load", "trades", house.folder / "absent.csv")
