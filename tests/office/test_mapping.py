"""The mapping step of an upload, and mappings that are saved by name."""

from django.urls import reverse
from playwright.sync_api import expect

from approvals.models import Request
from clearing.models import Trade
from contracts.models import EnteredPrice
from core.files.mapping import targets
from core.files.survey import suggest
from novate.loads import loader_for
from novate.office.models import SavedMapping
from tests.approvals.controls import turn_on
from tests.office.test_uploads import file_of
from tests.web.reading import rows, text

BLOTTER = (
    "Broker's blotter\n"
    "Deal No,Trade Date,Trade Time,Contract,Qty,Px,Buyer Firm,Buyer Acct,Seller Acct,Status\n"
    "D1,13/07/2016,10:00:05,CLQ16,2,45.00,1001,H1,H1,Done\n"
    "D2,13/07/2016,10:02:00,CLQ16,7,45.10,1001,H1,H1,Cancelled\n"
)
SETTLEMENTS = "CONTRACT,SETTLE,TRADEDATE,Type\nCLG20,60.00,12/18/2019,Preliminary"


def test_a_title_is_suggested_only_for_the_column_that_it_likeliest_is():
    def suggested(kind, titles):
        found = suggest(titles.split(","), targets(loader_for(kind).columns))
        return ",".join(f"{title}={name}" for name, title in found.items())

    assert suggested("prices", "Date,Symbol,Contract,Last,Settle,Volume") == (
        "Date=date,Contract=instrument,Settle=price"
    )
    assert suggested("trades", "Time,Date,Timestamp,executed at,TZ") == (
        "executed at=executed_at,TZ=timezone"
    )
    assert suggested("trades", "Trade Time,SellerAccount") == (
        "SellerAccount=sell_account,Trade Time=executed_at"
    )
    assert suggested("spot", "Date,EUR,USDJPY") == "Date=date,EUR=eur/usd,USDJPY=usd/jpy"


def test_a_saved_mapping_reaches_the_api_the_second_person_and_the_command(house, api, login):
    turn_on()
    first, second = api("CLEARING"), login("MARKET")
    found = first.send("uploads/suggest/prices/", {"text": SETTLEMENTS}).json()
    assert found["rows"] == [["CLG20", "60.00", "12/18/2019", "Preliminary"]]
    mapping = {"map": found["map"], "set": ["reason=Vendor"], "alias": ["CL=DWTI"]}
    refused = first.send("mappings/", {"kind": "prices", "name": "X", "map": ["A=prize"]})
    assert "'prize' is not one of" in refused.json()["message"]
    for name in ("nymex", "NYMEX"):
        saved = first.send("mappings/", {"kind": "prices", "name": name, **mapping}).json()
    assert SavedMapping.objects.get().name == "NYMEX"

    sent = {"file": file_of(SETTLEMENTS), "mapping": "Nymex", "set": ["reason=Late"]}
    upload = first.post("uploads/check/prices/", sent).json()
    assert first.send(f"uploads/{upload['id']}/confirm/").status_code == 202
    first.send(f"mappings/{saved['id']}/forget/")
    request = Request.objects.get(kind="prices_upload")
    shown = text(second.get(f"/requests/{request.pk}/"))
    for words in ("DWTI-20200117", "SETTLE=price", "'Preliminary' on line 2"):
        assert words in shown
    api("MARKET").send(f"requests/{request.pk}/approve/")
    assert EnteredPrice.objects.values_list("price_ticks", "reason").get() == (6000, "Late")

    path = house.file("prices", header=SETTLEMENTS)
    assert "no saved mapping 'nymex'" in house.failure("load", "prices", path, "--mapping", "nymex")
    first.send("mappings/", {"kind": "prices", "name": "NYMEX", **mapping})
    assert "1 changed" in house.command("load", "prices", path, "--mapping", "nymex")


def test_the_approver_of_collateral_sees_an_ignored_status(house, api, login):
    lines = "date,CM,category,asset,amount,status\n2016-07-11,3001,house,USD,5,Returned"
    clerk = api("CLEARING")
    upload = clerk.send("uploads/check/collateral/", {"text": lines, "map": ["CM=clearing_member"]})
    number = clerk.send(f"uploads/{upload.json()['id']}/confirm/").json()["request"]
    shown = text(login("RISK").get(f"/requests/{number}/"))
    assert "'Returned' on line 2" in shown
    assert "CM=clearing_member" in shown


