from datetime import date, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from margin.models import PriceHistory
from tests.fixtures import shared_file
from tests.margin.test_nightly import change
from tests.web.reading import csv_rows, error_beside, find, rows, texts

WTI = "/stress/backtests/DWTI/"


def upload(client, *lines, **fields):
    file = SimpleUploadedFile("history.csv", "\n".join(lines).encode())
    return client.post(f"{WTI}history/", {"file": file, **fields})


def test_the_real_crude_history_has_its_worst_breach_on_20_april_2020(login):
    risk = login("RISK")
    with shared_file("data/eia_wti_futures.xls").open("rb") as file:
        page = risk.post(f"{WTI}history/", {"file": file}, follow=True)
    worst, second = rows(page, "breaches")[:2]
    assert worst[:1] + worst[2:] == [
        *("2020-04-20", "18.27", "-37.63", "-55,900.00", "7,500.00", "48,400.00", "Long", "")
    ]
    assert (second[0], second[-1]) == ("2020-04-21", "May be a roll")
    assert "2020-04-20" in texts(page, "//*[@id='tiles']//dd")
    assert len(find(page, "//circle")) == len(rows(page, "breaches"))


def test_the_real_gold_history_is_read_past_its_empty_days(api):
    path = shared_file("data/gold_futures_daily.csv")
    with path.open("rb") as file:
        answer = api("RISK").post("backtests/DG/history/", {"file": file}).json()
    priced = sum("null" not in line for line in path.read_text().splitlines()[1:])
    assert answer["days"] + answer["left_out"] == priced - 1


def test_the_api_calls_out_an_ignored_column_of_a_history(api):
    content = b"date,settle,currency\n2016-07-11,45,EUR\n2016-07-12,46,EUR\n"
    sent = {"file": SimpleUploadedFile("history.csv", content)}
    (warning,) = api("RISK").post("backtests/DWTI/history/", sent).json()["warnings"]
    assert "the column 'currency' of history.csv is ignored" in warning


def test_settled_prices_are_compared_within_one_contract_at_the_rate_then_held(house, api):
    near, far = "DWTI-20160719", "DWTI-20160819"
    house.trade("2016-07-18 10:00", far, 1, 90)
    house.load(
        "prices",
        *(f"2016-07-18,{near},10.00,test", f"2016-07-19,{near},-2.00,test"),
        *(f"2016-07-{day},{far},{price},test" for day, price in ((19, 90), (20, 83), (21, 89))),
    )
    change("DWTI", "2016-07-20", rate=5000)
    house.settle("2016-07-21")
    client = api("RISK")
    test = client.get("backtests/DWTI/").json()
    assert [(b["day"], b["contract"], b["gain"], b["rate"]) for b in test["breaches"]] == [
        ("2016-07-19", near, "-12000.00", "7500.00"),
        ("2016-07-21", far, "6000.00", "5000.00"),
    ]
    assert (test["days"], test["coverage"], test["meets_target"]) == (3, "33.33", False)
    assert client.get("backtests/DWTI/?rate=12000").json()["coverage"] == "100.00"
    assert client.get("backtests/DWTI/?first_day=2016-07-20").json()["worst_day"] == "2016-07-21"


def test_an_upload_leaves_out_rolls_and_gaps_and_names_its_faults(login, api):
    risk = login("RISK")
    days = [date(2015, 1, 1) + timedelta(days=n) for n in range(101)]
    lines = [f"{day},{60 if n > 49 else 50},A" for n, day in enumerate(days)]
    rest = ["2015-04-12,null,A", "2015-04-13,99,B", "2015-06-01,20,B"]
    for _repeat in range(2):
        upload(risk, "Date,Settle,Contract", *reversed(lines), *rest)
    assert PriceHistory.objects.count() == 1
    test = api("RISK").get("backtests/DWTI/").json()
    figures = ("days", "left_out", "coverage", "meets_target", "rate_needed")
    assert [test[name] for name in figures] == [100, 2, "99.00", True, "0.00"]
    assert csv_rows(risk.get(f"{WTI}?export=csv"))[1][:2] == ["2015-02-20", "A"]
    assert risk.get(f"{WTI}?rate=-1").status_code == 400

    faults = {
        ("date,price", "2015-01-01,1", "2015-01-01,2"): "Line 3, column price: an earlier line",
        ("date,price", "2015-01-01,1", "2015-01-02,soon"): "Line 3, column price: 'soon'",
        ("date,price", "2015-01-01,1"): "two days or more",
        ("date,high,low", "2015-01-01,2,1"): "no column called price",
    }
    for content, cause in faults.items():
        assert cause in error_beside(upload(risk, *content), "file")
    upload(risk, "date,price", "01/02/2015,1", "02/02/2015,2", date_order="day-first")
    assert PriceHistory.objects.latest("id").days == [date(2015, 2, 1), date(2015, 2, 2)]
