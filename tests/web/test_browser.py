"""The pages in Chromium, on a real server."""

import pytest
from playwright.sync_api import expect

from tests.web.book import FIRST_DAY, GOLD, OPEN_DAY, RUPEE, STATEMENT, settle_two_days


@pytest.fixture
def staff_page(visit, live_house):
    settle_two_days(live_house)
    return visit("CLEARING")


def test_staff_finish_a_waiting_run_and_open_a_figure(staff_page, live_house, attached):
    page = staff_page
    live_house.price(OPEN_DAY, RUPEE, "114.25")
    live_house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    attached.worker()
    page.get_by_role("link", name="Nightly run").click()
    page.get_by_role("button", name="Start the run").click()
    expect(page.locator("#run-status")).to_have_text("Run waiting")
    expect(page.locator("#missing")).to_contain_text(f"{GOLD} has no price for {OPEN_DAY}")

    page.get_by_role("link", name="Enter price").click()
    page.get_by_label("Price").fill("1355.55")
    page.get_by_label("Reason").fill("Broker poll")
    page.get_by_role("button", name="Save price").click()
    expect(page.locator(".errorlist")).to_contain_text("off the tick")
    page.get_by_label("Price").fill("1355.50")
    page.get_by_role("button", name="Save price").click()
    page.get_by_role("button", name="Resume the run").click()
    expect(page.locator("main")).to_contain_text(f"{OPEN_DAY} is settled")

    page.get_by_role("link", name="obligations", exact=True).click()
    page.get_by_role("link", name="3001").first.click()
    # 1001/H1 carries 6 lots through 25 ticks of 3.20.
    page.locator("#positions").get_by_role("link", name="480.00").last.click()
    expect(page.locator("#workings")).to_contain_text("25 ticks (1,353.00 to 1,355.50)")
    expect(page.locator("#workings tfoot")).to_contain_text("480.00 USD")


def test_a_list_filters_and_sorts_in_place_and_keeps_its_address(staff_page, live_server):
    page = staff_page
    page.goto(f"{live_server.url}/positions/")
    accounts = page.locator("tbody td:nth-child(2)")
    page.keyboard.press("/")
    page.keyboard.type("1001")
    expect(accounts).to_have_text(["H1", "H2", "N1"])
    page.get_by_role("link", name="VM, USD").click()
    expect(accounts).to_have_text(["H2", "N1", "H1"])
    page.get_by_label("Category").select_option("house")
    expect(accounts).to_have_text(["H2", "H1"])
    page.get_by_label("Settled day").select_option(FIRST_DAY)
    expect(accounts).to_have_text(["H1"])
    page.go_back()
    expect(accounts).to_have_text(["H2", "H1"])
    page.reload()
    expect(accounts).to_have_text(["H2", "H1"])
    with page.expect_download() as download:
        page.get_by_role("link", name="csv").click()
    assert len(download.value.path().read_text().splitlines()) == 3


def test_a_phone_has_the_menu_and_no_sideways_page(staff_page, live_server):
    page = staff_page
    page.set_viewport_size({"width": 375, "height": 700})
    for url in ("/", "/run/", "/obligations/", "/products/DG/", STATEMENT):
        page.goto(live_server.url + url)
        assert page.locator("html").evaluate("html => html.scrollWidth") == 375, url
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_role("heading")).to_have_text("Log in")


def test_the_keyboard_searches_and_selects_and_the_theme_stays(visit, live_house):
    for reference in ("K1", "K2"):
        live_house.load("trades", f"{reference},{OPEN_DAY} 10:00,{GOLD},2,1350.00,1001,H1,5001,H1,")
    page = visit("TRU", "1001")
    page.get_by_role("radio", name="Dark").check()
    page.keyboard.press("Control+k")
    page.keyboard.type("k1")
    expect(page.locator(".search .hits strong")).to_have_text(["K1"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Trade K1")
    expect(page.locator("body")).to_have_css("background-color", "rgb(15, 20, 27)")
    expect(page.get_by_role("radio", name="Dark")).to_be_checked()

    page.goto("/trades/")
    for key in "jjx":
        page.keyboard.press(key)
    expect(page.locator("#selection")).to_contain_text("(1)")
    expect(page.get_by_label("Select the buy side of K1")).to_be_checked()
    page.get_by_label("Select all on this page").check()
    page.get_by_role("button", name="Give up or split (2)").click()
    page.wait_for_url("/give-ups/new/?side=K2%3Abuy&side=K1%3Abuy")
