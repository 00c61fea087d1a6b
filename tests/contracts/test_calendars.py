from datetime import date, time

import pytest
import xlsxwriter

from contracts.calendars import Calendars
from contracts.days import current_day, scheduled_hours


def test_the_exchange_closes_for_new_year_good_friday_and_christmas(db):
    holidays = Calendars.current().holidays("exchange", 2014)
    assert sorted(holidays) == [date(2014, 1, 1), date(2014, 4, 18), date(2014, 12, 25)]


def test_a_loaded_list_replaces_one_calendar_for_only_the_years_it_covers(house):
    house.load("holidays", "mumbai,2016-03-03")
    house.load("holidays", "Mumbai,2016-03-04")
    calendars = Calendars.current()
    assert list(calendars.holidays("mumbai", 2016)) == [date(2016, 3, 4)]
    assert not calendars.is_open(date(2015, 1, 26), "mumbai")
    assert not calendars.is_open(date(2016, 7, 4), "us")


def test_a_day_with_trades_cannot_become_an_exchange_holiday(house):
    house.trade("2016-07-11 10:00", "DG-20160727", 1, 1300)
    assert "2016-07-11 has trades" in house.refusal("holidays", "exchange,2016-07-11")


def test_the_open_day_moves_when_it_becomes_a_holiday_and_back_when_it_does_not(house):
    house.trade("2016-07-11 10:00", "DG-20160727", 1, 1300)
    house.settle("2016-07-11")
    house.load("holidays", "exchange,2016-07-12")
    assert current_day() == date(2016, 7, 13)
    house.load("holidays", "exchange,2016-12-26")
    assert current_day() == date(2016, 7, 12)


def hours_on(*day):
    return [moment.time() for moment in scheduled_hours(date(*day))]


@pytest.mark.parametrize("hours", ["08:30,23:00", "8:30:00,23:00:00", "8:30 AM,11:00:00 pm"])
def test_hours_apply_from_their_effective_date(house, hours):
    house.load("hours", f"2016-07-12,{hours}")
    assert hours_on(2016, 7, 11) == [time(7), time(23, 55)]
    assert hours_on(2016, 7, 12) == [time(8, 30), time(23)]


def test_hours_may_be_a_workbooks_time_cells(house, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "hours.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Effective from", "Opens", "Closes"])
        sheet.write(1, 0, "2016-07-12")
        sheet.write_row(1, 1, [time(8, 30), time(23, 55)], workbook.add_format({"num_format": 20}))
    house.load_path("hours", tmp_path / "hours.xlsx")
    assert hours_on(2016, 7, 12) == [time(8, 30), time(23, 55)]
