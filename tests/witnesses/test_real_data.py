"""Real days draw no false holds. Each expected figure is counted from the file by plain means."""

import csv
from datetime import date
from decimal import Decimal
from itertools import pairwise
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook

from contracts.models import RbiRate
from contracts.witnesses.judgement import Source, Verdict, Witness, judge_price
from contracts.witnesses.trades import judge_tape
from tests.fixtures import shared_file

GOLD_BAND, CRUDE_BAND = 500, 600


def verdicts_by_day(series, band):
    """At their hardest: the previous settlement is the only witness."""
    return {
        day: judge_price(ticks, [Witness(Source.PREVIOUS, before, "")], band=band).verdict
        for (_, before), (day, ticks) in pairwise(series)
    }


def days_beyond(series, band):
    return [day for (_, before), (day, ticks) in pairwise(series) if abs(ticks - before) > band]


def test_twenty_years_of_gold_hold_no_day():
    rows = csv.DictReader(shared_file("data/gold_futures_daily.csv").read_text().splitlines())
    series = [(r["Date"], round(Decimal(r["Close"]) * 10)) for r in rows if r["Close"] != "null"]
    verdicts = verdicts_by_day(series, GOLD_BAND)
    assert Verdict.IMPOSSIBLE not in verdicts.values()
    assert [day for day, verdict in verdicts.items() if verdict] == days_beyond(series, GOLD_BAND)


def test_of_crude_since_1983_only_the_crash_needs_its_trades():
    workbook = CalamineWorkbook.from_path(shared_file("data/eia_wti_futures.xls"))
    rows = workbook.get_sheet_by_index(1).to_python()
    series = [(day, round(price * 100)) for day, price in rows if isinstance(day, date)]
    verdicts = verdicts_by_day(series, CRUDE_BAND)
    held = [day for day, verdict in verdicts.items() if verdict is Verdict.IMPOSSIBLE]
    assert held == [date(2020, 4, 20), date(2020, 4, 21)]
    assert [day for day, verdict in verdicts.items() if verdict] == days_beyond(series, CRUDE_BAND)


def test_three_days_of_gold_trades_draw_no_warning():
    previous, count = {}, 0
    for day in ("20131007", "20131008", "20131009"):
        with ZipFile(shared_file(f"data/gc_{day}_trade.zip")) as archive:
            for name in archive.namelist():
                rows = csv.reader(archive.read(name).decode().split())
                ticks = np.array([round(float(row[1]) * 10) for row in rows if int(row[2])])
                if len(ticks):
                    month = name.rsplit("_", 1)[1]
                    assert not judge_tape(ticks, previous.get(month), band=GOLD_BAND).verdicts.any()
                    previous[month] = Witness(Source.PREVIOUS, int(ticks[-1]), "")
                    count += len(ticks)
    assert count == 157_390


def test_twenty_five_years_of_rupee_rates_set_none_aside(house):
    notes = []
    for name in ("fbil_2018_2026.csv", "rbi_usd_2001_2015.xls", "rbi_4ccy_2013_2018.csv"):
        notes += house.load_path("rbi", shared_file(f"data/{name}")).notes
    assert RbiRate.objects.in_force().count() == RbiRate.objects.count() == 15_083
    moves = 0
    for currency in ("USD", "EUR", "GBP", "JPY"):
        rates = RbiRate.objects.filter(currency=currency).order_by("day")
        moves += sum(abs(b.rate / a.rate - 1) > Decimal("0.03") for a, b in pairwise(rates))
    assert sum("is unusual" in note for note in notes) == moves
