"""Two members of staff, from the home page's notice to an approved price."""

from playwright.sync_api import expect

from contracts.models import EnteredPrice
from tests.web.book import GOLD, OPEN_DAY, settle_two_days


def test_the_control_is_turned_on_and_a_price_takes_two(live_house, visit):
    settle_two_days(live_house).price(OPEN_DAY, GOLD, "1355.00")
    first, second = visit("CLEARING RISK"), visit("CLEARING RISK")
    expect(first.locator("#controls")).to_contain_text("nobody has decided")
    first.get_by_role("link", name="See the controls").click()
    first.get_by_role("link", name="Turn on").first.click()
    first.get_by_role("button", name="Turn on").click()
    expect(first.locator("#controls .badge").first).to_have_text("On")

    first.goto(f"/run/price/?instrument={GOLD}&price=135.60&reason=Broker poll")
    first.get_by_role("button", name="Save price").click()
    expect(first.get_by_text("awaits a second person")).to_be_visible()
    expect(first.get_by_role("button", name="Approve")).to_have_count(0)

    second.goto(first.url)
    expect(second.locator("#effect tbody tr").first).to_contain_text("1355.00")
    second.get_by_role("button", name="Approve").click()
    expect(second.locator("#status")).to_have_text("Approved")
    assert str(EnteredPrice.objects.latest("id").price) == "135.60"
