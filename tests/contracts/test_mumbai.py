"""Mumbai's built-in calendar, homes that had an older one, and years that have no list."""

import io
import re
from datetime import date, datetime, timedelta

import pytest
from django.core.management import call_command

from contracts import calendars, mumbai
from contracts.calendars import Calendars
from contracts.holidays import add_holiday, remove_holiday
from contracts.models import Instrument
from contracts.upgrading import UPGRADE, follow_built_in_calendars
from core import clock
from core.audit_log import Stamp
from tests.fixtures import everything_stored, shared_file
from tests.web.reading import text


def said_by(*args):
    messages = io.StringIO()
    call_command(*args, stdout=io.StringIO(), stderr=messages)
    return messages.getvalue()


def test_the_rupee_expires_by_the_days_on_which_the_rate_came_out(house):
    for name in ("DINR-20190425", "DINR-20210827", "DINR-20241029"):
        month = f"{name[5:9]}-{name[9:11]}"
        assert house.command("expiries", "DINR", month, month) == f"{name}\n"
    assert house.trade("2021-08-27 10:00", "DINR-20210827", 2, "134.90").changed_anything


def test_it_is_open_on_just_the_days_of_the_real_rate_files():
    def days(name, pattern, spelling):
        found = re.findall(pattern, shared_file(f"data/{name}").read_text(errors="replace"))
        return {datetime.strptime(f"{each} +0000", f"{spelling} %z").date() for each in found}

    published = (
        days("rbi_usd_2001_2015.xls", r"\d\d/\d\d/\d{4}", "%d/%m/%Y")
        | days("rbi_4ccy_2013_2018.csv", r"\d+/\d+/\d{4}", "%m/%d/%Y")
        | days("fbil_2018_2026.csv", r"\d\d \w{3} \d{4}", "%d %b %Y")
    )
    first, built_in = min(published), Calendars([])
    every_day = (first + timedelta(n) for n in range((max(published) - first).days + 1))
    opened = {day for day in every_day if built_in.is_open(day, "mumbai")}
    assert opened == {day for day in published if day.weekday() < 5}


def test_after_the_record_a_feast_on_which_banks_work_is_no_holiday():
    assert Calendars([]).is_open(date(2027, 8, 25), "mumbai")  # Janmashtami
    assert not Calendars([]).is_open(date(2027, 1, 26), "mumbai")


@pytest.fixture
def upgrade(monkeypatch):
    """Until it is called, the built-in calendar is the public lists, as it was released."""
    calendars.built_in_holidays.cache_clear()
    monkeypatch.setattr(calendars, "mumbai_holidays", mumbai._public_holidays)

    def run():
        monkeypatch.undo()
        calendars.built_in_holidays.cache_clear()
        return follow_built_in_calendars(Stamp(UPGRADE, clock.now()))

    yield run
    calendars.built_in_holidays.cache_clear()


def test_an_upgrade_moves_only_what_has_not_traded(house, upgrade):
    house.trade("2021-08-25 10:00", "DINREUR-20210826", 2, "114.90")
    house.load("spot", "2021-08-25 23:55,EUR,1.17", "2021-08-26 23:55,EUR,1.17")
    house.settle("2021-08-25")
    listed = house.report("instruments", "2021-08-25")

    notes = upgrade()
    assert "DINR-20210826 had not traded, and is now DINR-20210827." in notes
    assert any(note.startswith("Warning: DINREUR-20210826 keeps its name") for note in notes)
    assert Instrument.objects.filter(name__startswith="DINR-20210827-").exists()
    assert house.report("instruments", "2021-08-25") == listed
    stored = everything_stored()
    upgrade()
    assert everything_stored() == stored

    house.load("rbi", "2021-08-26,74.00,80.00,")
    house.settle("2021-08-26")
    assert house.price_of("2021-08-26", "DINREUR-20210826") == ("125.00", "final")
    assert house.trade("2021-08-27 10:00", "DINR-20210827", 2, "134.90").changed_anything


def test_an_upgrade_mends_a_copied_year_and_leaves_a_loaded_one(house, upgrade):
    stamp = Stamp("test", clock.now())
    add_holiday(calendar="mumbai", day=date(2021, 6, 1), name="Floods", stamp=stamp)
    remove_holiday(calendar="mumbai", day=date(2021, 1, 26), stamp=stamp)
    house.load("holidays", "mumbai,2024-10-31")
    upgrade()
    now = Calendars.current()
    days = [date(2021, 8, 30), date(2021, 1, 26), date(2021, 6, 1), date(2021, 4, 1)]
    assert [now.is_open(day, "mumbai") for day in days] == [True, True, False, False]
    assert list(now.holidays("mumbai", 2024)) == [date(2024, 10, 31)]


def test_staff_are_warned_until_the_years_lists_are_loaded(house, ops, api):
    wanted = "No list of Mumbai holidays is loaded for 2026, so the last trading day of D"
    house.trade(
        "2026-06-17 10:00", house.command("expiries", "DINR", *["2026-06"] * 2)[:-1], 1, 105
    )
    assert wanted in said_by("expiries", "DINR", "2026-06", "2026-06")
    assert wanted in said_by("settle", "2026-06-17")
    for page in ("/", "/calendars/", "/instruments/"):
        assert wanted in text(ops.get(page))
    assert "Mumbai" not in said_by("expiries", "DINR", "2026-02", "2026-02")
    assert not said_by("expiries", "DG", "2026-01", "2026-12")

    house.load("holidays", "mumbai,2026-06-26", "dubai,2026-12-02")
    assert not said_by("expiries", "DINR", "2026-06", "2026-12")
    years = api("CLEARING").get("holidays/2026/").json()["unlisted_years"]
    assert [(each["calendar"], each["year"]) for each in years] == [
        ("seoul", 2026),
        ("dubai", 2027),
        ("mumbai", 2027),
    ]
