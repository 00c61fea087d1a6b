from playwright.sync_api import expect

from core import clock
from matching.models import MockClock
from tests.clearing.moves.desk import client_of, press
from tests.clients import Api
from tests.settlement.busts.desk import DAY, RUPEE, Desk, at, broadcasts, new_price
from tests.web.reading import pdf_pages, rows, text


def five_past_ten(desk):
    desk.fair()
    desk.error("148.30")
    MockClock.objects.create(day=DAY, wall_at=clock.now(), market_at=at("10:05"))


def test_a_discretionary_bust_through_all_three_parties(live_house, visit, tmp_path):
    desk = Desk(live_house)
    five_past_ten(desk)

    loser = visit(user=desk.loser)
    loser.goto("/trades/")
    loser.get_by_label("Select the buy side of ERR").check()
    loser.get_by_role("button", name="Request a bust").click()
    expect(loser.get_by_role("img", name="148.30 is in the discretionary range")).to_be_visible()
    loser.get_by_label("What went wrong").fill("<b>Mistyped</b> the price")
    loser.get_by_role("button", name="Send the request").click()
    expect(loser.locator("#status")).to_have_text("Awaiting verification")

    staff = visit(user=desk.staff)
    staff.locator("#busts tbody a").click()
    expect(staff.locator("#fields")).to_contain_text("<b>Mistyped</b> the price")
    staff.get_by_label("Which documents").fill("Your order log")
    staff.get_by_role("button", name="Ask for documents").click()
    loser.reload()
    (log := tmp_path / "orders.csv").write_text("order,price\n1,148.30\n")
    loser.get_by_label("A PDF, image or text file").set_input_files(log)
    loser.get_by_role("button", name="Send the document").click()
    expect(loser.get_by_role("link", name="orders.csv")).to_be_visible()
    staff.get_by_role("button", name="Verify as an error").click()
    expect(staff.locator("#status")).to_have_text("Awaiting consent")

    gainer = visit(user=desk.gainer)
    gainer.locator("#busts tbody a").click()
    gainer.get_by_label("Your price for ERR").fill("148.40")
    gainer.get_by_role("button", name="Agree", exact=True).click()
    expect(gainer.locator("#agree .errorlist")).to_contain_text("from the reference, 147.55")
    gainer.get_by_label("Your price for ERR").fill("148.20")
    gainer.keyboard.press("Enter")
    expect(gainer.locator("#status")).to_have_text("Carried out")
    for secret in ("1001", "Mistyped", "orders.csv", "Fee"):
        expect(gainer.locator("main")).not_to_contain_text(secret)

    loser.reload()
    expect(loser.locator("main")).not_to_contain_text("5001")
    loser.goto("/trades/")
    expect(loser.get_by_role("row").filter(has_text="ERR")).to_contain_text("Corrected")
    assert new_price() == "148.20"
    assert broadcasts() == [
        f"Trade bust in {RUPEE}: 10 lot(s) traded at 148.30 on {DAY}, 10:00:00, "
        "are repriced at 148.20."
    ]


def test_the_api_shows_each_side_only_its_own_part(desk):
    five_past_ten(desk)
    desk.trade("MORE", "10:00", "149.45", seller="50002/S1")
    loser, gainer, staff = Api(desk.loser), Api(desk.gainer), Api(desk.staff)
    preview = loser.send("busts/preview/", {"trade_ids": ["err", "FAIR"]}).json()
    assert [each["refusal"] for each in preview["findings"]] == [None, "not_a_party"]
    assert preview["findings"][0]["trade"]["edges"] == ["146.55", "147.05", "148.05", "148.55"]

    asked = loser.send("busts/", {"trade_ids": ["ERR", "MORE"], "reason": "A slip"}).json()
    path = f"busts/{asked['id']}/"
    assert (gainer.get(path).status_code, len(staff.rows("busts/waiting/"))) == (404, 1)
    staff.send(f"{path}ask-for-documents/", {"member": "5001", "text": "Your log"})
    (document,) = gainer.send(f"{path}documents/", {"text": "Ours"}).json()["documents"]
    fetched = [each.get(f"{path}documents/{document['id']}/") for each in (staff, loser)]
    assert (fetched[0].getvalue(), fetched[1].status_code) == (b"Ours", 404)
    assert fetched[0]["Content-Disposition"].startswith("attachment")

    staff.send(f"{path}verify/")
    seen = gainer.get(path).json()
    assert (seen["form"], seen["trade_ids"], seen["lines"][0]["side"]) == (None, ["ERR"], "sell")
    assert "MORE" not in str(seen)
    assert gainer.rows("busts/?trade_id=MORE") == []
    assert gainer.send(f"{path}agree/", {"prices": {"err": "148.20"}}).status_code == 200
    seen = loser.get(path).json()
    assert [(n["new_price"], n["other_member"]) for n in seen["lines"]] == [
        ("148.20", None),
        ("148.05", None),
    ]
    assert "The other side" in [step["who"] for step in seen["trail"]]
    assert loser.get("trades/ERR/").json()["bust"]["price"] == "148.20"
    (page,) = pdf_pages(loser.get(f"{path}file/pdf/"))
    for words in ("3001, Test Clearer A", "H1, Test H1", "148.30 147.55", "595,500.00", "A slip"):
        assert words in page


def test_search_and_the_queue_s_count_have_a_bust_for_those_who_know_of_it(desk):
    five_past_ten(desk)
    bust = desk.ask()
    users = (desk.staff, desk.loser, desk.gainer, desk.house.user("TRU", "50002"))
    clients = [client_of(user) for user in users]

    def found():
        return [each.get(f"/search/?q=b{bust.pk}").get("Location") == bust.path for each in clients]

    def counted():
        return [text(each.get("/requests/")).count(" (1)") for each in clients]

    assert (found(), counted()) == ([True, True, False, False], [1, 0, 0, 0])
    desk.verify(bust)
    assert (found(), counted()) == ([True, True, True, False], [0, 0, 1, 0])


def test_staff_find_a_bust_in_their_queue_and_use_the_other_forms(desk):
    five_past_ten(desk)
    bust, staff = desk.ask(), client_of(desk.staff)
    assert rows(staff.get("/requests/waiting/"), "busts")[0][:2] == [
        str(bust),
        "Awaiting verification",
    ]
    page = press(
        staff, staff.get(bust.path), "Set the reference price", price="147.00", reason="Poll"
    )
    assert "The price goes to 147.50" in text(page)
    assert "Waived" in text(press(staff, page, "Waive the fee", reason="First time"))
    page = press(staff, staff.get("/bust-ranges/set/?name=DINR"), "Save", no_cancel="40")
    assert ["DINR", "DINR, DINRO", "40", "100", "ticks", "0.40 and 1.00", "Change"] in rows(
        page, "ranges"
    )
    page = staff.get("/busts/cancel-trades/?trade_ids=FAIR")
    page = press(staff, page, "Ask for approval", reason="A fault")
    assert rows(page, "effect")[0] == ["FAIR", "50002/H1", RUPEE, "147.55", "-1"]
