"""On the book of `tests.web.book`, whose gold settles at 1353.00 and is 32 ounces a lot."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.web.book import DAY, FIRST_DAY, GOLD, RUPEE, settle_two_days
from tests.web.reading import csv_rows, error_beside, rows, text, texts


def losses(client, name, day=DAY):
    results = client.get(f"stress/?day={day}").json()["results"]
    (result,) = [each for each in results if each["scenario"]["name"] == name]
    figures = ("loss_usd", "collateral_usd", "uncovered_usd")
    return result, {
        (member["clearing_member"], pool["category"]): [pool[figure] for figure in figures]
        for member in result["members"]
        for pool in member["categories"]
    }


def test_categories_never_net_and_the_two_largest_meet_the_fund(house, login, api):
    house.load("members", "3002,Test Clearer C,clearing,", "1002,Test Trader D,trading,3002")
    house.load("accounts", "1002,H1,Test H1,house")
    house.trade(f"{DAY} 09:00", GOLD, 1, 1353, buyer="1002/H1", seller="5001/H1", kind="block")
    house.load(
        "collateral",
        f"{FIRST_DAY},3001,house,USD,1000",
        f"{FIRST_DAY},3001,house,guarantee,99000",
        f"{FIRST_DAY},3001,non-segregated,USD,500000",
    )
    settle_two_days(house)
    pages, client = login("RISK"), api("RISK")
    shocks = {"name": "Slump", "prices.DG": "-10%", "prices.DINRGBP": "+2.00", "rates.GBP": "10%"}
    for field, bad in (("prices.DG", "ten"), ("rates.GBP", "0.1"), ("rates.GBP", "-100%")):
        assert error_beside(pages.post("/stress/scenario/", shocks | {field: bad}), field)
    pages.post("/stress/scenario/", shocks)
    pages.post("/stress/fund/", {"amount_usd": "15000", "effective_from": DAY})

    # A lot of gold loses 4,329.60. A lot of rupee gains 80 GBP, at 1.6261 x 1.1.
    # The guarantee counts for 60% of the house's margin of 28,000.
    # Unpaid: fees of 5.20 by 3001 and 0.52 by 3002, and 32.52 + 0.18 by 7001's segregated clients.
    result, pools = losses(client, "Slump")
    assert pools == {
        ("3001", "house"): ["30307.20", "17800.00", "12512.40"],
        ("3001", "non-segregated"): ["4329.60", "500000.00", "0.00"],
        ("3001", "segregated"): ["-715.48", "0.00", "0.00"],
        ("3002", "house"): ["4329.60", "0.00", "4330.12"],
        ("7001", "house"): ["-34636.80", "0.00", "0.00"],
        ("7001", "non-segregated"): ["-3900.31", "0.00", "0.00"],
        ("7001", "segregated"): ["286.19", "0.00", "318.89"],
    }
    assert (result["two_largest_usd"], result["headroom_usd"]) == ("16842.52", "-1842.52")
    assert losses(client, "Slump", FIRST_DAY)[0]["headroom_usd"] is None

    page = pages.get("/stress/?scenario=Slump")
    assert ["Slump", "3001, 3002", "16,842.52", "-1,842.52"] in rows(page, "scenarios")
    assert rows(page, "losses")[0][2] == "7 DG: 30,307.20"
    # 7001 is short nine lots, and 15% is 6,494.40 on each. It owes 712.32 + 465.57 + 32.70,
    # and 3001 owes 0.45 in a category with no collateral.
    assert texts(page, "//*[@id='tiles']//dd")[0] == "59,660.64"
    assert "The fund is too small" in text(page)
    exported = csv_rows(pages.get("/stress/?export=csv"))
    figures = ["4000.00", "4329.60", "0.00", "4330.12", "0.52"]
    assert [DAY, "Slump", "3002", "house", *figures] in exported
    assert 'value="+2.00"' in pages.get("/stress/scenario/?name=Slump").content.decode()
    pages.post("/stress/remove/", {"name": "Metals up 15%"})
    assert "Metals up" not in text(pages.get("/stress/?scenario=Slump")).partition("removed")[2]


def test_a_historical_scenario_takes_each_move_that_is_known(book, login, api):
    pages, client = login("RISK"), api("RISK")
    crude = SimpleUploadedFile("crude.csv", f"date,close\n{FIRST_DAY},18.27\n{DAY},-37.63".encode())
    pages.post("/stress/backtests/DWTI/history/", {"file": crude})
    period = {"name": "That day", "first_day": FIRST_DAY, "last_day": DAY}
    assert client.send("stress/scenarios/historical/", period).json() == {
        "name": "That day",
        "prices": {"DG": "+0.22%", "DINRGBP": "+0.22%", "DWTI": "-55.90"},
        "rates": {"GBP": "+25.08%"},
        "volatilities": {},
    }
    unknown = pages.post("/stress/historical/", period | {"first_day": "1987-10-16"})
    assert "No product has a price" in error_beside(unknown, "first_day")
    wrong = client.send("stress/scenarios/", {"name": "X", "prices": {RUPEE: "-1%"}})
    assert wrong.json()["code"] == "unknown_subject"


def test_a_fall_lowers_a_negative_price_and_hits_lots_that_await_delivery(house, api):
    last, after = "2016-07-27", "2016-07-28"
    house.trade(f"{last} 10:00", GOLD, 1, 1000)
    house.price(last, GOLD, 1000)
    house.trade(f"{after} 10:00", "DWTI-20160819", 1, -10, buyer="1001/S1", seller="5001/S1")
    house.settle(after)
    client = api("RISK")
    client.send("stress/scenarios/", {"name": "Fall", "prices": {"DG": "-10%", "DWTI": "-10%"}})
    _, pools = losses(client, "Fall", after)
    assert (pools["3001", "house"][0], pools["3001", "segregated"][0]) == ("3200.00", "1000.00")
