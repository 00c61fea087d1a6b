"""Stress tests with unpaid money, and waterfalls, on the book of `tests.defaults.fund.book`."""

import csv
from decimal import Decimal

import pytest

from margin.collateral.dues import undo_payment
from margin.collateral.models import Due
from tests.defaults.fund.book import DOWN, UP, gold_falls, pay, stamp
from tests.fixtures import everything_stored
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY
from tests.web.reading import csv_rows, error_beside, rows, text

FIGURES = ("loss_usd", "unpaid_usd", "collateral_usd", "uncovered_usd")


def stressed(client, path, scenario=DOWN):
    (result,) = [r for r in client.get(path).json()["results"] if r["scenario"]["name"] == scenario]
    return {
        (member["clearing_member"], pool["category"]): [Decimal(pool[name]) for name in FIGURES]
        for member in result["members"]
        for pool in member["categories"]
    }


def waterfall(house, *arguments):
    return list(csv.reader(house.command("waterfall", *arguments).splitlines()))


def test_a_member_that_closed_out_and_has_not_paid_is_uncovered_until_it_does(house, api):
    house.trade(f"{FIRST_DAY} 10:00", GOLD, 100, 1000)
    house.trade(f"{DAY} 10:00", GOLD, 100, 990, buyer="5001/H1", seller="1001/H1")
    house.load("collateral", f"{FIRST_DAY},3001,house,USD,2000")
    house.settle(DAY)
    client, pool, then = api("RISK"), ("3001", "house"), f"stress/?day={DAY}"
    owing = [0, 32_104, 2000, 30_104]
    assert stressed(client, then)[pool] == stressed(client, "stress/live/")[pool] == owing

    fees, _ = pay(Due.objects.filter(kind="pay_in", clearing_member__code="3001").order_by("day"))
    assert pool not in stressed(client, "stress/live/")
    house.settle(OPEN_DAY)
    undo_payment(payment=fees, reason="It never came", stamp=stamp())
    assert stressed(client, then)[pool] == owing
    assert pool not in stressed(client, f"stress/?day={OPEN_DAY}")
    house.settle("2016-07-14")
    assert stressed(client, "stress/")[pool] == [0, 52, 2000, 0]


def test_live_tests_take_today_s_trades_at_the_last_price(house, api, login):
    gold_falls(house)
    house.trade(f"{OPEN_DAY} 10:00", GOLD, 10, 980, buyer="50002/S1")
    # 15% of 980.00 is 4,704 a lot. The 100 lots that 3001 carried have lost another 32,000.
    assert stressed(api("RISK"), "stress/live/") == {
        ("3001", "house"): [470_400, 64_052, 0, 534_452],
        ("3001", "segregated"): [47_040, 0, 0, 47_040],
        ("7001", "house"): [-517_440, 52, 0, 0],
    }
    pages = login("AUDITOR")
    assert rows(pages.get("/stress/live/"), "scenarios")[0][:3] == [DOWN, "3001", "581,492.00"]
    exported = csv_rows(pages.get("/stress/live/?export=csv"))
    assert [OPEN_DAY, UP, "7001", "house", "440000.00", "517440.00", "0.00"] in [
        row[:7] for row in exported
    ]


def test_live_tests_hit_lots_that_await_delivery(house, api):
    house.trade("2016-07-27 10:00", GOLD, 1, 1000)
    house.price("2016-07-27", GOLD, 1000)
    house.settle("2016-07-28")
    assert stressed(api("RISK"), "stress/live/")["3001", "house"][0] == 4800


def test_nasdaq_clearing_in_2018_from_a_file_to_the_command(house):
    house.load("members", "3002,Test Clearer C,clearing,")
    house.load("collateral", "2018-09-10,3001,house,USD,40000000")
    paid = {"3001": 2_000_000, "": 7_000_000, "3002": 41_500_000, "7001": 124_500_000}
    house.load("default-fund", *(f"2018-09-10,{code},{usd}" for code, usd in paid.items()))
    before = everything_stored()
    assert waterfall(house, "3001", "--loss", "156000000") == [
        ["layer", "member", "category", "available_usd", "used_usd"],
        ["collateral", "3001", "house", "40000000.00", "40000000.00"],
        ["own_contribution", "3001", "", "2000000.00", "2000000.00"],
        ["house_share", "", "", "7000000.00", "7000000.00"],
        ["fund", "3002", "", "41500000.00", "26750000.00"],
        ["fund", "7001", "", "124500000.00", "80250000.00"],
        ["assessment", "3002", "", "41500000.00", "0.00"],
        ["assessment", "7001", "", "124500000.00", "0.00"],
        ["uncovered", "", "", "0.00", "0.00"],
    ]
    assert everything_stored() == before


