from tests.contracts.samples import NEW_PRODUCT
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE


def test_a_new_product_lists_its_instruments_and_its_terms_are_dated(book, api):
    staff = api("MARKET")
    assert staff.send("products/", NEW_PRODUCT).status_code == 201
    assert staff.send("products/", NEW_PRODUCT).json()["code"] == "product_exists"
    assert [(row["name"], row["near"]) for row in staff.rows("instruments/?product=dtin")] == [
        ("DTIN-20160727", None),
        ("DTIN-20160727-20160829", "DTIN-20160727"),
        ("DTIN-20160829", None),
    ]
    for day, fee in ((OPEN_DAY, "0.40"), ("2016-08-01", "0.45")):
        change = {"effective_from": day, "trade_fee": fee}
        assert staff.send("products/DTIN/terms/", change).json()["changed"] == 1
    product = staff.get("products/DTIN/").json()
    assert (product["tick"], product["terms"]["trade_fee"]) == ("0.50", "0.40")
    assert staff.rows("products/DTIN/terms/?limit=1")[-1]["values"] == {"trade_fee": "0.45"}
    refused = staff.send("products/DG/terms/", {"effective_from": DAY, "trade_fee": "1"}).json()
    assert (refused["code"], refused["causes"][0]["field"]) == ("day_settled", "effective_from")


def test_holidays_prices_and_rates_read_back_as_they_were_written(book, api):
    staff = api("CLEARING")
    staff.send("holidays/", {"calendar": "mumbai", "date": "2016-07-27", "name": "Floods"})
    year = staff.get("holidays/2016/").json()
    assert [each["is_built_in"] for each in year["holidays"] if each["name"] == "Floods"] == [False]
    assert year["warnings"] == [
        {"instrument": RUPEE, "last_trading_day": "2016-07-27", "due": "2016-07-26"}
    ]
    staff.send(f"instruments/{GOLD}/base-price/", {"price": "-1.5"})
    assert staff.get(f"instruments/{GOLD}/").json()["base_price"] == "-1.50"

    for price in ("1355.5", "1356"):
        values = {"day": OPEN_DAY, "instrument": GOLD, "price": price, "reason": "Poll"}
        staff.send("entered-prices/", values)
    entered = staff.rows(f"entered-prices/?instrument={GOLD}")
    assert [(row["price"], row["is_replaced"]) for row in entered] == [
        ("1356.00", False),
        ("1355.50", True),
    ]
    late = f"{OPEN_DAY}T23:58:00"
    staff.send("rates/spot/", {"as_of": late, "currency": "EUR", "usd_rate": "1.1"})
    staff.send("rates/closing-spot/", {"day": OPEN_DAY, "currency": "EUR", "usd_rate": "1.2"})
    latest = staff.rows("rates/spot/?currency=eur")[0]
    assert (latest["as_of"], latest["usd_rate"]) == (f"{late}+04:00", "1.2")
