"""The same warning by every way in, and withdrawing and confirming on pages and in the API."""

import pytest

from contracts.models import BasePrice, ClosingQuote, EnteredPrice, RbiRate, SpotRate, Withdrawal
from tests.approvals.controls import approve, turn_on
from tests.web.reading import error_beside, find, rows, text, texts
from tests.witnesses.desk import BEFORE, DAY, GOLD, holding

PRICE = {"day": DAY, "instrument": GOLD, "price": "242.20", "reason": "<b>Poll</b>"}
SPOT = {"day": DAY, "currency": "GBP", "usd_rate": "13.0"}
RBI = {"day": DAY, "currency": "USD", "inr_rate": "6.7"}
BASE = f"instruments/{GOLD}/base-price/"


def tones(response):
    return set(" ".join(find(response, "//p[@role='status']/@class")).split())


@pytest.mark.parametrize(
    ("page", "route", "body", "witness"),
    [
        ("/run/price/", "entered-prices/", PRICE, "the previous settlement (2,422.00)"),
        ("/run/spot/", "rates/closing-spot/", SPOT, f"(1.3000 of {BEFORE} 23:55)"),
        ("/rates/now/", "rates/spot/", SPOT, f"(1.3000 of {BEFORE} 23:55)"),
        ("/run/rbi/", "rates/rbi/", RBI, f"(67.0000 of {BEFORE})"),
        (f"/{BASE}", BASE, {"price": "242.20"}, "the previous settlement (2,422.00)"),
    ],
)
def test_a_page_and_the_api_name_the_witness(desk, ops, api, page, route, body, witness):
    desk.load("rbi", f"{BEFORE},67,,")
    for _ in range(2):  # As after a double click.
        response = ops.post(page, body | {"attempt": "1"}, follow=True)
        assert witness in text(response)
        assert "warning" in tones(response)
        assert "good" not in tones(response)
    (note,) = api("CLEARING").send(route, body).json()["notes"]
    assert "is impossible" in note
    assert witness in note


def test_a_right_price_is_a_plain_success(desk, ops):
    assert "good" in tones(ops.post("/run/price/", PRICE | {"price": "2422"}, follow=True))


def test_the_check_of_an_upload_warns_and_stores_nothing(desk, ops):
    with desk.file("spot", f"{DAY} 23:55,GBP,13.0").open("rb") as file:
        response = ops.post("/uploads/spot/", {"file": file}, follow=True)
    assert "Warning on line 2: The GBP spot rate" in text(response)
    assert SpotRate.objects.count() == 1


def test_a_price_is_withdrawn_from_its_list(desk, ops):
    ops.post("/run/price/", PRICE | {"price": "2423"})
    ops.post("/run/price/", PRICE)

    def statuses():
        return [row[4] for row in rows(ops.get(f"/rates/prices/?since={DAY}"))]

    assert statuses() == ["Impossible", "Replaced"]
    url = find(ops.get("/rates/prices/"), "//tbody//a/@href")[0]
    assert f"{url}withdraw/" in find(ops.get(url), "//a/@href")
    assert error_beside(ops.post(f"{url}withdraw/", {"reason": " "}), "reason")
    ops.post(f"{url}withdraw/", {"reason": "<i>Slip</i>"})
    assert statuses() == ["Withdrawn", "Stands"]
    facts = texts(ops.get(url), "//dl[@id='figure']/dd")
    assert facts[-1].startswith(f"<i>Slip</i> {ops.user.code}")
    assert "withdrawn or replaced" in text(ops.post(f"{url}confirm/", {"reason": "Right"}))


@pytest.mark.parametrize(
    ("kind", "row", "listed", "model"),
    [
        ("prices", f"{DAY},{GOLD},242.20,Poll", "entered-prices/", EnteredPrice),
        ("quotes", f"{DAY},{GOLD},242,1,243,1", "closing-quotes/", ClosingQuote),
        ("base-prices", f"{GOLD},242.20", "base-prices/", BasePrice),
        ("spot", f"{DAY} 23:55,GBP,13", "rates/spot/", SpotRate),
        ("rbi", f"{DAY},6.7,,", "rates/rbi/", RbiRate),
    ],
)
def test_any_figure_is_confirmed_and_withdrawn_through_the_api(desk, api, kind, row, listed, model):
    desk.load("rbi", f"{BEFORE},67,,")
    desk.load(kind, row)
    staff = api("CLEARING")
    number = staff.rows(listed)[0]["id"]
    url = f"figures/{model.KIND}/{number}/"
    assert staff.get(url).json()["status"] == "impossible"
    assert [staff.send(f"{url}confirm/", {"reason": "So"}).json()["changed"] for _ in "12"] == [
        1,
        0,
    ]
    shown = staff.get(url).json()
    assert (shown["status"], shown["confirmation"]["reason"]) == ("confirmed", "So")
    assert model.objects.in_force().filter(pk=number).exists()
    assert [staff.send(f"{url}withdraw/", {"reason": "No"}).json()["changed"] for _ in "12"] == [
        1,
        0,
    ]
    assert staff.rows(listed)[0]["is_withdrawn"]
    assert not model.objects.in_force().filter(pk=number).exists()


def test_what_cannot_be_withdrawn_or_confirmed_is_refused_with_its_cause(desk, api):
    staff, url = api("CLEARING"), f"figures/spot/{SpotRate.objects.get().pk}/"
    assert staff.send(f"{url}withdraw/", {"reason": "No"}).json()["code"] == "day_settled"
    assert staff.send(f"{url}confirm/", {"reason": "So"}).json()["code"] == "nothing_to_confirm"
    for unknown in ("trade/1/", "spot/0/", f"spot/{10**30}/"):
        assert staff.send(f"figures/{unknown}withdraw/", {"reason": "No"}).status_code == 404


def test_each_takes_a_second_person_while_that_control_is_on(desk, api):
    desk.price(DAY, GOLD, "242.20")
    turn_on()
    staff, url = api("CLEARING"), f"figures/price/{EnteredPrice.objects.latest('id').pk}/"
    asked = staff.send(f"{url}confirm/", {"reason": "So"})
    assert holding() == [(GOLD, "242.20")]
    approve(asked, desk.user("CLEARING"))
    assert holding() == []
    asked = staff.send(f"{url}withdraw/", {"reason": "No"})
    assert not Withdrawal.objects.exists()
    approve(asked, desk.user("CLEARING"))
    assert Withdrawal.objects.get().entered_by == staff.user.code