def test_a_client_loss_takes_its_own_collateral_and_then_the_house_s(book, api, login):
    held = ("segregated,GBP,100", "house,guarantee,50", "non-segregated,USD,900")
    book.load("collateral", *(f"{OPEN_DAY},3001,{each}" for each in held))
    # 100 GBP at 1.6261, less 5%, is 154.47.
    expected = [
        ["collateral", "3001", "non-segregated", "900.00", "0.00"],
        ["collateral", "3001", "segregated", "154.47", "154.47"],
        ["collateral", "3001", "house", "50.00", "50.00"],
        ["own_contribution", "3001", "", "0.00", "0.00"],
        ["house_share", "", "", "0.00", "0.00"],
        ["uncovered", "", "", "0.00", "95.53"],
    ]
    assert waterfall(book, "3001", "--loss", "300", "--category", "segregated")[1:] == expected
    asked, pages = "stress/waterfall/?clearing_member=3001&category=segregated", login("RISK")
    parts = api("RISK").get(f"{asked}&loss_usd=300").json()["parts"]
    assert [list(part.values()) for part in parts] == expected
    assert csv_rows(pages.get(f"/{asked}&loss_usd=300&export=csv"))[1:] == expected
    assert "zero or more" in error_beside(pages.get(f"/{asked}&loss_usd=-1"), "loss_usd")


def test_the_single_figure_stands_in_until_something_is_paid_in(book, api):
    api("RISK").send("stress/fund/", {"amount_usd": "80", "effective_from": DAY})
    assert waterfall(book, "3001", "--loss", "100")[-2:] == [
        ["fund", "", "", "80.00", "80.00"],
        ["uncovered", "", "", "0.00", "20.00"],
    ]
    book.load("default-fund", f"{OPEN_DAY},,30")
    assert waterfall(book, "3001", "--loss", "100")[-1][-1] == "70.00"
    assert api("RISK").get("stress/live/").json()["default_fund_usd"] == "30.00"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("1001 --loss 5", "1001 is a trading member"),
        ("3999 --loss 5", "no member 3999"),
        ("3001 --loss -5", "zero or more"),
        ("3001 --loss 0.001", "whole cents"),
        ("3001 --loss NaN", "not a loss like"),
        ("3001 --loss 5 --category mine", "'mine' is not one of"),
    ],
)
def test_the_command_names_what_is_wrong(house, arguments, cause):
    assert cause in house.failure("waterfall", *arguments.split())


def test_a_drill_runs_a_scenario_and_the_debts_down_the_waterfall(house, api, login):
    house.load("collateral", f"{FIRST_DAY},3001,house,USD,400000")
    gold_falls(house)
    house.load("default-fund", f"{DAY},3001,10000", f"{DAY},,20000", f"{DAY},7001,50000")
    client, pages = api("RISK"), login("RISK")
    asked = "stress/drill/?clearing_member=3001&scenario="
    pages.get("/stress/drill/")  # The first request records the login.
    before, page = everything_stored(), pages.get(f"/{asked}Metals+down+15%25")
    # It loses 475,200 and owes 32,052.
    used = ["400,000.00", "10,000.00", "20,000.00", "50,000.00", "27,252.00", "0.00"]
    assert [row[-1] for row in rows(page, "waterfall")] == used
    assert "All of it is met" in text(page)
    assert everything_stored() == before
    assert client.get(f"{asked}Metals+down+15%25").json()["loss_usd"] == "507252.00"
    assert client.get(f"{asked}Metals+up+15%25").json()["loss_usd"] == "0.00"
    assert client.get(f"{asked}Nothing").json()["code"] == "unknown_scenario"
