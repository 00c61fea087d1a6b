from decimal import Decimal

import pytest
from django.db import connection

from core.refusals import Refusal
from settlement.audit.book import find_differences
from tests.margin.options.by_hand import losses_of, margin_of, rounded
from tests.margin.options.desk import (
    DAY,
    FAR_PUT,
    HELD,
    NEXT_DAY,
    RATE,
    account_id,
    by_hand,
    open_the_day,
    option,
    settle_the_day,
    trade,
)
from tests.margin.test_nightly import change, charged
from tests.options import CALL, volatility
from tests.web.reading import error_beside, find, rows, text


def test_a_stored_figure_opens_to_its_scenarios_whatever_changes_later(house, login, api):
    change("DINR", DAY, spread_benefit=75, extra_margin="2.50", volatility_scan=2)
    trade(house, f"{DAY} 10:00", "DINRM-20161228", 25, "147.30")
    settle_the_day(house)
    change("DINR", NEXT_DAY, volatility_scan=9, short_option_minimum=900)
    options, futures = by_hand()
    assert -5 < 3 + sum(lots * each.delta for each, lots in options.items()) < -4
    terms = {"scan": 2, "benefit": 75, "extra": Decimal("2.50")}
    due = margin_of(options, futures, RATE, credit=2 * RATE, **terms)
    (_, _, stored), (mini, *_) = charged(house, DAY)
    assert (stored, mini) == (str(due), "DINRM")

    answer = api("TRU", "1001").get(f"margin/accounts/{account_id()}/").json()
    parts, losses = answer["products"][0], losses_of(options, futures, RATE, 2)
    assert answer["agrees"]
    assert [Decimal(each["loss"]) for each in parts["scenarios"]] == losses
    assert Decimal(parts["net_option_value"]) == sum(n * o.price * 200 for o, n in options.items())
    assert [
        (each["instrument"], each["lots"], each["losses"]) for each in parts["options"]["series"]
    ] == [
        (name, HELD[name], list(map(str, option(name).losses(RATE, 2)))) for name in (CALL, FAR_PUT)
    ]

    pages = login("TRU", "1001")
    page = pages.get(f"/margin/{DAY}/{account_id()}/")
    *figures, total = (Decimal(cell.replace(",", "")) for cell in rows(page, "parts")[0][3:10])
    assert (rounded(sum(figures) - 2 * figures[2]), rounded(total)) == (due, due)
    assert f"{max(losses):,}" in text(page)
    assert "10 short lots × 20" in text(page)  # noqa: RUF001
    statement = pages.get(f"/statements/1001/{DAY}/")
    (link,) = find(statement, "//*[@id='margin']//footer/a/@href")
    assert f"/margin/{DAY}/{account_id()}/" in find(pages.get(link), "//a/@href")
    assert house.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(
    ("change_", "found"),
    [
        ("losses[11] = losses[11] - 1", ["cents in scenario 11", "DINR: initial margin is"]),
        ("delta = delta + 2", ["the delta of"]),
        ("price_ticks = price_ticks + 1", ["does not rest on its", "DINR: initial margin is"]),
    ],
)
def test_the_audit_has_its_own_model_and_sums(house, change_, found):
    settle_the_day(house)
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(
            f"UPDATE margin_riskarray SET {change_} "
            "WHERE instrument_id = (SELECT id FROM contracts_instrument WHERE name = %s)",
            [CALL],
        )
    differences = "\n".join(find_differences())
    assert [each for each in (*found, "risk arrays") if each not in differences] == []


def test_risk_staff_change_the_scan_and_the_minimum_of_a_future_with_options(house, login, api):
    open_the_day(house)
    pages, client = login("RISK"), api("RISK")
    form = {"effective_from": DAY, "volatility_scan": "101", "short_option_minimum": "25"}
    assert "0 to 100" in error_beside(
        pages.post("/margin/parameters/DINR/", form), "volatility_scan"
    )
    pages.post("/margin/parameters/DINR/", form | {"volatility_scan": "4.5"})
    page = pages.get(f"/margin/parameters/?day={DAY}")
    assert rows(page, "options") == [["DINR", "4.5", "25", "Change"]]
    assert "Short option minimum, USD a lot" in text(page)
    assert "DINRO" not in text(page)
    assert "Volatility scan" not in text(pages.get("/margin/parameters/DG/"))
    for product, code in (("DG", "no_options"), ("DINRO", "is_an_option")):
        sent = {"product": product, "effective_from": DAY, "volatility_scan": "4"}
        assert client.send("margin/changes/", sent).json()["code"] == code
    with pytest.raises(Refusal, match="choose DINR"):
        change("DINRO", DAY, rate=5)


