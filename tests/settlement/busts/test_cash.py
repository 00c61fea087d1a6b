"""Each account ends with the cash that it would have had if the trade had been right.

Each story is played twice: with the error and its bust, and with the right price and no bust.
One figure of each is also worked out by hand.
"""

from decimal import Decimal

import pytest

from approvals import services as requests
from clearing.models import BustedTrade, OpenPosition, Position
from clearing.moves.lines import PortfolioLine, PositionLine, TradeLine
from settlement.busts import deciding
from settlement.busts.request_kinds import CancelTrades, InsertTrade
from settlement.corrections.models import Adjustment
from tests.access.test_routes import undone
from tests.settlement.busts.desk import (
    DAY,
    FAR_RUPEE,
    NEXT_DAY,
    RUPEE,
    at,
    broadcasts,
    cash,
    refusal,
)
from tests.settlement.corrections.correcting import cash as all_cash
from tests.settlement.corrections.correcting import correct

WRONG, RIGHT = "149.45", "148.05"


def holdings():
    keys = ("day", "account", "instrument__name")
    rows = Position.objects.values_list(*keys, "lots", "trade_fee_cents")
    return {row for row in rows if any(row[3:])}


def both_ways(desk, story):
    """The story is told whether the trade is wrong. Lots and ordinary fees must agree too."""
    with undone():
        story(False)
        expected = cash(), holdings()
    story(True)
    assert BustedTrade.objects.exists()
    assert (cash(), holdings()) == expected
    desk.house.command("audit")
    return cash()


def part(lots, account, member="", **more):
    return TradeLine(trade_id="ERR", quantity=lots, to_account=account, to_member=member, **more)


def split(desk):
    desk.move(part(3, "H2"))
    desk.move(part(10, "H2"), user=desk.gainer)


def given_up(desk):
    desk.move(part(6, "H1", "50002"))
    desk.move(part(2, "H2", "5001"), user=desk.house.user("TRU", "50002"))


def portfolio(desk):
    desk.move(PortfolioLine(from_account="H1", to_member="50002", to_account="H2"))


# What the buyer's first account has left, of 10 lots.
MOVES = [(split, 7), (given_up, 4), (portfolio, 0)]


@pytest.mark.parametrize(("moves", "left"), MOVES)
@pytest.mark.parametrize("hour", ["10", "23"], ids=["same day", "next day"])
def test_a_trade_that_was_moved(desk, moves, left, hour):
    def story(is_wrong):
        desk.fair(time=f"{hour}:00")
        desk.error(WRONG if is_wrong else RIGHT, time=f"{hour}:01")
        moves(desk)
        if is_wrong:
            desk.verify(desk.ask(time=f"{hour}:05"), f"{hour}:10")
        desk.settle(DAY, "147.55")
        desk.settle(NEXT_DAY, "148.55")

    assert both_ways(desk, story).get("1001/H1", 0) == left * 50 * 2


def test_the_new_trade_can_be_moved_and_the_busted_one_cannot(desk):
    def story(is_wrong):
        desk.fair()
        desk.error(WRONG if is_wrong else RIGHT)
        name = "ERR"
        if is_wrong:
            desk.verify(desk.ask())
            busted = BustedTrade.objects.get()
            name = busted.new_trade.reference
            for each in (busted.trade, busted.reversal):
                line = TradeLine(trade_id=each.reference, to_account="H2")
                assert refusal(desk.move, line).code == "trade_busted"
        desk.move(TradeLine(trade_id=name, quantity=4, to_account="H2"))
        portfolio(desk)
        desk.settle(DAY, "147.55")

    assert both_ways(desk, story)["1001/H2"] == 4 * -50 * 2


def test_a_position_transferred_the_day_after_leaves_the_difference_with_the_first_holder(desk):
    def story(is_wrong):
        desk.fair(time="23:00")
        desk.error(WRONG if is_wrong else RIGHT, time="23:01")
        if is_wrong:
            desk.verify(desk.ask(time="23:05"), "23:10")
        desk.settle(DAY, "147.55")
        terms = {"instrument": RUPEE, "direction": "long", "quantity": 10}
        desk.move(PositionLine(**terms, from_account="H1", to_account="H2"))
        desk.settle(NEXT_DAY, "148.55")

    paid = both_ways(desk, story)
    assert (paid["1001/H1"], paid["1001/H2"]) == (10 * -50 * 2, 10 * 100 * 2)


@pytest.mark.parametrize(
    ("day", "next_day", "usd"),
    # 10 lots x 140 ticks x 0.40 = 560 GBP, at that day's spot or, at expiry, 85 / 68.
    [(DAY, NEXT_DAY, "694.40"), ("2016-12-28", "2016-12-29", "700.00")],
    ids=["settled", "expired"],
)
def test_a_later_day_moves_the_difference_at_the_trade_days_rate(desk, day, next_day, usd):
    desk.day, desk.instrument = day, "DINRGBP-20161228"

    def story(is_wrong):
        desk.house.load(
            "spot", f"{day} 06:00,GBP,1.2", f"{day} 23:55,GBP,1.24", f"{next_day} 23:55,GBP,1.3"
        )
        desk.house.load("rbi", f"{day},68,71,85")
        desk.fair(time="23:00", price="117.55")
        desk.trade("ERR", "23:01", "119.45" if is_wrong else "118.05")
        if is_wrong:
            desk.verify(desk.ask(time="23:05"), "23:10")
        desk.settle(day)
        desk.settle(next_day, "117.65" if day == DAY else None)

    # Both end at 117.65, which is also 10,000 / 85.
    assert both_ways(desk, story)["1001/H1"] == 10 * -40 * Decimal("0.40")
    owed = Adjustment.objects.get(kind="bust_difference", member__code="1001")
    assert (str(owed.amount_usd), str(owed.posted_on)) == (usd, next_day)


