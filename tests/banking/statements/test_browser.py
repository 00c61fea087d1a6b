"""From the night's call, through the statement's upload, to a clean reconciliation."""

from playwright.sync_api import expect

from tests.approvals.controls import turn_on
from tests.banking.payouts.accounts import IBANS, ROWS
from tests.banking.statements.files import Wire, camt053, saved
from tests.margin.collateral.pools import due
from tests.web.book import settle_two_days


def test_a_call_is_paid_by_a_statement_and_the_books_tie_to_the_bank(live_house, visit):
    settle_two_days(live_house).load("bank-accounts", *ROWS)
    turn_on()
    member, first, second = visit("CRU", "3001"), visit("CLEARING"), visit("CLEARING")

    def approve():
        expect(first.locator("#status")).to_contain_text("Awaiting")
        second.goto(first.url)
        second.get_by_role("button", name="Approve").click()
        expect(second.locator("#status")).to_have_text("Approved")

    call = due("night_call")
    member.goto(call.get_absolute_url())
    expect(member.locator("main")).to_contain_text(call.reference)
    statement = camt053(
        Wire("30000.00", "W1", f"Margin {call.reference.lower()}"),
        Wire("10000.00", "W2", "The rest of our margin", iban=IBANS["3001", "house"]),
    )

    first.get_by_role("link", name="Bank statements").first.click()
    first.get_by_role("link", name="Upload a statement").click()
    first.locator("input[type=file]").set_input_files(saved(live_house.folder, statement))
    first.get_by_role("button", name="Check the file").click()
    expect(first.locator("#rows")).to_contain_text(f"Paid night call {call.pk} of 3001")
    first.get_by_role("button", name="Send for approval").click()
    first.get_by_role("link", name="awaiting approval").click()
    approve()

    first.goto("/bank/reconciliation/")
    first.get_by_role("link", name="1 line waits in suspense").click()
    first.get_by_role("link", name=f"Pay night call {call.pk} of 3001 house, 10,000.00").click()
    first.get_by_role("button", name="Pay the due").click()
    approve()

    first.goto("/bank/reconciliation/")
    expect(first.locator("#verdict")).to_have_text(
        "The books tie to the bank, and nothing waits in suspense."
    )
    expect(first.locator("#balances dt + dd")).to_have_text(
        ["40,000.00", "40,000.00", "0.00", "0.00"]
    )
    member.reload()
    expect(member.locator("h1 .badge")).to_have_text("Met")
