"""Published rates, prices and trades. They lie beside the checkout, or these tests are skipped."""

import csv
import re
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from contracts.models import RbiRate
from tests.fixtures import shared_file

# By COMEX delivery month, the gold instrument that expires in the month before.
GOLD_MONTHS = {
    "201312": "DG-20131127",
    "201402": "DG-20140129",
    "201404": "DG-20140327",
    "201406": "DG-20140528",
    "201412": "DG-20141126",
    "201506": "DG-20150527",
}
ACCOUNTS = ("1001/H1", "1001/S1", "50002/N1", "5001/H1", "5001/H2", "5001/S1", "5001/N1")
DAY, CLOSE = "2013-10-08", datetime(2013, 10, 8, 19, 55, tzinfo=UTC)


def stored_rate(day, currency):
    return RbiRate.objects.get(day=day, currency=currency).inr_rate


def test_the_html_export_loads_untouched(house):
    path = shared_file("data/rbi_usd_2001_2015.xls")
    days = re.findall(r"<td>(\d\d/\d\d/\d{4})</td>", path.read_text())
    house.load_path("rbi", path)
    assert RbiRate.objects.count() == len(days) == 3634
    assert stored_rate("2015-12-09", "USD") == Decimal("66.75")


def test_the_month_first_export_loads_untouched(house):
    path = shared_file("data/rbi_4ccy_2013_2018.csv")
    house.load_path("rbi", path)
    assert RbiRate.objects.count() == 4 * len(path.read_text().splitlines()[1:]) == 4500
    assert stored_rate("2013-11-06", "JPY") == Decimal("0.6281")


def test_the_fbil_export_loads_untouched(house):
    path = shared_file("data/fbil_2018_2026.csv")
    house.load_path("rbi", path)
    assert RbiRate.objects.count() == path.read_text().count(",INR") == 7464
    assert stored_rate("2026-03-30", "USD") == Decimal("94.6543")


def test_the_three_overlapping_exports_load_into_one_home(house):
    for name in ("rbi_usd_2001_2015.xls", "rbi_4ccy_2013_2018.csv", "fbil_2018_2026.csv"):
        outcome = house.load_path("rbi", shared_file(f"data/{name}"))
        assert outcome.counts["added"]
        assert not outcome.counts["changed"]


def test_the_first_quanto_settles_on_the_real_crude_price_and_rate(house):
    workbook = CalamineWorkbook.from_path(shared_file("data/eia_wti_futures.xls"))
    crude = dict(workbook.get_sheet_by_index(1).to_python())[date(2016, 7, 19)]
    house.load_path("rbi", shared_file("data/rbi_4ccy_2013_2018.csv"))
    house.price("2016-07-19", "DWTI-20160719", crude)
    house.trade("2016-07-19 10:00", "DICO-20160719", 1, 3000)
    house.settle("2016-07-19")
    assert house.price_of("2016-07-19", "DICO-20160719") == ("2998", "final")


def test_the_first_rupee_euro_contract_settles_on_the_real_rate_and_holidays(house):
    house.load_path("holidays", shared_file("data/mumbai_holidays_2013_2016.csv"))
    house.load_path("rbi", shared_file("data/rbi_4ccy_2013_2018.csv"))
    house.trade("2014-11-26 10:00", "DINREUR-20141126", 1, "129.00")
    house.settle("2014-11-26")
    assert house.price_of("2014-11-26", "DINREUR-20141126") == ("129.51", "final")
    # 20.40 EUR at 77.2147 / 61.8658, which is 1.2481.
    assert house.report("variation", "2014-11-26", "amount_usd") == ["25.46", "-25.46"]


def gold_trades():
    """Time, instrument, lots and price of what traded in Dubai's hours, in the files' order."""
    midnight = datetime(2013, 10, 8, tzinfo=UTC)
    with ZipFile(shared_file("data/gc_20131008_trade.zip")) as archive:
        for month, instrument in GOLD_MONTHS.items():
            lines = archive.read(f"20131008_gc_tick_trade_{month}.csv").decode().split()
            for milliseconds, price, lots, *_ in csv.reader(lines):
                at = midnight + timedelta(milliseconds=int(milliseconds))
                if int(lots) and midnight + timedelta(hours=3) <= at <= CLOSE:
                    yield at, instrument, int(lots), Decimal(price)


def settlement_price(trades):
    last_five = sorted(trades, key=lambda trade: trade[0])[-5:]
    age = CLOSE - last_five[0][0]
    if len(last_five) == 5 and age <= timedelta(minutes=10):
        trades, method = last_five, "vwap_5m" if age <= timedelta(minutes=5) else "vwap_10m"
    else:
        method = "vwap_day"
    average = sum(lots * price for *_, lots, price in trades) / sum(trade[2] for trade in trades)
    return average.quantize(Decimal("0.1"), ROUND_HALF_UP), method


def test_a_real_day_of_gold_settles_as_a_plain_calculation_says(house):
    trades = list(gold_trades())
    prices = {n: settlement_price([t for t in trades if t[1] == n]) for n in GOLD_MONTHS.values()}
    rows, variation = [], Counter()
    for number, (at, instrument, lots, price) in enumerate(trades):
        buyer, seller = ACCOUNTS[number % 7], ACCOUNTS[(number + 1 + number % 5) % 7]
        rows.append(house.trade_row(at.isoformat(), instrument, lots, price, buyer, seller))
        gain = (prices[instrument][0] - price) * lots * 32
        variation[buyer, instrument] += gain
        variation[seller, instrument] -= gain
    house.load("instruments", "DG-20141126", "DG-20150527")
    assert house.load("trades", *rows).counts["added"] == len(trades) > 40_000
    house.settle(DAY)

    for instrument, (price, method) in prices.items():
        assert house.price_of(DAY, instrument) == (f"{price:.2f}", method)
    posted = house.report("variation", DAY, "member", "account", "instrument", "amount_usd")
    assert {(f"{m}/{a}", name): Decimal(usd) for m, a, name, usd in posted} == dict(variation)
    assert house.command("audit").startswith("Audit clean")