def test_an_option_product_is_not_offered_where_only_futures_apply(house, login, api):
    settle_the_day(house)
    pages, client = login("RISK"), api("RISK")
    for url in ("/margin/credit/", "/stress/backtests/", "/stress/scenario/"):
        assert "DINRM" in text(page := pages.get(url))
        assert "DINRO" not in text(page)
    gone = ("margin/parameters/DINRO", "stress/backtests/DINRO", "stress/backtests/DINRO/history")
    assert {pages.get(f"/{url}/").status_code for url in gone} == {404}
    assert client.get("backtests/DINRO/").status_code == 404
    credit = {"first": "DINRO", "second": "DINRM", "percent": "50", "effective_from": NEXT_DAY}
    assert client.send("margin/credits/", credit).json()["code"] == "is_an_option"
    shock = {"name": "X", "prices": {"DINRO": "-5%"}}
    assert client.send("stress/scenarios/", shock).json()["code"] == "unknown_subject"


def test_an_option_in_euros_is_margined_from_its_opening_day_to_its_expiry(house, api):
    header = "symbol,name,underlying,months,strikes,strikes_each_side"
    house.load("products", "DEURO,Option,DINREUR,1 serial,every 1,1", header=header)
    future, put, eve = "DINREUR-20161228", "DEURO-20161228-141.00-P", "2016-12-27"
    change("DINREUR", eve, rate=100, short_option_minimum=7)
    house.load("spot", f"{eve} 23:55,EUR,1.04567")
    house.price(eve, future, "140.50")
    volatility(house, eve, 8, future)
    house.load("positions", f"{eve},1001,H1,{put},-3", f"{eve},5001,H1,{put},3")
    # A day on it has expired. It pays 20 EUR now, and 120 once the future has lost its rate.
    assert charged(house, eve) == [("DINREUR", "360.00", "376.44")]
    assert house.command("audit").startswith("Audit clean")

    # On its last day it is worth the 20 that it pays.
    (live,) = api("TRU", "1001").get(f"risk/accounts/{account_id()}/").json()["products"]
    assert (live["scan_risk"], live["net_option_value"]) == ("300.00", "-60.00")
    (profile,) = api("TRU", "1001").get(f"risk/accounts/{account_id()}/greeks/").json()["products"]
    assert profile["total"] == {
        "delta": "3.0000",
        "gamma": "0.0000",
        "vega": "0.00",
        "theta": "0.00",
    }
    house.load("spot", "2016-12-28 23:55,EUR,1.04")
    house.price("2016-12-28", future, "140.40")
    house.load("rbi", "2016-12-28,68.2,71.2,83.7")
    house.settle("2016-12-28")
    assert charged(house, "2016-12-28") == []
    assert house.command("audit").startswith("Audit clean")


def test_the_short_option_minimum_is_in_usd_whatever_the_trading_currency(house, api):
    house.load(
        "products", "CNHO,Option,DUSDCNH,every 0.05", header="symbol,name,underlying,strikes"
    )
    future, call, eve = "DUSDCNH-20161229", "CNHO-20161229-7.9000-C", "2016-12-27"
    house.load("spot", f"{eve} 23:55,CNH,0.1437")
    house.price(eve, future, "6.9590")
    volatility(house, eve, 5, future)
    house.load("instruments", call)
    house.load("positions", f"{eve},1001,H1,{call},-3", f"{eve},5001,H1,{call},3")
    # USD 20 is CNH 139.18, and the option is worth its least, a tick of CNH 10.
    assert charged(house, eve) == [("DUSDCNH", "447.54", "64.31")]
    assert house.command("audit").startswith("Audit clean")
    house.load("spot", "2016-12-28 10:00,CNH,0.1440")
    (live,) = api("TRU", "1001").get(f"risk/accounts/{account_id()}/").json()["products"]
    assert live["short_option_minimum"] == "416.67"
