from decimal import Decimal

from core import clock
from margin.live.follower import Follower
from tests.margin.collateral.pools import standing
from tests.margin.live.desk import gold_trades_at, member
from tests.settlement.corrections import test_adjustments as adjusting
from tests.settlement.corrections.correcting import correct
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import rows


def test_adjustments_count_once_from_their_booking_until_they_are_paid(book, login, api):
    follower = Follower(now=clock.now())

    def usage(code="1001"):
        follower.catch_up(clock.now())
        return next(each for each in follower.figures.usages if each.key == (member(code).pk, ""))

    # Today's variation margin runs from the old price, and so carries all of this fall.
    correct(book, DAY, GOLD, "1343.00")
    gold_trades_at(book, "1343.00")
    assert (usage().adjustments, usage().loss) == (0, 8 * 320)

    adjusting.book(("1001", -1000), ("5001", 1000))
    adjusting.charge(500)
    assert (usage().adjustments, usage().loss) == (-3700, 8 * 320 + 3700)
    assert (usage("5001").adjustments, usage("5001").loss) == (3200, 0)
    assert standing().requirement.intraday_loss == 7 * 320 + 500
    assert standing(category="segregated").requirement.intraday_loss == 3200
    assert "-3,700.00 adj." in rows(login("TRU", "1001").get("/risk/"), "traders")[0][4]
    (own,) = api("TRU", "50002").get("risk/").json()["trading_members"]
    assert own["adjustments_usd"] == "0.00"

    before = usage().requirement
    book.price(OPEN_DAY, RUPEE, "114.25")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.6261")
    book.settle(OPEN_DAY)
    assert (usage().adjustments, usage().loss) == (0, 0)
    assert usage().unpaid == Decimal("5.20") + 8 * 320 + 3700
    assert usage().requirement == before
