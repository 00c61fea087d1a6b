"""Undoing a load, and correcting a settled day, on a page and through the API."""

from playwright.sync_api import expect

from approvals.actions.pending import holding_run
from clearing.models import Trade
from contracts.days import current_day
from core.models import Load
from settlement.corrections.models import Adjustment
from tests.approvals.controls import approve, turn_on
from tests.fixtures import HEADERS, everything_stored
from tests.unloading.slips import loaded, trade
from tests.web.book import DAY, GOLD, OPEN_DAY

REASON = {"reason": "The wrong file"}
EFFECT = f"{OPEN_DAY}, {GOLD}: 2 trade(s) of 12 lot(s) go."


def test_staff_see_the_effect_and_then_undo_a_load(live_house, visit):
    path = loaded(live_house, "trades", trade("A", 5), trade("B", 7))
    page = visit("CLEARING")
    page.goto("/uploads/")
    page.get_by_role("link", name="Loads", exact=True).click()
    page.get_by_role("link", name=path.name).click()
    page.get_by_label("Reason").fill("The wrong file")
    page.get_by_role("button", name="Show what undoing it would do").click()
    expect(page.locator("#effect")).to_contain_text(EFFECT)
    assert Trade.objects.standing().count() == 2
    page.get_by_role("button", name="Undo the load").click()
    expect(page.locator("#undone")).to_contain_text(f"Unloaded by {page.user.code}")
    expect(page.locator("#effect")).to_contain_text(EFFECT)
    assert Trade.objects.standing().count() == 0


def test_with_the_control_on_it_takes_two_and_the_run_waits(house, api):
    loaded(house, "trades", trade("A", 5), trade("B", 7))
    turn_on()
    staff = api("CLEARING")
    (load,) = staff.rows("loads/?status=loaded")
    assert (load["kind"], load["added"], load["unload"]) == ("trades", 2, None)
    path, before = f"loads/{load['id']}/undo/", everything_stored()
    trial = staff.send(path, REASON | {"dry_run": True}).json()
    assert (trial["undone"], trial["notes"][0]) == (2, EFFECT)
    assert everything_stored()["Unload"] == before["Unload"] == []

    asked = staff.send(path, REASON)
    assert Trade.objects.standing().count() == 2
    assert holding_run(current_day()).count() == 1
    assert approve(asked, house.user("CLEARING")).status_code == 200
    assert Trade.objects.standing().count() == 0
    assert staff.rows("loads/?status=undone")[0]["unload"]["actor"] == staff.user.code
    assert "unloaded already" in staff.send(path, REASON).json()["notes"][0]


def test_an_upload_can_correct_a_settled_day(book, api):
    staff, row = api("CLEARING"), trade("LATE", 1, "1350.00", at=f"{DAY} 10:00") + "block"
    file = {"text": f"{HEADERS['trades']}\n{row}"}
    assert "give a reason for the correction" in staff.send("uploads/check/trades/", file).text
    checked = staff.send("uploads/check/trades/", file | {"correct": "It came late"}).json()
    assert not Adjustment.objects.exists()
    assert staff.send(f"uploads/{checked['id']}/confirm/").status_code == 200
    assert Load.objects.latest("id").correction == "It came late"
    # It gained 3.00 of 32 USD by that day's close, and costs 0.52.
    own = Adjustment.objects.filter(member__code="1001")
    assert str(sum(each.amount_usd for each in own)) == "95.48"
