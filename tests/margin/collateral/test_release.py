"""No money leaves while a member is overdue, or on figures that are incomplete or stale.

3001's house holds 1,000,000 in cash against 28,000 of margin. Its non-segregated pool holds one
lot of gold, and its segregated pool five sterling rupees.
"""

from datetime import datetime, timedelta
from decimal import Decimal as D

import pytest

from approvals.services import approve
from contracts.confirmations import confirm_row
from contracts.models import EnteredPrice
from core import clock
from core.audit_log import Stamp
from margin.collateral import release
from margin.collateral.calls import call_intraday
from margin.collateral.models import Due
from margin.collateral.payments import record_payment
from margin.collateral.request_kinds import Withdrawal
from margin.live.figures import publish
from margin.live.follower import Follower
from members.statuses import set_status
from tests.margin.collateral.pools import ask, standing
from tests.margin.live.desk import gold_trades_at, member
from tests.matching.fixtures import refusal
from tests.web.book import GOLD, OPEN_DAY, RUPEE

NEXT_DAY, EURO, FAR_GOLD = "2016-07-14", "DINREUR-20160727", "DG-20160928"


class Pools:
    def __init__(self, house, monkeypatch):
        self.house, self._monkeypatch = house, monkeypatch
        self.clerk, self.risk = house.user("CLEARING"), house.user("RISK")
        self.cru = house.user("CRU", "3001")
        self.set_time(f"{OPEN_DAY} 05:00")
        for category in ("house", "segregated"):
            house.load("collateral", f"{OPEN_DAY},3001,{category},USD,1000000")

    def set_time(self, text):
        moment = datetime.fromisoformat(text).replace(tzinfo=clock.DUBAI)
        self._monkeypatch.setattr(clock, "now", lambda: moment)

    def pay(self, due):
        reference, amount = f"W{due.pk}", due.outstanding_usd
        terms = {"amount_usd": amount, "bank_reference": reference, "value_date": due.day}
        record_payment(due=due, **terms, user=self.clerk, now=clock.now())

    def ask(self, amount="600000", **where):
        return ask(Withdrawal, self.cru, amount, **where)

    def approve(self, request):
        approve(request=request, user=self.clerk, now=clock.now())

    def stopped_by(self, event, **where):
        """The refusal, which is the same for one that is lodged now and one that was before."""
        lodged, held = self.ask(**where), standing(**where).cover.amount_of("USD")
        event()
        asking, approving = refusal(self.ask, **where), refusal(self.approve, lodged)
        assert (asking.code, asking.details) == (approving.code, approving.details)
        assert standing(**where).cover.amount_of("USD") == held
        self.lodged = lodged
        return asking.code, " ".join(asking.details)


@pytest.fixture
def pools(book, monkeypatch):
    return Pools(book, monkeypatch)


@pytest.mark.parametrize("category", ["house", "non-segregated"])
def test_a_member_that_is_overdue_in_any_category_withdraws_nothing(pools, category):
    terms = {"category": category, "amount_usd": D(5000), "beyond_shortfall": True, "reason": "x"}
    call = call_intraday(clearing_member="3001", **terms, user=pools.risk, now=clock.now())
    assert release.obstacles(member("3001"), "house", call.due_at) == []
    code, why = pools.stopped_by(lambda: pools.set_time(f"{OPEN_DAY} 06:01"))
    assert code == "member_overdue"
    assert f"{call}: 5,000.00 USD was due at 06:00" in why
    assert release.obstacles(member("3001"), "", clock.now()) == [why]
    assert release.obstacles(member("7001"), "house", clock.now()) == []

    pools.pay(call)
    before = standing().counted
    pools.approve(pools.lodged)
    assert standing().counted == before - 600_000


def test_a_pay_out_that_the_house_is_late_with_bars_nothing(pools):
    for due in Due.objects.outstanding().incoming():
        pools.pay(due)
    late = Due.objects.outstanding().filter(clearing_member__code="3001").latest("due_at")
    assert release.obstacles(member("3001"), "house", late.due_at + timedelta(days=1)) == []


def test_a_default_freezes_withdrawals_and_pay_outs(pools):
    stamp = Stamp("test", clock.now())
    default = {"member": member("3001"), "status": "in_default", "reason": "x", "stamp": stamp}
    assert pools.stopped_by(lambda: set_status(**default))[0] == "member_in_default"
    pay_out = Due.objects.filter(kind="pay_out", clearing_member__code="3001").first()
    assert "frozen" in str(refusal(pools.pay, pay_out))


def test_a_pool_with_no_rate_for_what_it_holds_withdraws_nothing(pools):
    house = pools.house
    code, why = pools.stopped_by(lambda: house.trade(f"{OPEN_DAY} 04:00", EURO, 100, "135.00"))
    assert (code, why) == (
        "figures_incomplete",
        "There is no EUR spot rate, so they leave out EUR products.",
    )
    pools.ask(category="segregated")
    house.load("spot", f"{OPEN_DAY} 04:30,EUR,1.1")
    pools.approve(pools.lodged)


