"""The forms, the pickers and the list of moves."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Account
from approvals.models import Request
from clearing.models import Move
from clearing.moves.lines import TradeLine
from tests.clearing.moves.desk import client_of, long_gold, press
from tests.web.book import GOLD, OPEN_DAY
from tests.web.reading import csv_rows, error_beside, find, pdf_pages, rows, sheets, text


def typed(response, name):
    return find(
        response, f"//input[starts-with(@name, 'lines-') and contains(@name, '{name}')]/@value"
    )


def test_a_selection_goes_to_one_account_in_one_step_and_only_once(desk):
    desk.trade("X", 10, "1355.00")
    desk.trade("Y", 4, "1356.00", "50002/H1", "1001/H1")
    client = client_of(desk.asker)
    page = client.get("/give-ups/new/?side=X:buy&side=y:sell&side=X:sell&side=G1:buy&side=%00")
    assert typed(page, "quantity") == ["10", "4"]
    assert "Left out: X sell, G1 buy." in text(page)

    shown = press(client, page, "Show the effect", to_account="h3")
    assert rows(shown, "effect") == [
        ["1001", "H1", GOLD, "1355.00 to 1356.00", "12", "-6", "6"],
        ["1001", "H3", GOLD, "1355.00 to 1356.00", "0", "6", "6"],
    ]
    assert not Move.objects.exists()
    assert typed(press(client, shown, "Change"), "to_account") == ["H3", "H3"]
    for _ in range(2):
        done = press(client, shown, "Confirm")
        assert "14 lot(s) moved, in 2 part(s)." in text(done)
    assert [row[2:9] for row in rows(done)] == [
        ["Y", GOLD, "Sell", "4", "1,356.00", "1001/H1", "1001/H3"],
        ["X", GOLD, "Buy", "10", "1,355.00", "1001/H1", "1001/H3"],
    ]
    assert find(done, "//*[@id='results']//td/a/@href") == ["/trades/Y/", "/trades/X/"]


def test_a_fault_shows_beside_its_field_and_loses_nothing(desk):
    desk.trade("X", 10, "1355.00")
    client = client_of(desk.asker)
    page = press(client, client.get("/give-ups/new/?side=X:buy"), "Split line 1")
    page = press(client, press(client, page, "Add a line"), "Add a line")
    page = press(client, page, "Remove line 3", lines__0__quantity="six")
    page = press(client, page, "Show the effect", lines__0__to_account="S1")
    assert error_beside(page, "lines-0-quantity") == "Enter a whole number."
    assert error_beside(page, "lines-1-to_account") == "Fill this in."

    parts = {"lines__0__quantity": "6", "lines__1__quantity": "11", "lines__1__to_account": "H3"}
    page = press(client, page, "Show the effect", **parts)
    assert page.status_code == 400
    assert "only within a category" in error_beside(page, "lines-0-to_account")
    assert "has 10 lot(s) of trade X left" in error_beside(page, "lines-1-quantity")

    shown = press(client, page, "Show the effect", lines__0__to_account="H2", lines__1__quantity="")
    desk.ask(TradeLine(trade_id="X", quantity=1, to_account="H2"))
    late = press(client, shown, "Confirm")
    assert "has 3 lot(s) of trade X left" in error_beside(late, "lines-1-quantity")
    assert (typed(late, "quantity"), Move.objects.count()) == (["6", "4"], 1)
    assert press(client, shown, "Confirm", draft="forged").status_code == 400


def test_staff_lodge_paper_forms_from_a_position_and_an_account(desk):
    client, account = client_of(desk.staff), Account.objects.get(member__code="1001", code="H1")
    page = client.get(f"/transfers/new/?account={account.pk}&instrument={GOLD}")
    assert (typed(page, "quantity"), find(page, "//option[@selected]/@value")) == (["6"], ["long"])
    page = press(client, page, "Show the effect", lines__0__to_account="H3", member="3001")
    assert error_beside(page, "member")
    assert error_beside(page, "signatory") == "This field is required."
    page = press(client, page, "Show the effect", member="1001", signatory="A. Test")
    assert "somebody else has to approve it" in text(press(client, page, "Confirm"))

    page = client.get(f"/transfers/portfolio/?account={account.pk}")
    ends = {"lines__0__to_member": "5001", "lines__0__to_account": "H2", "signatory": "A. Test"}
    press(client, press(client, page, "Show the effect", **ends), "Confirm")
    assert list(Request.objects.order_by("id").values_list("kind", "status", "signatory")) == [
        ("position_transfer", "awaiting_approval", "A. Test"),
        ("portfolio_transfer", "awaiting_acceptance", "A. Test"),
    ]
    assert client.get("/transfers/new/?account=x").status_code == 404


def test_a_picker_offers_a_few_of_the_members_own_accounts(desk):
    desk.house.load("accounts", *(f"1001,C{n:04},<b>Client {n},segregated" for n in range(2000)))
    client = client_of(desk.asker)

    def offered(field, route="accounts", **query):
        query = {f"lines-0-{name}": value for name, value in query.items()}
        headers = {"HX-Trigger-Name": f"lines-0-{field}"}
        response = client.get(f"/moves/{route}/", query, headers=headers)
        assert b"<b>" not in response.content
        return find(response, "//option/@value") if response.content else []

    assert len(offered("from_account")) == 20
    assert offered("from_account", from_account="client 1999") == ["C1999"]
    assert offered("to_account", from_account="H1") == ["H2", "H3"]
    assert offered("to_account", to_member="5001") == []
    assert offered("instrument", "positions", from_account="H1") == [GOLD]
    assert len(client.get("/give-ups/new/").content) < 20_000


def test_the_list_is_scoped_filtered_and_makes_no_query_per_row(desk, settings):
    desk.trade("X", 30, "1355.00")
    request = desk.see_through(long_gold(2, to_member="5001", to_account="H1"))
    asker, taker = client_of(desk.asker), client_of(desk.taker)
    with CaptureQueriesContext(connection) as few:
        asker.get("/moves/")
    count = len(few)
    desk.ask(*[TradeLine(trade_id="X", quantity=1, to_account="H2")] * 30)
    with CaptureQueriesContext(connection) as many:
        assert len(rows(asker.get("/moves/"))) == 31
    assert len(many) == count
    assert [row[9] for row in rows(taker.get("/moves/"))] == [str(request)]
    assert len(rows(asker.get(f"/moves/?request={request}&kind=position_transfer"))) == 1
    assert len(csv_rows(asker.get(f"/moves/?trade_id=x&day={OPEN_DAY}&export=csv"))) == 31

    desk.settle()
    settings.NOVATE_HISTORY_DAYS = 1
    assert rows(asker.get("/moves/")) == []
    assert asker.get(f"/requests/{request.pk}/").status_code == 404
    assert len(rows(client_of(desk.staff).get("/moves/"))) == 31


def test_a_statement_lists_its_own_side_of_each_move(desk):
    desk.trade("X", 10, "1355.00")
    desk.ask(TradeLine(trade_id="X", quantity=3, to_account="H2"))
    request = desk.see_through(long_gold(4, to_member="5001", to_account="H2"))
    desk.settle()
    client = client_of(desk.staff)
    listed = sheets(client.get(f"/statements/3001/{OPEN_DAY}/xlsx/"))["Give-ups and transfers"]
    # 3 x 5.00 x 32, and 4 x 7.00 x 32.
    assert [(row[1], row[4], *row[7:11]) for row in listed[1:]] == [
        ("H1", "1001/H2", -3, 1355, 1360, -480),
        ("H2", "1001/H1", 3, 1355, 1360, 480),
        ("H1", "5001/H2", -4, 1353, 1360, -896),
    ]
    paper = " ".join(pdf_pages(client.get(f"/statements/7001/{OPEN_DAY}/pdf/")))
    paper = paper.partition("Give-ups and transfers")[2]
    assert f"H2 Position transfer {request} 1001/H1 {GOLD} 4 1,353.00 1,360.00 896.00 USD" in paper
    assert "1,355.00" not in paper

    own = sheets(client.get(f"/statements/5001/{OPEN_DAY}/xlsx/"))["Give-ups and transfers"]
    assert [(row[1], row[4]) for row in own[1:]] == [("H2", "1001")]
