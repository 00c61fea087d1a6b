from datetime import timedelta
from decimal import Decimal

import pytest

from core import clock
from core.models import AuditEntry
from defaults.cases import auctions
from defaults.cases.porting import port_account
from margin.live.house import set_limit
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import account, award, bid, member, refused, stamp


def test_bids_are_sealed_from_everybody_until_the_close(case, api, login, monkeypatch):
    auction = f.open_auction(case)
    url = f"auctions/{auction.pk}/"
    first, second, defaulter = (api("CRU", code) for code in ("7001", "3002", "3001"))
    staff, pages = api("RISK AUDITOR"), login("RISK")
    assert (
        first.send(f"{url}bid/", {"account": "5001/h2", "price_usd": "-77123"}).status_code == 200
    )
    second.send(f"{url}bid/", {"account": "1002/H1", "price_usd": "-88456"})
    theirs = first.send(f"{url}bid/", {"account": "1002/H1", "price_usd": "1"})
    assert "unknown_account" in theirs.text
    assert (
        "cannot_bid" in defaulter.send(f"{url}bid/", {"account": "1001/H2", "price_usd": "1"}).text
    )

    def seen_by(client):
        return [each["price_usd"] for each in client.get(url).json()["bids"]]

    assert [seen_by(each) for each in (first, second, defaulter, staff)] == [
        *(["-77123.00"], ["-88456.00"], [], []),
    ]
    assert "auction_bidding" in staff.send(f"{url}award/").text
    logged = repr(list(AuditEntry.objects.values_list("before", "after")))
    for text in (logged, pages.get(f"/{url}").text, pages.get(case.get_absolute_url()).text):
        assert "77123" not in text
        assert "77,123" not in text

    later = clock.now() + timedelta(minutes=5)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert "auction_closed" in second.send(f"{url}withdraw-bid/").text
    assert seen_by(staff) == ["-77123.00", "-88456.00"]
    award(auction)
    assert (seen_by(second), second.get(url).json()["winner"]) == (["-88456.00"], None)
    assert first.get(url).json()["winner"]["account"] == "5001/H2"


def test_a_tie_goes_to_the_earlier_bid_and_a_repeat_keeps_its_place(case):
    auction = f.open_auction(case)
    for name in ("5001/H2", "1002/H1", "5001/H2"):
        bid(auction, name, -500)
    assert refused(bid, auction, "1002/H1", 0, minutes=5) == "auction_closed"
    award(auction)
    assert f.positions()["5001/H2"] == 100
    assert refused(award, auction) == "auction_awarded"


def test_with_no_bids_it_is_cancelled_and_another_opened(case):
    auction = f.open_auction(case)
    assert refused(f.open_auction, case) == "auction_undecided"
    bid(auction, "5001/H2", -500)
    auctions.withdraw_bid(auction=auction, bidder=member("7001"), stamp=stamp())
    assert refused(award, auction) == "no_bids"
    auctions.cancel(auction=auction, reason="No bids", stamp=stamp(6))
    assert f.open_auction(case).lines == auction.lines


def test_a_bidder_that_no_longer_fits_is_passed_over(case):
    auction = f.open_auction(case)
    assert bid(auction, "1002/H1", 900).notes == []
    bid(auction, "5001/H2", -500)
    set_limit(member=member("1002"), amount_usd=Decimal(399_999), reason="A test", stamp=stamp())
    f.declare("7001")
    assert refused(award, auction) == "no_bid_fits"
    assert "1002 would need 400,900.00 USD" in award(auction, beyond_limits=True).notes[0]
    assert f.positions()["1002/H1"] == 100


def test_the_next_best_wins_in_its_place(case):
    auction = f.open_auction(case)
    bid(auction, "1002/H1", 900)
    bid(auction, "5001/H2", -500)
    f.declare("3002")
    assert "The bid of 3002 is passed over" in award(auction).notes[0]
    assert f.positions()["5001/H2"] == 100


def test_nobody_is_held_to_a_bid_for_other_lots_or_prices(house, case):
    of_clients, of_house = f.open_auction(case, "segregated"), f.open_auction(case)
    for auction in (of_clients, of_house):
        bid(auction, "5001/H2", -500)
    port_account(
        case=case, account=account("1001/S1"), destination=account("1002/S1"), stamp=stamp()
    )
    assert refused(award, of_clients) == "lot_changed"
    f.settle(house, f.OPEN_DAY, "1290")
    assert refused(award, of_house) == "lot_changed"


def test_the_day_s_own_trades_stay_with_the_defaulter(house, case):
    """It sold 40 at 1290, and bought 2 of a month that has no previous price."""
    far, at = "DG-20160928", f"{f.OPEN_DAY} 10:00"
    house.trade(at, f.GOLD, 40, "1290", "5001/H1", "1001/H1")
    house.trade(at, far, 2, "1310", "1001/H2", "5001/H1")
    auction = f.open_auction(case)
    assert auction.lines == [[f.GOLD, 60, "1300.00"], [far, 2, "1310.00"]]
    bid(auction, "1002/H1", "-1000.01")
    award(auction)
    house.price(f.OPEN_DAY, far, "1311")
    f.settle(house, f.OPEN_DAY, "1290")
    # The fees are 0.52 a lot, and follow the trade that was given up.
    assert f.outstanding(day=f.OPEN_DAY, category="house", kind="pay_in") == {
        "3001 house pay_in": 40 * 320 + Decimal("20.80") + Decimal("1000.01"),
        "3002 house pay_in": 60 * 320 - 2 * 32 + Decimal("1.04") - Decimal("1000.01"),
    }
    # By margin, 60 lots to 2.
    assert house.report("adjustments", f.OPEN_DAY, "account", "amount_usd", member="1001") == [
        *(("H1", "-967.75"), ("H2", "-32.26")),
    ]
    f.check_books()


@pytest.mark.parametrize("is_settled", [False, True])
def test_a_corrected_price_leaves_the_winner_where_its_bid_put_it(case, house, is_settled):
    """It took 100 lots at 1300 for 5,000. They close at 1310, so it makes 32,000 + 5,000."""
    f.sell_off(case, house=-5000)
    if is_settled:
        f.settle(house, f.OPEN_DAY, "1310")
    for price in ("1320", "1312"):
        house.load("prices", f"{f.DAY},{f.GOLD},{price},Mistyped", correction="Mistyped")
    days = [f.OPEN_DAY, f.NEXT_DAY][: 1 + is_settled]
    f.settle(house, days[-1], "1310")

    def received(clearer):
        where = {"clearing_member": clearer, "category": "house"}
        nets = [usd for day in days for usd in house.report("obligations", day, "net_usd", **where)]
        return sum(map(Decimal, nets))

    assert (received("3002"), received("3001")) == (37_000, -5_000)
    f.check_books()
