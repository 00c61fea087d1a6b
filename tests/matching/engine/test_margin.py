"""The margin check. Gold is margined at 4,000 USD a lot, and 1001 has a limit of 10,000."""

import pytest

from matching.engine import Engine, commands, events
from tests.matching.engine.exchange import FAR, NEAR, SPREAD, TOMORROW

LOT = 400_000


@pytest.fixture
def gold(gold):
    gold.do(commands.SetMarginRates, "DG", LOT)
    gold.do(commands.TrackAccounts, "1001", {"H": "house", "C": "segregated"})
    gold.do(commands.SetCeilings, {"1001": 1_000_000})
    return gold


def headroom(gold, name="1001"):
    return gold.engine.allowances()[name].headroom_cents


def hold(gold, lots, book=NEAR):
    gold.do(commands.MovePosition, "1001", "H", book, lots)


def sell(gold, *details, **terms):
    return gold.sell(*details, member="1001", **terms)


@pytest.mark.parametrize(
    "order",
    [
        {"price": 1690},
        {"price": 1690, "validity": "gtc", "book": FAR},
        {"price": 1690, "display_lots": 1},
        {"price": 1690, "account": "C"},
        {"trigger": 1710},
        {"order_type": "moc"},
        {"order_type": "mtl"},
        {"validity": "fok"},
    ],
)
def test_an_order_of_any_kind_is_refused_with_the_headroom(gold, order):
    assert gold.buy(1, 1690)
    assert not gold.buy(2, **order)
    assert gold.events == [events.Shortfall(2 * LOT, 600_000), events.Rejected("margin_limit")]
    assert gold.buy(1, **order)


def test_only_the_worse_side_counts_and_the_limit_itself_is_within(gold):
    gold.do(commands.SetCharges, {"1001": 200_000})
    assert gold.buy(2, 1690)
    assert sell(gold, 2, 1710)
    assert gold.buy(50, -5, SPREAD)
    assert headroom(gold) == 0
    assert not sell(gold, 1, 1710)


def test_an_amendment_is_checked_for_what_it_adds(gold):
    order = gold.buy(1, 1690)
    gold.amend(order, lots=3)
    assert (gold.rejection, gold.working()) == ("margin_limit", {order: 1})
    gold.amend(order, lots=2)
    gold.do(commands.SetCeilings, {"1001": 0})
    gold.amend(order, price=1691)
    assert (gold.rejection, headroom(gold)) == (None, -2 * LOT)
    gold.do(commands.Cancel, order)
    assert headroom(gold) == 0


def test_what_cannot_raise_margin_passes_when_far_over(gold):
    hold(gold, 10)
    assert sell(gold, 20, 1710)  # Short 10 needs no more than long 10.
    assert not sell(gold, 1, 1710)
    assert gold.of(events.Shortfall) == [(LOT, -3_000_000)]


def test_with_a_charge_on_spreads_buys_and_sells_in_two_months_add_up(gold):
    gold.do(commands.SetMarginRates, "DG", 0, LOT)
    assert gold.buy(2, 1690)
    assert not sell(gold, 1, 1710, FAR)
    assert not gold.buy(1, -5, SPREAD)


def test_a_pool_is_shared_by_the_clearers_members_and_nets_with_no_other(gold):
    gold.do(commands.TrackAccounts, "1002", {"H": "house"})
    gold.do(commands.SetCeilings, {"3001 house": 900_000, "3001 segregated": 900_000})
    assert gold.sell(2, 1710)
    assert not gold.buy(1, 1690)
    assert gold.events == [(LOT, 100_000), ("clearer_collateral", "")]
    assert gold.buy(1, 1690, account="C")
    gold.do(commands.SetCeilings, {"3001": 3 * LOT})
    assert not gold.buy(1, 1690, account="C")
    assert gold.rejection == "clearer_limit"
    gold.do(commands.DefineMember, "1002", "3002")
    assert (headroom(gold, "3001 house"), headroom(gold, "3001")) == (900_000, 2 * LOT)


def test_with_no_rate_to_usd_lots_can_be_closed_but_not_added(gold):
    gold.do(commands.SetMarginRates, "DG", LOT, is_in_usd=False)
    hold(gold, 1)
    assert sell(gold, 1, 1710)
    assert not gold.buy(1, 1690)
    assert gold.rejection == "no_margin_rate"


def test_new_rates_revalue_what_is_held_and_working(gold):
    hold(gold, 1)
    sell(gold, 1, 1710, FAR, name="A")
    sell(gold, 1, 1710, FAR, name="A")  # A repeat counts for nothing.
    assert headroom(gold) == 600_000
    gold.do(commands.SetMarginRates, "DG", 0, LOT)
    assert headroom(gold) == 200_000


def test_a_waiver_covers_one_order(gold):
    gold.buy(1, 1690)
    gold.do(commands.WaiveMargin)
    assert gold.buy(5, 1690)
    assert not gold.buy(1, 1690)


def test_carried_orders_that_no_longer_fit_go_newest_first(gold):
    gold.do(commands.SetCeilings, {"1001": 3 * LOT})
    first, second, third = (gold.buy(1, 1690, validity="gtc") for _ in range(3))
    offer = sell(gold, 1, 1710, validity="gtc")
    gold.start_day(TOMORROW, 1700, 1702)
    gold.do(commands.SetCharges, {"1001": LOT + 1})
    gold.do(commands.CancelOverLimit)
    assert gold.cancels == [(third, 1, "over_margin"), (second, 1, "over_margin")]
    assert (list(gold.working()), headroom(gold)) == ([first, offer], LOT - 1)


def test_a_reduce_only_member_keeps_its_oldest_closing_orders(gold):
    gold.do(commands.SetCeilings, {"1001": None})
    hold(gold, 10)
    hold(gold, -3, FAR)
    too_large, kept = sell(gold, 11, 1710), sell(gold, 5, 1710)
    adding, uncovering = gold.buy(1, 1690), sell(gold, 3, 1710)
    unwinding, others = sell(gold, 2, 5, SPREAD), gold.sell(1, 1710)
    gold.do(commands.SetReduceOnly, "1001", True)
    assert not gold.cancels  # As logs of the release replay.
    gold.do(commands.CancelUnreducing)
    assert [each[0] for each in gold.cancels] == [uncovering, adding, too_large]
    assert list(gold.working()) == [kept, unwinding, others]


def test_a_snapshot_from_before_the_check_is_restored_with_none(gold):
    gold.buy(2, 1690)
    snapshot = gold.engine.snapshot()
    del snapshot["margin"]
    gold.engine = Engine.restore(snapshot)
    assert gold.buy(100, 1690)
