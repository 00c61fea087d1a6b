from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Posting
from clearing.models import Movement
from tests.options import CALL, EXPIRY, FUTURE, PUT, volatility
from tests.settlement.exercise.book import EVE, expire_at, settle_the_eve

HOLDING = ("member", "account", "instrument")


def test_the_buyer_pays_the_whole_premium_and_no_variation_margin(house):
    settle_the_eve(house)
    assert house.report("premiums", EVE, *HOLDING, "amount_usd") == [
        ("1001", "H1", CALL, "-550.00"),
        ("1001", "H1", PUT, "160.00"),
        ("50002", "N1", CALL, "100.00"),
        ("50002", "S1", PUT, "-160.00"),
        ("5001", "H1", CALL, "300.00"),
        ("5001", "S1", CALL, "150.00"),
    ]
    assert set(house.report("variation", EVE, "instrument")) == {FUTURE}
    cash = ("variation_usd", "premium_usd", "fees_usd", "net_usd")
    # 15 lots at 0.52 in fees, with the one future.
    assert house.report("obligations", EVE, *cash, clearing_member="3001", category="house") == [
        ("0.00", "-390.00", "7.80", "-397.80")
    ]
    assert list(house.report("obligations", EVE)[0])[-1] == "premium_usd"
    posted = Posting.objects.get(entry__kind="premium", account__code="3001 house")
    assert posted.amount_usd == Decimal("-390.00")
    assert house.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(
    ("final", "paid"),
    [
        # 50 ticks in the calls, 25 in the puts, or nothing in either.
        ("147.56", {"1001/H1": 1000, "50002/N1": -200, "5001/H1": -500, "5001/S1": -300}),
        ("146.81", {"1001/H1": -200, "50002/S1": 200}),
        ("147.06", {}),
    ],
)
def test_what_ends_in_the_money_becomes_a_future_at_the_strike(house, final, paid):
    settle_the_eve(house)
    expire_at(house, final)
    rows = house.report("variation", EXPIRY, *HOLDING, "amount_usd")
    assert {f"{m}/{a}": Decimal(usd) for m, a, _, usd in rows if a != "H2"} == paid
    assert {name for _, _, name, _ in rows} == {FUTURE}
    assert house.report("premiums", EXPIRY) == house.report("positions", EXPIRY) == []
    assert house.report("fees", EXPIRY) == []
    assert house.command("audit").startswith("Audit clean")


def test_an_option_bought_on_its_last_day_pays_premium_and_is_exercised(house):
    house.trade(f"{EXPIRY} 10:00", CALL, 2, "0.40")
    expire_at(house, "147.56")
    cash = house.report("obligations", EXPIRY, "variation_usd", "premium_usd")
    assert cash == [("200.00", "-160.00"), ("-200.00", "160.00")]
    assert house.command("audit").startswith("Audit clean")


def test_a_book_opens_with_options_that_owe_no_premium(house):
    house.price(EVE, FUTURE, "147.10")
    volatility(house, EVE, 8)
    house.load("positions", f"{EVE},1001,H1,{PUT},3", f"{EVE},5001,H1,{PUT},-3")
    assert set(Movement.objects.filter(day=date(2016, 12, 27)).values_list("price_ticks")) == {(0,)}
    assert house.report("premiums", EVE) == []
    expire_at(house, "146.06")
    cash = house.report("obligations", EXPIRY, "variation_usd", "premium_usd")
    assert cash == [("600.00", "0.00"), ("-600.00", "0.00")]
    assert house.command("audit").startswith("Audit clean")
