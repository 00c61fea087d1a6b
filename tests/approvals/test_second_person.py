"""The one way to give a service a second person, tried with an entered price."""

from datetime import date

import pytest

from approvals.actions.pending import holding_run, lapsing_with_run
from approvals.models import Request
from contracts.models import EnteredPrice
from tests.approvals.controls import approve, turn_on
from tests.clients import Api
from tests.web.book import GOLD, OPEN_DAY, RUPEE
from tests.web.reading import rows, text

PRICES = "entered-prices/"


@pytest.fixture
def asker(book):
    turn_on()
    return Api(book.user("MARKET"))


def gold(price="1360.00"):
    return {"day": OPEN_DAY, "instrument": GOLD, "price": price, "reason": "Poll"}


def entered():
    prices = EnteredPrice.objects.filter(day=OPEN_DAY, instrument__name=GOLD).order_by("id")
    return [str(each.price) for each in prices]


def test_with_the_control_off_one_person_does_it(book, api):
    response = api("MARKET").send(PRICES, gold())
    assert (response.status_code, response.json()["added"], entered()) == (200, 1, ["1360.00"])


def test_it_waits_for_another_person_and_is_then_done_in_the_askers_name(book, asker):
    response = asker.send(PRICES, gold())
    assert response.json()["summary"] == f"{GOLD} on {OPEN_DAY}: 1,360.00"
    assert approve(response, asker.user).json()["code"] == "own_request"
    assert approve(response, book.user("RISK")).status_code == 403
    assert entered() == []
    for _ in range(2):
        assert approve(response, book.user("CLEARING")).json()["status"] == "approved"
    assert entered() == ["1360.00"]
    assert EnteredPrice.objects.latest("id").entered_by == asker.user.code


def test_a_refusal_comes_at_once(asker):
    response = asker.send(PRICES, gold("1360.03"))
    assert (response.status_code, response.json()["causes"][0]["field"]) == (422, "price")
    assert (Request.objects.count(), entered()) == (0, [])


def test_asking_twice_lodges_once_and_what_changes_nothing_lodges_nothing(book, asker):
    answers = [asker.send(PRICES, gold(), key) for key in (None, "k", "k")]
    assert {(each.status_code, each.json()["id"]) for each in answers} == {
        (202, Request.objects.get().pk)
    }
    approve(answers[0], book.user("MARKET"))
    assert asker.send(PRICES, gold()).json()["unchanged"] == 1


def test_the_page_says_that_it_waits_and_shows_old_beside_new(book, asker, login):
    book.price(OPEN_DAY, GOLD, "1355.00")
    page = login("MARKET").post("/run/price/", gold(), follow=True)
    assert f"Nothing is done yet: {Request.objects.get()} awaits a second person." in text(page)
    assert f"The nightly run of {OPEN_DAY} waits until it is decided." in text(page)
    assert rows(page, "effect")[0] == [
        "Entered price corrected",
        GOLD,
        "price",
        "1355.00",
        "1360.00",
    ]
    assert entered() == ["1355.00"]


def test_it_is_stale_once_what_it_would_replace_has_changed(book, asker):
    response = asker.send(PRICES, gold())
    book.price(OPEN_DAY, GOLD, "1355.00")
    assert approve(response, book.user("MARKET")).json()["code"] == "request_stale"
    outlook = asker.get(f"requests/{response.json()['id']}/").json()["outlook"]
    assert "has changed since" in outlook["obstacles"][0]
    assert entered() == ["1355.00"]


def test_it_is_refused_once_the_asker_is_suspended(book, asker):
    response = asker.send(PRICES, gold())
    type(asker.user).objects.filter(pk=asker.user.pk).update(is_active=False)
    assert approve(response, book.user("MARKET")).json()["code"] == "asker_not_allowed"


def test_a_price_holds_the_run_of_its_day_and_of_no_earlier_one(asker):
    asker.send(PRICES, gold() | {"day": "2016-07-14", "instrument": RUPEE, "price": "114.25"})
    assert not holding_run(date(2016, 7, 13))
    assert list(holding_run(date(2016, 7, 14))) == [Request.objects.get()]
    assert not lapsing_with_run(date(2016, 7, 14))
