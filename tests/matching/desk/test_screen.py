"""The trading screen and the pages around it."""

from django.test import Client
from playwright.sync_api import expect

from core import clock
from core.audit_log import Stamp
from matching import limits
from matching.desk.messages import broadcast
from matching.models import Order
from settlement.run import close_early
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD
from tests.web.reading import csv_rows, error_beside, find, rows, text


def send(page, side, lots, price):
    ticket = page.locator("#ticket")
    ticket.get_by_role("radio", name=side).check()
    ticket.get_by_label("Lots").fill(lots)
    ticket.get_by_label("Price").fill(price)
    page.keyboard.press("Enter")


def test_two_traders_trade_amend_and_cancel_on_their_screens(market, sharing_polls, visit):
    broker, dealer = visit(user=market.broker), visit(user=market.dealer)
    for page in broker, dealer:
        page.goto("/trading/")
        expect(page.locator("#market-state")).to_have_text("Open")
    send(broker, "Buy", "5", "2399.00")
    expect(broker.locator("#answer")).to_contain_text("working 5 to buy at 2399.00")

    # The dealer is typing while the book changes.
    dealer.locator("#ticket [name=order_type]").select_option("market")
    dealer.locator("#depth [data-price='2399.00']").click()
    dealer.keyboard.type("2")
    market.place(market.broker, "buy", 4, "-3.00", instrument=SPREAD)
    market.place(market.broker, "buy", 3, "2401.00", instrument=FAR_GOLD)
    expect(dealer.locator("#depth tbody tr").nth(1).locator("td")).to_have_text(
        ["3", "3", "2,398.00", "", "", ""]
    )
    expect(dealer.locator("#send")).to_have_text("Sell 2 at 2399.00")
    dealer.keyboard.press("Enter")
    expect(dealer.locator("#answer")).to_contain_text("sold 2 at 2399.00")
    expect(broker.locator("#fills tbody td").nth(3)).to_have_text("Buy")
    dealer.keyboard.press("Escape")
    dealer.keyboard.press("p")
    expect(dealer.locator("#positions tbody td").last).to_have_text("\N{MINUS SIGN}2")

    order = Order.objects.get(user=market.broker, instrument__name=GOLD)
    row = broker.locator(f"#orders [data-key='{order.pk}']")
    row.get_by_role("button", name="Amend").click()
    broker.keyboard.press("ArrowUp")
    broker.keyboard.press("Enter")
    expect(dealer.locator("#depth [data-price]").first).to_have_text("2,399.10")
    row.get_by_role("button", name="Cancel").click()
    expect(row).to_have_count(0)
    broker.get_by_role("button", name="Cancel all").click()
    broker.get_by_role("button", name="All of them").click()
    expect(broker.locator("#answer")).to_have_text("Cancelled 2 orders.")

    boss, gold = market.house.user("TSU", "1001"), market.instrument().product
    most = {"order_lots": 3, "net_lots": 2}
    limits.set_limits(actor=boss, product=gold, owner=boss.member, limits=most, now=clock.now())
    send(broker, "Buy", "4", "2399.00")
    expect(broker.locator("#ticket [role=alert]")).to_contain_text("at trading member level")
    expect(broker.locator("#ticket").get_by_label("Lots")).to_be_focused()
    market.place(market.dealer, "sell", 1, "2399.00")
    send(broker, "Buy", "1", "2399.00")
    expect(broker.locator("#messages")).to_contain_text("is flagged")
    expect(broker.locator("#unread")).to_have_text("1 unread")

    broker.get_by_role("button", name="RFQ").click()
    broker.keyboard.type("25")
    broker.keyboard.press("Enter")
    broadcast(text="<b>Plain</b> text", stamp=Stamp("test", clock.now()))
    expect(dealer.locator("#messages")).to_contain_text(f"RFQ {GOLD} both sides, 25 lots")
    expect(dealer.locator("#messages")).to_contain_text("<b>Plain</b> text")
    dealer.get_by_label("Add to the watch list").fill("dg")
    dealer.keyboard.press("Enter")
    dealer.locator("#watch").get_by_role("link", name=SPREAD).click()
    expect(dealer.locator("#depth h2")).to_have_text(SPREAD)
    expect(dealer.locator("#ticket").get_by_label("Price")).to_have_value("")

    close_early(day=DAY, reason="A test", stamp=Stamp("test", clock.now()))
    expect(dealer.locator("#business-day")).to_contain_text("Closed")

    market.stop()
    expect(dealer.locator("#market-state")).to_have_text("Not live")
    expect(dealer.locator("#trouble")).to_contain_text("worker is not running")


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def test_each_role_gets_its_parts_and_lists_and_sets_its_own_limits(market):
    market.place(market.broker, "buy", 2, "-3.00", instrument=SPREAD)
    market.place(market.dealer, "sell", 1, "-3.00", instrument=SPREAD)
    broker, boss = client_of(market.broker), client_of(market.house.user("TSU", "1001"))

    def parts(client, **asked):
        return client.get("/trading/live/", {"tab": "positions"} | asked).json()["parts"]

    public = {"business-day", "unread-count", "listed", "watch", "depth", "chart", "messages"}
    assert parts(client_of(market.house.user("TRU", "1001"))).keys() == public
    private = {"headroom", "orders"}
    assert parts(client_of(market.trader("1001/H1", "TULA"))).keys() == public | private | {"fills"}
    own = parts(broker)
    assert own.keys() == public | private | {"positions"}
    assert parts(broker, has=",".join(part["mark"] for part in own.values())).keys() <= {"chart"}
    assert market.broker.code in parts(boss)["orders"]["html"]

    def accounts(client, **asked):
        return find(client.get("/trading/accounts/", asked), "//option/@value")

    assert accounts(boss, q="h") == ["H1", "H2"]
    assert accounts(boss, trader=market.broker.code) == accounts(broker) == ["H1"]

    header, *trades = csv_rows(broker.get("/trading/trades/?export=csv&side=buy"))
    wanted = [header.index(name) for name in ("member", "instrument", "spread", "spread_price")]
    assert [[row[n] for n in wanted] for row in trades] == [["1001", GOLD, SPREAD, "-3.00"]]
    assert len(rows(broker.get("/trading/orders/?status=working"))) == 1
    assert [row[0] for row in rows(broker.get("/trading/prices/"))] == [GOLD, FAR_GOLD]

    url = f"/trading/limits/product/?product=DG&owner=user:{market.broker.code}"
    assert "whole number" in error_beside(boss.post(url, {"order_lots": "1.5"}), "order_lots")
    boss.post(url, {"order_lots": "8", "worse_basis_points": "0.25"})
    boss.post("/trading/limits/product/?product=DG&owner=tm:1001", {"order_lots": "5"})
    table = [row[1:] for row in rows(broker.get(url), "limits")]
    assert table[0][2:] == ["5", "8", "5", "Trading member"]
    assert table[3][3:] == ["0.25", "0.25", "User"]
    assert broker.post(url, {}).status_code == 403

    # Without JavaScript: a refused form comes back with a new ID, so that it can be put right.
    form = {"instrument": GOLD, "side": 1, "lots": 6, "price": "2400", "account": "h1"}
    form |= {
        "order_type": "limit",
        "validity": "gtt",
        "expires_at": "15:30",
        "client_order_id": "X",
    }
    refused = broker.post("/trading/orders/new/", form)
    assert "trading member level" in error_beside(refused, "lots")
    (new_id,) = find(refused, "//*[@name='client_order_id']/@value")
    form |= {"lots": 5, "client_order_id": new_id}
    assert "working 5 to buy" in text(broker.post("/trading/orders/new/", form, follow=True))
    assert "Limit GTT 15:30" in text(broker.get("/trading/orders/"))
