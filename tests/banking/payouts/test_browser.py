from pathlib import Path

from playwright.sync_api import expect

from tests.approvals.controls import turn_on
from tests.banking.payouts.accounts import ROWS
from tests.banking.payouts.paying import pay_out, texts_in
from tests.web.book import settle_two_days


def test_one_person_picks_the_payments_and_another_releases_them(live_house, visit):
    settle_two_days(live_house).load("bank-accounts", *ROWS[:3])
    turn_on()
    first, second = visit("CLEARING"), visit("RISK")
    first.goto("/payouts/")
    first.get_by_label(f"Select {pay_out('segregated').reference}").uncheck()
    first.get_by_role("button", name="Release a payment file (1)").click()
    first.wait_for_url("/requests/*/")
    second.goto(first.url)
    second.get_by_role("button", name="Approve").click()
    expect(second.get_by_role("button", name="Approve")).to_have_count(0)
    first.goto("/payouts/")
    first.get_by_role("link", name="NOVATE-20160712-1").click()
    with first.expect_download() as download:
        first.get_by_role("link", name="Download the pain.001").click()
    assert texts_in(Path(download.value.path()).read_bytes(), "InstdAmt") == ["701.40"]
