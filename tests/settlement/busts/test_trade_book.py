"""What a member's people see of busts and directions."""

from guardian.shortcuts import assign_perm

from accounts.models import USE_ACCOUNT
from approvals import services as requests
from approvals.models import Request
from clearing.models import Trade
from core import clock
from settlement.busts.execution import follow_the_clock
from tests.access.routes.trading import working_order
from tests.clients import Api
from tests.settlement.busts.desk import DAY, NEXT_DAY, at
from tests.web.reading import rows, text


def test_a_bust_on_the_next_day_is_in_that_days_trade_book(desk, login):
    desk.fair(time="22:49")
    desk.error("149.45", time="22:50")
    desk.verify(desk.ask(time="22:55"), "23:00")
    desk.settle(DAY)
    follow_the_clock(now=at("07:00", NEXT_DAY))

    def lines(user, day):
        found = Api(user).get(f"trade-book/busts/?day={day}").json()["lines"]
        return [(n["kind"], n["member"], n["side"], n["quantity"], n["price"]) for n in found]

    assert lines(desk.loser, NEXT_DAY) == [
        ("reversal", "1001", "sell", 10, "149.45"),
        ("adjusted", "1001", "buy", 10, "148.05"),
    ]
    assert [line[1:3] for line in lines(desk.gainer, NEXT_DAY)] == [
        ("5001", "buy"),
        ("5001", "sell"),
    ]
    assert lines(desk.loser, DAY) == lines(desk.house.user("TRU", "50002"), NEXT_DAY) == []
    pages = login("TSU", "1001")
    for path in ("/trades/", "/trading/trades/"):
        shown = [(row[0], row[-2], row[-1]) for row in rows(pages.get(path), "bust-lines")]
        assert shown == [
            ("Reversal", "149.45", "298,900.00"),
            ("New trade", "148.05", "296,100.00"),
        ]


def test_a_trader_is_told_who_can_ask(desk, login):
    desk.error("149.45")
    trader = login("TU", "1001")
    assign_perm(USE_ACCOUNT, trader.user, Trade.objects.get().buy_account)
    for path in ("/trades/ERR/", "/trades/", "/trading/trades/"):
        page = text(trader.get(path))
        assert (f"({desk.loser})" in page, str(desk.gainer) in page) == (True, False)
    assert Api(trader.user).get("trades/ERR/").json()["bust_askers"] == [desk.loser.code]


def test_staff_direct_a_member_to_withdraw_an_order(book, api, login):
    order, boss = working_order(book), login("TSU", "1001")
    asked = api("MARKET").send("interventions/direct-withdrawal/", {"order": 1, "reason": "Spoof"})
    assert not order.user.notifications.exists()
    request = Request.objects.get(pk=asked.json()["id"])
    requests.approve(request=request, user=book.user("MARKET"), now=clock.now())
    for user in (order.user, boss.user):
        assert "directed member 1001 to withdraw order 1" in user.notifications.get().text
    assert "withdraw this order: Spoof" in text(boss.get("/trading/orders/1/"))
    shown = Api(boss.user).get("orders/1/").json()
    assert (shown["open_quantity"], shown["directions"][0]["reason"]) == (1, "Spoof")