def test_a_file_with_no_title_of_ours_is_mapped_within_its_own_member(house, login):
    admin = login("MA", "1001")
    lines = ("Kundenliste", "Konto;Inhaber;name", "K1;Erste;x")
    step = admin.post("/accounts/import/", {"file": file_of(*lines)}, follow=True)
    path = step.request["PATH_INFO"]
    assert rows(step, "first-rows") == [["K1", "Erste", "x"]]
    assert login("MA", "5001").get(path).status_code == 404
    said = {"from_code": "Konto", "from_name": "Inhaber"}
    assert "lacks the column category" in text(admin.post(path, said))
    checked = admin.post(path, said | {"value_category": "house", "save_as": "Ours"}, follow=True)
    assert rows(checked, "rows") == [["3", "added", "K1", "Erste", "HOUSE"]]
    assert "Ours" in text(admin.get("/accounts/import/"))
    assert "Ours" not in text(login("MA", "5001").get("/accounts/import/"))


def test_a_what_if_file_calls_out_its_side(house, ops):
    house.trade("2016-07-11 10:00", "DG-20160727", 1, "1350")
    file = file_of("member,account,instrument,quantity,side", "1001,H1,DG-20160727,5,Sell")
    assert "It says 'Sell' on line 2" in text(ops.post(reverse("what-if"), {"file": file}))


def test_a_file_with_no_header_is_mapped_by_its_letters(house, ops):
    lines = "DG-20160727,x,1350.10", "DWTI-20160719,y,45.00"
    page = ops.post("/uploads/base-prices/", {"file": file_of(*lines)}, follow=True)
    assert "has none of our column titles. Nothing is loaded yet." in text(page)
    assert "It has no header" in text(page)
    assert "instrument Needed" in text(page)
    assert rows(page, "first-rows") == [line.split(",") for line in lines]
    chosen = {"from_instrument": "Column A", "from_price": "Column C"}
    checked = text(ops.post(page.request["PATH_INFO"], chosen, follow=True))
    assert "its first row was read as data" in checked
    assert "DG-20160727" in checked
    assert "1350.10" in checked


def test_staff_map_a_blotter_in_the_browser_and_use_the_mapping_again(visit):
    page = visit("CLEARING")

    def send(content):
        page.goto("/uploads/trades/")
        file = {"name": "blotter.csv", "mimeType": "text/csv", "buffer": content.encode()}
        page.get_by_label("File", exact=True).set_input_files(file)

    def press(name):
        page.get_by_role("button", name=name).click()

    send(BLOTTER)
    press("Check the file")
    expect(page.get_by_label("Column for time", exact=True)).to_have_value("Trade Time")
    expect(page.get_by_label("Column for buy_account")).to_have_value("Buyer Acct")
    expect(page.get_by_label("Column for sell_member")).to_be_focused()
    page.get_by_label("Value for sell_member").fill("5001")
    press("Check the file")
    expect(page.locator("#bad-rows")).to_contain_text("there is no product CL")
    page.get_by_label("Aliases").fill("CL=DWTI")
    press("Check the file")
    expect(page.get_by_text("It says 'Cancelled' on line 4")).to_be_visible()

    page.get_by_role("link", name="Map its columns").click()
    page.get_by_label("Skip rows with").fill("Status=cancelled")
    page.get_by_label("Save this mapping as").fill("Broker")
    press("Check the file")
    press("Load the file")
    expect(page.get_by_text("The file is loaded.")).to_be_visible()

    send(BLOTTER.replace("D1,", "D3,"))
    page.get_by_label("Saved mapping").select_option("Broker")
    press("Check the file")
    press("Load the file")
    expect(page.get_by_text("The file is loaded.")).to_be_visible()
    stored = Trade.objects.order_by("id").values_list("reference", "instrument__name", "lots")
    assert list(stored) == [("D1", "DWTI-20160719", 2), ("D3", "DWTI-20160719", 2)]
