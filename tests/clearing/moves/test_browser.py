"""Two journeys in Chromium."""

from playwright.sync_api import expect

from accounts.models import Account
from tests.web.book import GOLD, OPEN_DAY


def test_a_risk_user_splits_a_trade_across_three_accounts(live_desk, visit):
    live_desk.house.load("accounts", "1001,H4,Test H4,house")
    live_desk.trade("X", 10, "1355.00")
    page = visit(user=live_desk.asker)
    page.goto("/give-ups/new/?side=X:buy")
    page.get_by_label("Lots, line 1").fill("2")
    page.get_by_label("To account, line 1").focus()
    expect(page.locator("#id_lines-0-to_account_options option")).to_have_text(
        ["Test H2 (house)", "Test H3 (house)", "Test H4 (house)"], use_inner_text=False
    )
    page.keyboard.type("H2")
    for line, lots, account in ((2, "3", "H3"), (3, "6", "H4")):
        page.get_by_role("button", name=f"Split line {line - 1}").click()
        expect(page.get_by_label(f"Lots, line {line}")).to_be_focused()
        page.keyboard.type(lots)
        page.get_by_label(f"To account, line {line}").fill(account)
    page.keyboard.press("Enter")
    expect(page.locator(".errorlist")).to_have_text("1001/H1 has 5 lot(s) of trade X left.")
    page.get_by_label("Lots, line 3").fill("5")
    page.get_by_role("button", name="Show the effect").click()
    expect(page.locator("#effect td:last-child")).to_have_text(["6", "3", "3", "5"])
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("status")).to_have_text("10 lot(s) moved, in 3 part(s).")
    expect(page.get_by_role("link", name="X", exact=True)).to_have_count(3)

    live_desk.settle("1360.00")
    assert [live_desk.day_of(f"1001/{account}") for account in ("H1", "H2", "H3", "H4")] == [
        ("6", "1344.00", "0"),  # 6 x 7.00 x 32
        ("3", "544.00", "0.70"),  # (1 x 7.00 + 2 x 5.00) x 32
        ("3", "480.00", "1.05"),
        ("5", "800.00", "1.75"),
    ]


def test_a_transfer_between_members_reaches_both_statements(live_desk, visit):
    source = Account.objects.get(member__code="1001", code="H1")
    asker = visit(user=live_desk.asker)
    asker.goto(f"/transfers/new/?account={source.pk}&instrument={GOLD}")
    asker.get_by_label("Lots, line 1").fill("4")
    asker.get_by_label("To member, line 1").fill("5001")
    asker.get_by_label("To account, line 1").fill("H1")
    asker.get_by_role("button", name="Show the effect").click()
    asker.get_by_role("button", name="Confirm").click()
    expect(asker.locator("#status")).to_have_text("Awaiting acceptance")

    taker = visit(user=live_desk.taker)
    expect(taker.locator("#unread")).to_have_text("1 unread")
    taker.goto("/requests/")
    taker.get_by_role("link", name="Inbox (1)").click()
    taker.get_by_label("Receiving account").fill("H2")
    taker.get_by_role("button", name="Accept").click()
    expect(taker.locator("main")).to_contain_text("No request for acceptance awaits you.")

    staff = visit(user=live_desk.staff)
    staff.goto("/requests/waiting/")
    # 5001/H2 bought 4 and sold 1 the day before.
    expect(staff.locator(".waiting td:last-child")).to_have_text(["2", "7"])
    staff.get_by_role("button", name="Approve").click()
    expect(staff.get_by_role("status")).to_contain_text("is approved")
    asker.reload()
    expect(asker.locator("#status")).to_have_text("Approved")

    # Gold rises by 7.00, or 224.00 USD a lot: on the 2 lots that stay, and on the taker's 3 + 4.
    live_desk.settle("1360.00")
    for page, clearer, account, variation, moved in (
        (visit("CRU", "3001"), "3001", "H1", "448.00", "\N{MINUS SIGN}896.00"),
        (visit("CRU", "7001"), "7001", "H2", "1,568.00", "896.00"),
    ):
        page.goto(f"/statements/{clearer}/{OPEN_DAY}/?account={account}&instrument={GOLD}")
        page.locator("#positions").get_by_role("link", name=variation, exact=True).last.click()
        expect(page.locator("#workings")).to_contain_text("Agrees with the posted figure")
        expect(page.locator("#workings tfoot")).to_contain_text(f"{variation} USD")
        expect(page.locator("#results tbody")).to_contain_text("Position transfer")
        expect(page.locator("#results td:last-child")).to_have_text(moved)
