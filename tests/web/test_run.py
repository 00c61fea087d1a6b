"""The run's page and its forms. `test_browser` takes a run through a real worker."""

from datetime import time, timedelta

import pytest

from contracts.calendars import Calendars
from contracts.days import open_today
from contracts.models import BusinessDay, EnteredPrice
from core import clock
from core.locks import Lock, holding
from core.models import AuditEntry
from settlement.tasks import settle_day
from tests.fixtures import everything_stored
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import error_beside, find, rows, text, texts

PRICE = {"day": OPEN_DAY, "instrument": GOLD.lower(), "price": "1360.50", "reason": "<b>Poll</b>"}


def missing(client):
    return texts(client.get("/run/"), "//ul[@class='needs']/li[not(@class='doubt')]/span[1]")


def steps(response):
    return find(response, "//ol[@class='steps']/li/@class")


def queued_jobs(redis, settings):
    return redis.llen(f"{settings.NOVATE_REDIS_PREFIX}celery")


def test_a_waiting_run_lists_what_it_lacks_until_that_is_entered(book, ops):
    book.failure("settle", OPEN_DAY)
    before = everything_stored()
    response = ops.get("/run/")
    assert everything_stored() == before
    assert steps(response) == ["done", "waiting", "pending"]
    assert texts(response, "//*[@id='run-status']") == ["Run waiting"]
    assert find(response, "//ul[@class='needs']//a/@href") == [
        f"/run/price/?day={OPEN_DAY}&instrument={GOLD}",
        f"/run/price/?day={OPEN_DAY}&instrument={RUPEE}",
        f"/run/spot/?day={OPEN_DAY}&currency=GBP",
    ]

    ops.post("/run/price/", PRICE)
    ops.post("/run/spot/", {"day": OPEN_DAY, "currency": "gbp", "usd_rate": "1.31"})
    assert [line.split()[0] for line in missing(ops)] == [RUPEE]
    assert [GOLD, "1,360.50", "<b>Poll</b>", ops.user.code] in [
        row[:4] for row in rows(ops.get("/run/"), "main")
    ]


def test_an_entered_spot_rate_corrects_one_stamped_after_the_close(book, ops):
    book.load("prices", f"{OPEN_DAY},{GOLD},1353,Poll", f"{OPEN_DAY},{RUPEE},114,Poll")
    book.load("spot", f"{OPEN_DAY} 23:58,GBP,13")
    ops.post("/run/spot/", {"day": OPEN_DAY, "currency": "GBP", "usd_rate": "1.32"})
    book.settle(OPEN_DAY)
    assert set(book.report("variation", OPEN_DAY, "usd_rate", instrument=RUPEE)) == {"1.32"}


def test_a_price_sent_twice_is_stored_once(book, ops):
    assert [ops.post("/run/price/", PRICE).url for _ in range(2)] == ["/run/", "/run/"]
    stored = EnteredPrice.objects.get(day=OPEN_DAY)
    assert (stored.price_ticks, stored.entered_by) == (13605, ops.user.code)


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("price", "1360.55", "off the tick"),
        ("price", "1,360.50", "with no commas"),
        ("price", "NaN", "Write a number"),
        ("price", "1e999999", "no more than 24 digits"),
        ("instrument", "gold", "not an instrument name"),
        ("reason", " ", "required"),
        ("day", DAY, "is a settled day"),
        ("day", "2016-07-16", "Saturday"),
        ("day", "0001-01-01", "1990"),
    ],
)
def test_a_bad_price_names_its_cause_and_keeps_what_was_typed(book, ops, field, typed, cause):
    fields = PRICE | {field: typed}
    response = ops.post("/run/price/", fields)
    assert (response.status_code, cause in error_beside(response, field)) == (400, True)
    assert {name: find(response, f"//input[@name='{name}']/@value")[0] for name in fields} == fields
    assert EnteredPrice.objects.count() == 1


def test_an_rbi_rate_can_be_entered_or_recorded_as_unpublished(house, ops):
    eve, day = "2016-07-26", "2016-07-27"
    house.trade(f"{day} 10:00", "DINR-20160727", 1, "148.00")
    assert missing(ops) == [f"No RBI USD rate is loaded for {day}."]
    ops.post("/run/no-rbi/", {"day": day, "reason": "Bank strike"})
    assert missing(ops) == [f"No RBI USD rate is loaded for {eve}."]
    refused = ops.post("/run/rbi/", {"day": eve, "currency": "USD", "inr_rate": "0"})
    assert "not a rate above 0" in error_beside(refused, "inr_rate")
    ops.post("/run/rbi/", {"day": eve, "currency": "USD", "inr_rate": "80"})
    assert missing(ops) == []
    house.settle(day)
    assert f"10000 / 80.0000 (RBI USD of {eve})" in text(ops.get(f"/prices/{day}/DINR-20160727/"))


def test_starting_a_settled_day_again_does_not_settle_the_next(book, ops, redis, settings):
    response = ops.post("/run/start/", {"day": DAY}, follow=True)
    assert f"{DAY} is settled already" in text(response)
    assert queued_jobs(redis, settings) == 0
    response = ops.post("/run/start/", {"day": OPEN_DAY}, follow=True)
    assert queued_jobs(redis, settings) == 1
    assert "No worker answers" in text(response)


def test_an_open_day_has_to_be_closed_early_with_a_reason(house, ops, redis, settings):
    day = Calendars.current().next_business_day(clock.dubai_date(clock.now()) + timedelta(days=1))
    open_today(now=clock.dubai_moment(day, time.min))
    assert "has not closed yet" in text(ops.post("/run/start/", {"day": day}))
    assert queued_jobs(redis, settings) == 0
    assert "required" in error_beside(ops.post("/run/close/", {"day": day}), "reason")
    assert BusinessDay.objects.get(date=day).closed_at is None

    for _ in range(2):
        response = ops.post("/run/close/", {"day": day, "reason": "Power cut"}, follow=True)
    assert "Start the run" in text(response)
    assert AuditEntry.objects.get(action="day closed early").after["reason"] == "Power cut"


def test_the_page_is_sent_again_only_when_the_run_has_moved_on(book, ops):
    (address,) = find(ops.get("/run/"), "//*[@hx-trigger='every 2s']/@hx-get")
    assert ops.get(address, headers={"HX-Request": "true"}).status_code == 204
    with holding(Lock.RUN):
        running = ops.get(address, headers={"HX-Request": "true"})
    assert "The run is under way" in text(running)
    assert not find(running, "//main//button")


def test_what_is_missing_is_looked_at_again_until_it_is_there(book, ops):
    polling = "//*[@id='missing']//@hx-get"
    (address,) = find(ops.get("/run/"), polling)
    book.load("prices", f"{OPEN_DAY},{GOLD},1353,Poll", f"{OPEN_DAY},{RUPEE},114,Poll")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.62")
    again = ops.get(address, headers={"HX-Request": "true"})
    assert "Nothing is missing" in text(again)
    assert not find(again, polling)


def test_an_earlier_run_keeps_all_its_attempts(book, ops):
    book.failure("settle", OPEN_DAY)
    book.load("prices", f"{OPEN_DAY},{GOLD},1353,Poll", f"{OPEN_DAY},{RUPEE},114,Poll")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    settle_day(OPEN_DAY, "OPS")
    latest = rows(ops.get("/runs/"))[0]
    assert [latest[0], *latest[3:]] == [OPEN_DAY, "OPS", "2", "2016-07-14"]
    response = ops.get(f"/runs/{OPEN_DAY}/")
    assert steps(response) == ["done", "done", "done"]
    assert "No GBP spot rate" in text(response)
