import pytest

from matching.engine import commands, events
from tests.matching.engine.exchange import FAR, NEAR, SPREAD, Exchange

OWNERS = {"user": "U1001", "tm": "1001", "cm": "3001", "global": ""}
LOT_USD = 1700 * 32


def set_limits(market, level, **limits):
    market.do(commands.SetLimits, "DG", level, OWNERS[level], **limits)


@pytest.mark.parametrize("level", OWNERS)
@pytest.mark.parametrize(
    ("limits", "reason", "too_much", "just_enough"),
    [
        ({"order_lots": 5}, "order_volume", (6, 1700), (5, 1700)),
        ({"order_usd": 5 * LOT_USD}, "order_turnover", (5, "1700.10"), (5, 1700)),
        ({"better_basis_points": 50}, "better_than_opposite", (1, "1718.60"), (1, "1718.50")),
        ({"worse_basis_points": 50}, "worse_than_same", (1, "1691.40"), (1, "1691.50")),
        ({"open_lots": 7}, "open_volume", (6, 1700), (5, 1700)),
        ({"open_usd": 7 * LOT_USD}, "open_turnover", (5, "1700.10"), (5, 1700)),
    ],
)
def test_six_limits_reject_an_order(gold, level, limits, reason, too_much, just_enough):
    gold.sell(1, 1710, member="1003")
    set_limits(gold, level, **limits)
    gold.buy(2, 1700)
    gold.buy(*too_much)
    assert gold.events == [events.Rejected(reason, level)]
    assert level in gold.events[0].message
    assert gold.buy(*just_enough)


@pytest.mark.parametrize("level", OWNERS)
@pytest.mark.parametrize(
    ("limits", "limit"),
    [({"net_lots": 3}, "net_volume"), ({"net_usd": 3 * LOT_USD}, "net_turnover")],
)
def test_two_limits_flag_a_trade(gold, level, limits, limit):
    set_limits(gold, level, **limits)
    gold.sell(4, 1700, member="1003")
    gold.buy(3, 1700)
    assert not gold.of(events.Flagged)
    gold.buy(1, 1700)
    (trade,) = gold.of(events.Trade)
    flags = [(f.trade_id, f.limit, f.level) for f in gold.of(events.Flagged) if f.side == 1]
    assert flags == [(trade.trade_id, limit, level)]


def test_the_strictest_level_is_the_one_named(gold):
    for level, lots in ("user", 9), ("tm", 8), ("cm", 3), ("global", 5):
        set_limits(gold, level, order_lots=lots)
    gold.buy(10, 1700)
    assert gold.rejection == "order_volume cm"


def test_a_members_limit_counts_all_its_users_and_frees_what_ends(gold):
    set_limits(gold, "tm", open_lots=100)
    first = gold.buy(1, 1700, user="a")
    assert gold.buy(99, 1700, FAR, user="b")
    assert not gold.buy(1, 1700, user="a")
    gold.do(commands.Cancel, first)
    gold.sell(4, 1700, FAR)
    assert gold.buy(5, 1690, user="c")
    assert not gold.buy(1, 1690, FAR, user="b")


def test_a_lowered_limit_holds_even_after_a_cancel(gold):
    orders = [gold.buy(10, 1700) for _ in range(3)]
    set_limits(gold, "user", open_lots=15)
    gold.do(commands.Cancel, orders[0])
    gold.buy(1, 1700)
    assert gold.rejection == "open_volume user"


def test_percentage_limits_leave_spreads_alone(gold):
    set_limits(gold, "global", better_basis_points=1, worse_basis_points=1)
    gold.buy(1, -1, SPREAD)
    assert gold.buy(1, -9, SPREAD)
    assert gold.sell(1, -5, SPREAD)


def test_turnover_in_another_currency_needs_a_rate():
    market = Exchange(currency="EUR")
    set_limits(market, "global", order_usd=5 * LOT_USD)
    market.buy(1, 1700)
    assert market.rejection == "no_usd_rate global"
    market.do(commands.SetUsdRate, "DG", "1.25")
    assert market.buy(4, 1700)
    assert not market.buy(4, "1700.10")


def test_a_blocked_member_can_only_shrink_and_cancel(gold):
    order = gold.buy(5, 1700)
    gold.do(commands.SetBlocked, "1001", True)
    gold.buy(1, 1700)
    assert gold.rejection == "member_blocked"
    gold.amend(order, 6)
    assert gold.rejection == "member_blocked"
    gold.amend(order, 2)
    gold.do(commands.Cancel, order)
    assert gold.cancels == [(order, 2, "requested")]
    gold.do(commands.SetBlocked, "1001", False)
    assert gold.buy(1, 1700)


def test_reduce_only_counts_the_accounts_working_orders(gold):
    gold.do(commands.SetPosition, "1001", "H", NEAR, -3)
    gold.do(commands.MovePosition, "1001", "H", NEAR, -2)
    gold.buy(1, 1690)
    gold.do(commands.SetReduceOnly, "1001", True)
    assert gold.buy(3, 1690)
    for refused in ((1, 2, 1690), (-1, 1, 1710), (1, 1, 1690, FAR), (1, 1, -2, SPREAD)):
        gold.order(*refused, member="1001")
        assert gold.rejection == "reduce_only"
    assert gold.buy(1, 1690)
