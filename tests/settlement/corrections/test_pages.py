"""Sterling's first price in `book` goes from 114.00 to 114.10, after the second day has settled.

50002/S1 holds 5 lots, at 0.40 GBP a tick. The first day gains 20 GBP, at 1.3: 26.00 USD.
The second has 30 GBP for 50, at 1.6261: 48.78 USD for 81.30, which is 32.52 less.
"""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from core.models import AuditEntry
from settlement.corrections.models import Adjustment
from tests.settlement.corrections.correcting import correct
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE, STATEMENT, settle_two_days
from tests.web.reading import csv_rows, find, pdf_pages, rows, sheets, text

NEW_STATEMENT = f"/statements/3001/{OPEN_DAY}/"
ASKED = {"day": FIRST_DAY, "instrument": RUPEE, "price": "114.10"}


def settle_open_day(house):
    house.load("prices", f"{OPEN_DAY},{RUPEE},114.25,test", f"{OPEN_DAY},{GOLD},1353,test")
    house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    house.settle(OPEN_DAY)


@pytest.fixture
def member(login):
    return login("CRU", "3001")


def test_the_old_statement_stays_and_the_next_has_the_difference_in_each_format(book, member):
    def issued():
        return csv_rows(member.get(f"{STATEMENT}csv/")), rows(member.get(STATEMENT), "page")

    before = issued()
    correct(book, FIRST_DAY, RUPEE, "114.10")
    settle_open_day(book)
    assert issued() == before

    page = member.get(NEW_STATEMENT)
    assert rows(page, "obligations")[-1][:5] == ["Segregated", "0.00", "0.00", "-6.52", "-6.52"]
    assert [row[-4:] for row in rows(page, "adjustments")] == [
        [FIRST_DAY, "20.00", "GBP", "26.00"],
        [DAY, "-20.00", "GBP", "-32.52"],
    ]
    workings = member.get(find(page, "//*[@id='adjustments']//a/@href")[-1])
    assert [figure for _, figure in rows(workings, "workings")] == [
        *("5 lots", "-10 ticks", "0.40 GBP", "-20.00 GBP", "50.00 GBP", "30.00 GBP"),
        *("48.783 USD", "48.78 USD", "81.30 USD", "-32.52 USD"),
    ]
    header, *lines = csv_rows(member.get(f"{NEW_STATEMENT}csv/"))
    net = [line[header.index("net_usd")] for line in lines if line[0] == "adjustment"]
    assert net == ["26.00", "-32.52"]
    header, *lines = sheets(member.get(f"{NEW_STATEMENT}xlsx/"))["Adjustments"]
    assert [line[header.index("amount")] for line in lines] == [20, -20]
    pdf = " ".join(pdf_pages(member.get(f"{NEW_STATEMENT}pdf/")))
    assert f"{RUPEE} {DAY} -20.00 GBP 1.6261 -32.52" in pdf
    assert "corrected from 114.00 to 114.10" in pdf
    assert "114.10" in rows(member.get(f"/prices/?day={FIRST_DAY}&instrument={RUPEE}"))[0]
    assert "is corrected from 114.00 to 114.10" in text(member.get("/notifications/"))
    assert "Mistyped" not in text(workings) + text(member.get("/adjustments/prices/"))


def test_the_api_previews_asks_and_explains(book, api):
    asker, approver, trader = api("MARKET"), api("CLEARING"), api("TRU", "50002")
    effect = asker.send("price-corrections/preview/", ASKED).json()["effect"]
    assert [row["amount_usd"] for row in effect if row["clearing_member"] == "3001"] == [
        "26.00",
        "-32.52",
    ]
    request = asker.send("price-corrections/", ASKED | {"reason": "Mistyped"}).json()
    assert not Adjustment.objects.exists()
    assert approver.send(f"requests/{request['id']}/approve/").status_code == 200
    assert AuditEntry.objects.get(action="price corrected").actor == approver.user.code
    settle_open_day(book)

    second, first = trader.rows("adjustments/")
    assert (first["amount"], first["usd_rate"], first["posted_on"]) == ("20.00", "1.3", OPEN_DAY)
    assert trader.get(f"adjustments/{second['id']}/").json()["workings"][-1]["figure"] == "-32.52"
    (seen,), (whole,) = trader.rows("price-corrections/"), asker.rows("price-corrections/")
    assert (seen["reference"], seen["reason"]) == (first["reference"], None)
    assert whole["reason"] == "Mistyped"
    (price,) = trader.rows(f"prices/{FIRST_DAY}/?instrument={RUPEE}")
    assert (price["price"], price["corrected_price"]) == ("114.00", "114.10")
    assert asker.get(NEW_STATEMENT[1:]).json()["adjustments_usd"] == "-6.52"
    assert api("TRU", "1001").rows("adjustments/") == []


def test_two_people_correct_a_price_in_a_browser(live_house, visit):
    settle_two_days(live_house)
    asker, approver = visit("MARKET"), visit("CLEARING")
    asker.goto(f"/prices/{FIRST_DAY}/{RUPEE}/")
    asker.get_by_role("link", name="Correct this price").click()
    asker.get_by_label("Right price").fill("114.10")
    asker.get_by_label("Reason").fill("Mistyped")
    asker.get_by_role("button", name="Preview").click()
    expect(asker.locator("#effect")).to_contain_text("32.52")
    asker.get_by_role("button", name="Ask for approval").click()
    asker.wait_for_url("/requests/*/")
    approver.goto(asker.url)
    approver.get_by_role("button", name="Approve").click()
    expect(approver.locator("#status")).to_have_text("Approved")
    approver.get_by_role("link", name="The price").click()
    expect(approver.locator("#corrections")).to_contain_text("114.00 to 114.10")


def test_a_rates_preview_shows_only_what_a_rate_changes(book, login):
    asked = {"day": DAY, "kind": "spot", "currency": "GBP", "rate": "1.63", "reason": "Typo"}
    page = login("MARKET").post(reverse("new-rate-correction"), asked | {"preview": ""})
    # 50 GBP at 1.63 is 81.50 USD, for 81.30.
    assert ["3001", "segregated", "0.20", "0.00", "0.20"] in rows(page, "effect")
    assert "converts in its run" not in text(page)
