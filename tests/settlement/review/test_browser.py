"""The mistyped gold price in Chromium, from the warning to a right settlement."""

from playwright.sync_api import expect

from tests.settlement.review.gold import GOLD, RIGHT, TUESDAY, WRONG, nets, trade_gold


def test_mistyped_gold_is_caught_before_it_becomes_cash(visit, live_house, attached):
    trade_gold(live_house)
    attached.worker()
    page = visit("CLEARING")
    main, steps = page.locator("main"), page.locator(".steps .state")
    page.get_by_role("link", name="Nightly run").click()
    page.get_by_role("link", name="a price", exact=True).click()
    page.get_by_label("Instrument").fill(GOLD)
    page.get_by_label("Price").fill(WRONG)
    page.get_by_label("Reason").fill("Broker poll")
    page.get_by_role("button", name="Save price").click()
    warning = page.get_by_role("status").filter(has_text="Warning")
    expect(warning).to_contain_text("242.20, is impossible")
    expect(warning).to_contain_text("2,420.00")
    expect(main).not_to_contain_text("Nothing is missing")

    page.get_by_role("button", name="Review the run").click()
    first = page.locator("#review-prices tbody tr").first.locator("td")
    expect(first).to_contain_text([GOLD, "Impossible", "242.20", "2,420.00", "89.99"])
    expect(page.locator("#review-cash tbody tr").first).to_contain_text(
        "Far out \N{MINUS SIGN}51,152,231.44"
    )
    expect(page.locator("#review")).to_contain_text("Held: this will not post")

    page.get_by_role("button", name="Start the run").click()
    expect(page.locator("#run-status")).to_have_text("Run waiting")
    expect(steps).to_contain_text(["Done", "Waiting", "Pending"])
    expect(page.locator("#review")).not_to_contain_text("Out of date")

    page.get_by_role("link", name="Enter all on one form").click()
    expect(page.get_by_label(GOLD)).to_be_focused()
    page.get_by_label(GOLD).fill("2,422.00")
    page.get_by_label("Reason").fill("A digit was dropped")
    page.get_by_role("button", name="Save all").click()
    expect(page.locator(".errorlist")).to_contain_text("with no commas")
    page.get_by_label(GOLD).fill(RIGHT)
    page.get_by_role("button", name="Save all").click()
    expect(steps).to_contain_text(["Done", "Ready", "Pending"])
    expect(page.locator("#review")).to_contain_text("Out of date")
    page.get_by_role("button", name="Review again").click()
    expect(page.locator("#review")).to_contain_text("would post, and nothing stands out")

    page.get_by_role("button", name="Resume the run").click()
    expect(main).to_contain_text(f"{TUESDAY} is settled")
    expect(page.locator("#summary dt + dd")).to_contain_text(["46,913.04", "46,910.96", "2.08"])
    assert nets(live_house) == [("3001", "46910.96"), ("7001", "-46913.04")]
