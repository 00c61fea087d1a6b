"""Two of the risk staff and two survivors, from the missed payment to the closed case."""

from datetime import timedelta

from playwright.sync_api import expect

from core import clock
from tests.defaults.cases import failing as f


def press(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).click()


def test_a_default_from_the_missed_payment_to_the_closed_case(live_house, visit, monkeypatch):
    f.miss_a_payment(live_house)
    wall, later = clock.now, [timedelta(hours=2)]
    monkeypatch.setattr(clock, "now", lambda: wall() + sum(later, timedelta()))
    first, second, taker = visit("RISK"), visit("RISK"), visit("CRU", "3002")

    def approve():
        second.goto(first.url)
        second.get_by_role("button", name="Approve").click()
        expect(second.locator("#status")).to_have_text("Approved")

    def ask(button, fields=None, choices=None):
        press(first, button)
        for label, value in (choices or {}).items():
            first.get_by_role("main").get_by_label(label).select_option(value)
        for label, value in (fields or {}).items():
            first.get_by_role("main").get_by_label(label).fill(value)
        first.get_by_role("button", name="Ask for approval").click()
        expect(first.get_by_text("awaits a second person")).to_be_visible()
        approve()

    def expect_next(step):
        first.goto(case_url)
        expect(first.locator("#steps .running strong")).to_have_text(step)

    first.goto("/defaults/")
    expect(first.locator("#overdue")).to_contain_text("3001")
    ask("Declare 3001 in default", {"Reason": "It has not paid"})
    first.goto("/defaults/")
    first.get_by_role("link", name="Default D").click()
    case_url = first.url

    expect_next("Port the clients")
    press(first, "Offer a port")
    first.get_by_label("Account or trading member").fill("1001/S1")
    first.get_by_label("To", exact=True).fill("1002/S1")
    first.get_by_role("button", name="Offer it").click()
    expect(first.get_by_text("awaits 3002")).to_be_visible()
    taker.goto(first.url)
    expect(taker.locator("#effect")).to_contain_text("150,000.00")
    taker.get_by_role("button", name="Accept").click()
    expect(taker.locator("#status")).to_have_text("Awaiting approval")
    approve()

    first.goto(case_url)
    ask("Open an auction", {"Minutes to bid": "2"}, {"Category": "house"})
    taker.goto(case_url)
    taker.get_by_role("link", name="Auction").click()
    press(taker, "Bid")
    taker.get_by_label("Account", exact=True).fill("1002/H1")
    taker.get_by_label("Direction").select_option("is_paid")
    taker.get_by_label("Price").fill("100000")
    taker.get_by_role("button", name="Place the bid").click()
    expect(taker.locator("#bids")).to_contain_text("100,000.00")
    first.goto(taker.url)
    expect(first.locator("#bids")).to_contain_text("1 sealed bid.")
    later.append(timedelta(minutes=2))
    first.reload()
    ask("Award")

    # The other two categories go the same way.
    f.sell_off(f.open_case(), segregated=0, non_segregated=0)
    expect_next("Wait for the nightly run")
    f.settle(live_house, f.OPEN_DAY, "1280")
    expect_next("Sell collateral")
    ask("Record a sale", {"Proceeds": "63000", "Bank reference": "VAULT-1"})

    # 260,000 + 14,000 - 163,000 - 20,000 - 35,000 leaves 56,000, and 3002 bears a third.
    expect_next("Apply the waterfall")
    expect(first.locator("#outlook")).to_contain_text("18,666.67")
    ask("Apply the waterfall")
    expect_next("Call the refill")
    ask("Call the refill")
    expect_next("Close the case")
    ask("Close the case")
    for page in (first, taker):
        page.goto(case_url)
        expect(page.locator("#state")).to_have_text("Closed")
        expect(page.locator("#shares")).to_contain_text("18,666.67")
    expect(taker.locator("#shares")).not_to_contain_text("7001")
    f.check_books()
