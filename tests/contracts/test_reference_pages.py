from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import csv_rows, error_beside, find, rows, text, texts


def test_a_new_holiday_warns_of_a_traded_instrument_until_it_is_moved(book, ops):
    before = csv_rows(ops.get("/calendars/?calendar=mumbai&export=csv"))
    holiday = {"calendar": "mumbai", "date": "2016-07-27", "name": "Floods"}
    added = ops.post("/calendars/add/", holiday, follow=True)
    assert "DINR-20160727 had not traded, and is now DINR-20160726" in text(added)
    assert texts(added, "//*[@id='warnings']//li//span/a") == [RUPEE]
    after = csv_rows(ops.get("/calendars/?calendar=mumbai&export=csv"))
    assert sorted(after) == sorted([*before, list(holiday.values())])

    (link,) = find(added, "//a[.='Move last day']/@href")
    assert find(ops.get(link), "//*[@name='last_trading_day']/@value") == ["2016-07-26"]
    assert "Saturday" in error_beside(
        ops.post(link, {"last_trading_day": "2016-07-23"}), "last_trading_day"
    )
    moved = ops.post(link, {"last_trading_day": "2016-07-26"}, follow=True)
    assert "2016-07-27 2016-07-26" in rows(moved, "history")[0][3]
    assert not find(ops.get("/calendars/"), "//*[@id='warnings']")

    removed = ops.post("/calendars/remove/", holiday, follow=True)
    assert "DINR-20160726 had not traded, and is now DINR-20160727" in text(removed)
    assert csv_rows(ops.get("/calendars/?calendar=mumbai&export=csv")) == before


def test_holidays_are_sorted_and_paged(book, ops):
    days = [f"2017-{month:02}-{day:02}" for month in range(1, 5) for day in range(1, 14)]
    book.load("holidays", *(f"us,{day}" for day in days))
    latest_first = "/calendars/?calendar=us&year=2017&sort=-date"
    pages = [rows(ops.get(f"{latest_first}&page={number}")) for number in (1, 2)]
    assert [len(page) for page in pages] == [50, 2]
    assert [row[1] for page in pages for row in page] == days[::-1]
    assert pages[1][1][:3] == ["US", "2017-01-01", "Sunday"]


def test_the_exchanges_settled_days_and_last_holiday_stay(book, ops):
    def refusal(step, day):
        values = {"calendar": "exchange", "date": day, "name": "Test"}
        return error_beside(ops.post(f"/calendars/{step}/", values), "date")

    assert "has trades or is settled" in refusal("add", DAY)
    assert "is a settled day" in refusal("remove", "2016-03-25")
    book.load("holidays", "exchange,2017-01-02")
    assert "would get the built-in ones back" in refusal("remove", "2017-01-02")
    assert "Year: Ensure" in text(ops.get("/calendars/?year=20"))


def test_staff_list_and_price_an_instrument(book, ops):
    name = "DG-20190126"
    listed = ops.post("/instruments/new/", {"instrument": name.lower()}, follow=True)
    assert f"is a Saturday, not a business day, so {name} ends on 2019-01-25" in text(listed)
    url = f"/instruments/{name}/base-price/"
    assert "off the tick" in error_beside(ops.post(url, {"price": "1400.05"}), "price")
    ops.post(url, {"price": "1400"})
    page = ops.post(url, {"price": "1410.5"}, follow=True)
    assert [row[2:] for row in rows(page, "history")] == [
        ["Base price corrected", "price 1400.00 1410.50"],
        ["Base price set", "price 1400.00"],
        ["Instrument listed", ""],
    ]
    assert rows(ops.get("/instruments/?search=2019"))[0][2:] == [
        *("Outright", "By name", "2019-01-25", "\N{EN DASH}", "1,410.50")
    ]
    taken = ops.post("/instruments/new/", {"instrument": "DG-20160726"})
    assert f"cannot replace {GOLD}" in error_beside(taken, "instrument")


def test_rates_and_hours_show_their_corrections(book, ops):
    for rate in ("1.31", "1.32"):
        values = {"day": OPEN_DAY, "currency": "gbp", "usd_rate": rate}
        assert ops.post("/run/spot/?back=list", values).url == "/rates/"
    assert [row[:4] for row in rows(ops.get(f"/rates/?since={OPEN_DAY}"))] == [
        [f"{OPEN_DAY} 23:55:00", "GBP", "1.3200", "Stands"],
        [f"{OPEN_DAY} 23:55:00", "GBP", "1.3100", "Replaced"],
    ]
    hours = {"effective_from": DAY, "opens": "08:00", "closes": "22:00"}
    refused = ops.post("/calendars/hours/change/", hours)
    assert "has closed" in error_beside(refused, "effective_from")
    changed = ops.post(
        "/calendars/hours/change/", hours | {"effective_from": OPEN_DAY}, follow=True
    )
    assert [row[:3] for row in rows(changed)] == [
        [OPEN_DAY, "08:00:00", "22:00:00"],
        ["The start", "07:00:00", "23:55:00"],
    ]