def test_a_rate_that_is_late_or_impossible_holds_only_the_pools_that_need_it(pools):
    where = {"category": "segregated"}
    _, why = pools.stopped_by(lambda: pools.set_time(f"{OPEN_DAY} 06:15"), **where)
    assert why == f"The GBP spot rate due at 06:00 on {OPEN_DAY} has not come."
    pools.ask()
    pools.house.load("spot", f"{OPEN_DAY} 06:00,GBP,1.62")
    _, why = pools.stopped_by(
        lambda: pools.house.load("spot", f"{OPEN_DAY} 06:10,GBP,16.2"), **where
    )
    assert "newest GBP spot rate is impossible" in why


def test_lots_that_have_no_price_hold_it_until_one_is_entered(pools):
    block = f"{OPEN_DAY} 04:00", FAR_GOLD, 50, "1360.00"
    _, why = pools.stopped_by(lambda: pools.house.trade(*block, kind="block"))
    assert why == f"{FAR_GOLD} has no price yet. Enter one."
    pools.house.price(OPEN_DAY, FAR_GOLD, "1360.00")
    pools.approve(pools.lodged)


def test_an_impossible_price_holds_it_until_staff_confirm_it(pools):
    _, why = pools.stopped_by(lambda: pools.house.price(OPEN_DAY, GOLD, "135.30"))
    assert f"entered price of {GOLD} for {OPEN_DAY} is impossible" in why
    row, stamp = EnteredPrice.objects.latest("id"), Stamp("test", clock.now())
    confirm_row(kind="price", row_id=row.pk, reason="It did crash", stamp=stamp)
    assert standing().requirement.intraday_loss == 7 * (D("1353.00") - D("135.30")) * 32
    pools.approve(pools.lodged)


def test_anothers_impossible_trade_holds_it_until_the_market_has_traded_again(pools):
    _, why = pools.stopped_by(lambda: gold_trades_at(pools.house, "135.30", "04:00"))
    assert f"A trade in {GOLD} is impossible" in why
    pools.house.trade(f"{OPEN_DAY} 04:30", GOLD, 1, "1353.00", "5001/H1", "5001/H2")
    # 50002's house accounts made that trade, and 3001 clears them.
    assert refusal(pools.ask).code == "figures_incomplete"
    pools.house.load("collateral", f"{OPEN_DAY},3001,non-segregated,USD,10000")
    pools.ask("1", category="non-segregated")


def test_a_run_that_waits_for_a_price_holds_the_pools_that_need_it(pools):
    pools.set_time(f"{OPEN_DAY} 23:58")
    pools.house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.6261")
    gold_trades_at(pools.house, "1353.00")
    _, why = pools.stopped_by(
        lambda: pools.house.failure("settle", OPEN_DAY), category="segregated"
    )
    assert why == f"{OPEN_DAY} has closed, and {RUPEE} has no price for it yet."
    pools.ask()


def test_the_next_days_trades_count_while_the_run_waits(pools):
    """100 more lots at 1353.00 need 400,000, and the 107 lose 13.00 x 32 each: 44,512."""
    pools.set_time(f"{OPEN_DAY} 23:58")
    _, why = pools.stopped_by(lambda: pools.house.trade(f"{NEXT_DAY} 09:00", GOLD, 100, "1353.00"))
    assert why == f"They leave out trades dated {NEXT_DAY}, a day that has not begun."

    follower = Follower(now=clock.now())
    pools.set_time(f"{NEXT_DAY} 11:00")
    assert follower.catch_up(clock.now())
    pools.house.trade(f"{NEXT_DAY} 10:00", GOLD, 1, "1340.00", "5001/H1", "5001/H2")
    follower.catch_up(clock.now())
    assert follower.figures.usages == Follower(now=clock.now()).figures.usages
    needed = standing().requirement
    assert (needed.initial_margin, needed.intraday_loss) == (428_000, 44_512)
    assert refusal(pools.approve, pools.lodged).code == "shortfall"


def test_figures_that_a_stalled_risk_worker_left_behind_are_not_used(pools, redis):
    publish(Follower(now=clock.now()).figures, now=clock.now())
    code, _ = pools.stopped_by(lambda: pools.house.trade(f"{OPEN_DAY} 04:00", GOLD, 100, "1353.00"))
    assert code == "shortfall"


def test_what_is_left_cannot_rest_on_a_stale_rate(pools):
    pools.house.load("spot", "2016-07-01 15:00,EUR,1.1")
    pools.house.load("collateral", f"{OPEN_DAY},3001,house,EUR,500000")
    pools.ask("900000")
    assert "last priced on 2016-07-01" in refusal(pools.ask, "1000000").details[0]
    pools.house.load("spot", f"{OPEN_DAY} 04:00,EUR,1.1")
    pools.ask("1000000")


def test_a_product_with_no_margin_holds_it(pools):
    header = "symbol,effective_from,initial_margin"
    _, why = pools.stopped_by(
        lambda: pools.house.load("products", f"DG,{OPEN_DAY},0", header=header)
    )
    assert why == "DG has no initial margin."