def test_both_legs_of_a_spread(desk):
    def story(is_wrong):
        desk.fair()
        desk.trade("ERR", "10:00", WRONG if is_wrong else RIGHT, kind="spread_leg")
        far = {"instrument": FAR_RUPEE, "kind": "spread_leg"}
        desk.trade(
            "FAR", "10:00", "147.90" if is_wrong else "147.50", 10, "5001/H1", "1001/H1", **far
        )
        desk.move(TradeLine(trade_id="FAR", quantity=5, to_account="H2"))
        if is_wrong:
            bust = desk.ask()
            leg = {"bust": bust, "trade_id": "ERR", "user": desk.staff, "now": at("10:06")}
            too_far = refusal(deciding.include_other_leg, **leg, price=Decimal("140"))
            assert too_far.code == "bad_price"
            deciding.include_other_leg(**leg, price=Decimal("147.50"))
            desk.verify(bust)
        desk.house.price(DAY, FAR_RUPEE, "147.00")
        desk.settle(DAY)

    assert both_ways(desk, story)["1001/H1"] == (10 * -50 + 5 * 50) * 2
    assert len(broadcasts()) == 2


def intervene(desk, kind, day=DAY, **details):
    request = kind.ask(
        **details, reason="A fault in the system", user=desk.staff, now=at("11:00", day)
    )
    own = refusal(requests.approve, request=request, user=desk.staff, now=at("11:01", day))
    assert own.code == "own_request"
    requests.approve(request=request, user=desk.house.user("MARKET"), now=at("11:01", day))


@pytest.mark.parametrize("day", [DAY, NEXT_DAY])
def test_a_trade_that_the_exchange_cancels_leaves_no_cash_and_no_lots(desk, day):
    desk.fair()
    desk.error("147.65")
    given_up(desk)
    if day == NEXT_DAY:
        desk.settle(DAY)
    intervene(desk, CancelTrades(), day, trade_ids=["ERR"])
    assert refusal(intervene, desk, CancelTrades(), trade_ids=["ERR"]).code == "already_busted"
    assert OpenPosition.objects.exclude(net=0).count() == 2  # The fair trade's.
    if day == NEXT_DAY:
        portfolio(desk)  # The reversal moves too, and still pays no fees.
    desk.settle(day, "147.55")
    assert cash() == {}
    fees = Position.objects.filter(day=day).exclude(trade_fee_cents=0)
    assert [each.trade_fee_cents for each in fees] == ([35, 35] if day == DAY else [])
    assert "by-law D.5.5: A fault in the system" in desk.gainer.notifications.latest("id").text
    desk.house.command("audit")


@pytest.mark.parametrize("corrected_again", [False, True])
def test_a_trade_on_the_close_is_cancelled_at_its_corrected_price(desk, corrected_again):
    desk.trade("ERR", "23:55", "147.55", kind="moc")
    desk.settle(DAY, "147.55")
    correct(desk.house, DAY, RUPEE, "147.60")
    intervene(desk, CancelTrades(), NEXT_DAY, trade_ids=["ERR"])
    assert str(BustedTrade.objects.get().reversal.price) == "147.60"
    if corrected_again:
        correct(desk.house, DAY, RUPEE, "147.40")
    desk.settle(NEXT_DAY, "147.90")
    assert all_cash(desk.house).keys() == {("3001", "house"), ("7001", "house")}  # The fees.
    desk.house.command("audit")


def test_a_trade_that_the_exchange_inserts_clears_but_forms_no_price(desk):
    desk.fair()
    terms = {"instrument": RUPEE, "quantity": 2, "price": Decimal("147.00"), "buyer": "1001/S1"}
    assert refusal(intervene, desk, InsertTrade(), **terms, seller="5001").code == "unknown_account"
    intervene(desk, InsertTrade(), **terms, seller="5001/H1")
    desk.settle(DAY)
    assert cash() == {"1001/S1": 2 * 55 * 2, "5001/H1": -2 * 55 * 2}
    assert "inserted trade" in desk.loser.notifications.get().text
    desk.house.command("audit")


def test_an_inserted_trade_far_from_the_market_needs_an_override(desk):
    desk.fair()
    desk.settle(DAY)
    terms = {"instrument": RUPEE, "quantity": 2, "buyer": "1001/S1", "seller": "5001/H1"}
    now, approver = at("11:00", NEXT_DAY), desk.house.user("MARKET")
    request = InsertTrade().ask(
        **terms, price=Decimal("14.75"), reason="A fault", user=desk.staff, now=now
    )
    (objection,) = request.rules.objections(request, approver, at("11:00", NEXT_DAY))
    assert "settlement price, 147.55" in objection
    assert refusal(requests.approve, request=request, user=approver, now=now).code == "off_market"
    requests.approve(request=request, user=approver, now=now, override=True, reason="Checked")
    assert request.status == "approved"
