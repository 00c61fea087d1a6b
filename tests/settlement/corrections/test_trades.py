"""Trades that come or go after their day has settled."""

from decimal import Decimal

import pytest

from accounts.models import Account
from clearing.models import OpenPosition
from clearing.moves.lines import PortfolioLine, PositionLine, TradeLine
from contracts.holidays import add_holiday, remove_holiday
from core import clock
from core.audit_log import Stamp
from margin.deliveries import mark_delivered
from margin.live.follower import Follower
from margin.models import Delivery
from settlement.audit import find_differences
from settlement.busts.request_kinds import CancelTrades
from settlement.corrections.models import Adjustment, PriceCorrection
from settlement.corrections.workings import steps_of
from tests.settlement.busts.desk import at, refusal
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.slips import (
    FAR,
    FRI,
    GOLD,
    MON,
    RBI,
    RUPEE,
    SPOTS,
    STERLING,
    THU,
    TUE,
    WED,
    assert_as_with_no_slip,
    reports,
    row,
)
from tests.settlement.test_audit import tamper

LATE = row("L1", FRI, "12:00", FAR, 5, "113.00", "1001/S1", "5001/S1")


def market(operator, instrument=FAR, prices=("113.10", "113.35", "113.20", "113.30", "113.25")):
    """One lot at each day's end makes that day's price."""
    between = "50002/H1", "50002/H2"
    days = zip(SPOTS, prices, strict=False)
    operator.file(
        "trades", *(row(f"M{d}", d, "23:00", instrument, 1, p, *between) for d, p in days)
    )
    operator.spots()


def lots_held():
    return {str(each.account): each.net for each in OpenPosition.objects.exclude(net=0)}


@pytest.fixture
def late(operator):
    market(operator)
    operator.house.settle(MON)
    operator.before = reports(operator.house, [FRI, MON])
    operator.late("trades", LATE)
    operator.house.settle(TUE)
    return operator


def test_a_late_trade_is_paid_for_each_day_at_that_days_rate(late):
    house = late.house
    # 5 lots x 10 ticks x 0.40 = 20 GBP at 1.3105; then 25 ticks, 50 GBP at 1.3261 = 66.305.
    columns = ("kind", "for_day", "amount", "amount_usd")
    assert house.report("adjustments", TUE, *columns, member="1001") == [
        ("trade_correction", FRI, "20.00", "26.21"),
        ("fee_correction", FRI, "-0.45", "-0.45"),
        ("trade_correction", MON, "50.00", "66.30"),
    ]
    # The open day ran as if the lots had been carried: 15 ticks down, 30 GBP at 1.3007.
    assert house.report("variation", TUE, "amount_usd", member="1001") == ["-39.02"]
    assert house.report("ledger", TUE, "amount_usd", account="sca fees") == ["0.06", "0.30"]
    assert reports(house, [FRI, MON]) == late.before
    assert house.price_of(TUE, FAR) == ("113.20", "last_trade")

    first, fees, second = Adjustment.objects.filter(member__code="1001")
    assert [str(step.figure) for step in steps_of(second)] == [
        *("22670.00", "22620.00", "0.00", "50.00", "66.305", "66.30", "0.00", "66.30")
    ]
    assert [str(step.figure) for step in steps_of(fees)] == ["0.00", *["0.15"] * 3, "-0.45"]
    assert first.cause == f"Trades of {FRI} are booked late."
    assert (first.repair.made_by, first.repair.reason) == ("test", "It came late")


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("latemovement", "price_ticks = 11301 WHERE cause = 2", "late trade L1 does not match"),
        ("latemovement", "lots = 2 * lots WHERE cause = 9", "repairs give 5 lots"),
        ("adjustment", "amount_usd = 66.31 WHERE amount_usd = 66.30", "(6631 US cents)"),
        ("adjustment", "sca_fee_cents = 0, amount_usd = -0.3 WHERE ticks IS NULL", "sca fee with"),
    ],
)
def test_the_audit_notices_a_wrong_repair(late, table, change, named):
    assert find_differences() == []
    tamper(f"corrections_{table}", change)
    assert named in "\n".join(find_differences())


def test_the_price_follows_with_what_was_traded_on_the_close_and_transferred_at_it(operator):
    def story(is_late):
        market(operator)
        last = row("L1", FRI, "23:30", FAR, 5, "113.55", "1001/S1", "5001/S1")
        on_close = "113.10" if is_late else "113.55"
        operator.file(
            "trades",
            row("C1", FRI, "23:55", FAR, 7, on_close, kind="moc"),
            *([] if is_late else [last]),
        )
        operator.house.settle(FRI)
        line = PositionLine(
            from_account="H1", to_account="H2", instrument=FAR, direction="long", quantity=3
        )
        operator.move_on(MON, line)
        if is_late:
            operator.late("trades", last)
        operator.house.settle(MON)

    assert_as_with_no_slip(operator.house, story)
    assert str(PriceCorrection.objects.get().new_price) == "113.55"


@pytest.mark.parametrize("repaired_on", [MON, TUE])
@pytest.mark.parametrize("moved_on", [FRI, MON, TUE])
def test_a_portfolio_takes_late_lots_along_and_leaves_removed_ones(operator, moved_on, repaired_on):
    def story(has_slip):
        market(operator)
        late = row("L1", FRI, "12:00", FAR, 5, "113.00")
        operator.file("trades", row("T1", FRI, "11:00", FAR, 2, "113.05"))
        wrong = [row("W1", FRI, "12:01", FAR, 40, "113.15")]
        path = operator.file("trades", *(wrong if has_slip else [late]))
        for day in (FRI, MON, TUE):
            if day == moved_on:
                operator.move_on(day, PortfolioLine(from_account="H1", to_account="H2"))
            if day == repaired_on and has_slip:
                operator.unload("trades", path)
                operator.late("trades", late)
            operator.house.settle(day)

    assert_as_with_no_slip(operator.house, story)
    assert (lots_held()["1001/H2"], "1001/H1" in lots_held()) == (7, False)


def test_a_reloaded_trade_has_its_give_ups_again_and_can_be_cancelled(operator):
    def story(has_slip):
        market(operator)
        price = "113.40" if has_slip else "113.00"
        path = operator.file("trades", row("T1", FRI, "12:00", FAR, 5, price))
        operator.move_on(FRI, TradeLine(trade_id="T1", quantity=2, to_account="H2"))
        operator.house.settle(MON)
        if has_slip:
            operator.unload("trades", path)
            operator.late("trades", row("T1", FRI, "12:00", FAR, 5, "113.00"))
        assert (lots_held()["1001/H1"], lots_held()["1001/H2"]) == (3, 2)
        operator.approve(CancelTrades(), TUE, trade_ids=["T1"])
        operator.house.settle(TUE)

    assert_as_with_no_slip(operator.house, story)
    assert lots_held().keys() == {"50002/H1", "50002/H2"}


@pytest.mark.parametrize("hour", ["10", "23"], ids=["busted that day", "busted the next"])
def test_a_removed_trade_takes_its_bust_and_the_fee_with_it(operator, hour):
    def story(has_slip):
        market(operator)
        operator.house.load("spot", f"{FRI} 06:00,GBP,1.31")
        operator.day, operator.instrument = FRI, FAR
        operator.fair(time=f"{hour}:00", price="113.10")
        if has_slip:
            path = operator.file("trades", row("ERR", FRI, f"{hour}:01", FAR, 10, "114.50"))
            operator.verify(operator.ask(time=f"{hour}:05"), f"{hour}:10")
        operator.house.settle(MON)
        if has_slip:
            operator.unload("trades", path)
        operator.house.settle(TUE)

    assert_as_with_no_slip(operator.house, story)
    fees = Adjustment.objects.filter(kind="bust_fee").values_list("amount_usd", flat=True)
    assert list(fees) == [-500, 500]


def expiry(operator, is_late, before_repair=lambda: None):
    market(operator, GOLD, ["1320.00", "1322.00", "1319.00"])
    operator.file("rbi", RBI)
    operator.house.price(WED, GOLD, "1321.00")
    rows = [
        row("L1", TUE, "12:00", GOLD, 3, "1318.00", "50002/H2", "1001/H1"),
        # Nobody else holds these, so they have no price for Tuesday and no USD rate.
        row("L2", TUE, "12:00", STERLING, 9, "113.00"),
        row("L3", WED, "12:00", RUPEE, 2, "148.00"),
    ]
    if not is_late:
        operator.file("trades", *rows)
    operator.house.settle(WED)
    before_repair()
    notes = operator.again("trades", operator.house.file("trades", *rows)).notes if is_late else []
    operator.house.settle(THU)
    return notes


def test_what_has_expired_is_put_right_in_cash_and_in_its_deliveries(operator):
    house, before = operator.house, {}
    found = assert_as_with_no_slip(
        house, lambda late: expiry(operator, late, lambda: before.update(reports(house, [WED])))
    )
    # 10000 / 88.2484 is 113.32. 9 x 32 x 0.40 = 115.20 GBP, at 88.2484 / 67.2369 = 1.3125.
    assert found["1001", "H1", STERLING, "variation"] == Decimal("151.20")
    assert house.report("deliveries", THU, "member", "account", "direction", "lots") == [
        ("1001", "H1", "deliver", "3"),
        ("50002", "H1", "take", "3"),
    ]
    assert reports(house, [WED]) == before


def test_a_delivery_that_has_been_made_stays(operator):
    def deliver():
        for each in Delivery.objects.all():
            mark_delivered(delivery=each, reference="V1", stamp=Stamp("test", clock.now()))

    notes = expiry(operator, True, deliver)
    assert f"Warning: delivery in {GOLD} has been made, so only its cash is put right." in notes
    assert not Delivery.objects.filter(done=None)
    assert find_differences() == []


def test_what_is_missing_is_named_and_can_be_given(operator):
    def story(is_late):
        operator.house.trade(f"{FRI} 10:00", RUPEE, 1, "148.00", "50002/H1", "50002/H2")
        operator.file("prices", *(f"{day},{RUPEE},148.10,Test" for day in (MON, TUE)))
        spots = [f"{day} 23:55,GBP,{SPOTS[day]}" for day in (FRI, MON, TUE)]
        price = f"{MON},{FAR},113.20,Test"
        if is_late:
            operator.house.settle(MON)
            refused = refusal(operator.late, "trades", LATE)
            assert f"no USD rate for {FRI}" in str(refused)
            operator.late("spot", *spots)
            refused = refusal(operator.late, "trades", LATE)
            assert f"{FAR} would have no price for {MON}" in str(refused)
        give = operator.late if is_late else operator.file
        give("spot", *spots)
        give("prices", price)
        give("trades", LATE)
        operator.house.settle(MON)
        operator.move_on(TUE, PortfolioLine(from_account="S1", to_member="50002", to_account="S1"))
        if is_late:
            correct(operator.house, MON, FAR, "113.25")
            correct(operator.house, MON, FAR, "113.20")
        operator.house.price(TUE, FAR, "113.00")
        operator.house.settle(TUE)

    assert_as_with_no_slip(operator.house, story)


def test_live_risk_counts_a_repair_of_the_last_day_once(operator):
    operator.house.trade(f"{FRI} 10:00", RUPEE, 2, "148.00")
    operator.house.settle(FRI)
    follower = Follower(now=clock.now())
    operator.late("trades", row("L1", FRI, "12:00", RUPEE, 5, "147.90"))
    operator.house.trade(f"{MON} 10:00", RUPEE, 1, "147.50", "50002/H1", "50002/H2")
    follower.catch_up(clock.now())
    usage = next(
        each for each in follower.figures.usages if each.key == (operator.loser.member_id, "")
    )
    # At 2 USD a tick, 2 lots are down 50 ticks and 5 are down 40. Those 5 owe 0.52 each in fees.
    assert usage.loss == 2 * 100 + 5 * 80 + Decimal("2.60")


def test_a_closed_account_is_left_no_lots(operator):
    market(operator)
    bought = operator.file("trades", row("T1", FRI, "12:00", FAR, 5, "113.00"))
    operator.file("trades", row("T2", FRI, "12:01", FAR, 5, "113.00", "5001/H1", "1001/H1"))
    operator.house.settle(FRI)
    Account.objects.filter(member__code="1001", code="H1").update(closed_at=clock.now())
    refused = refusal(operator.unload, "trades", bought)
    assert (refused.code, list(refused.details)) == (
        "account_closed",
        [f"1001/H1 would hold -5 of {FAR}"],
    )


def test_a_price_that_nothing_forms_any_more_stays_with_a_warning(operator):
    path = operator.file("trades", row("T1", FRI, "12:00", RUPEE, 5, "148.00"))
    operator.house.settle(FRI)
    assert "nothing is left to form the price" in " ".join(operator.unload("trades", path).notes)
    assert lots_held() == {}


def test_the_lots_follow_the_open_day_when_a_holiday_is_called_off(operator):
    holiday = {"calendar": "exchange", "day": at("00:00", MON).date()}
    stamp = Stamp("test", at("05:00", MON))

    def story(is_late):
        operator.file("trades", row("T1", FRI, "23:00", FAR, 1, "113.10", "1001/S1", "5001/S1"))
        if not is_late:
            operator.file("trades", LATE)
        operator.spots()
        add_holiday(**holiday, name="Rain", stamp=stamp)
        operator.house.settle(FRI)
        operator.move_on(TUE, PortfolioLine(from_account="S1", to_member="50002", to_account="S1"))
        if is_late:
            operator.late("trades", LATE)
        remove_holiday(**holiday, stamp=stamp)
        operator.file("prices", f"{MON},{FAR},113.35,Test", f"{TUE},{FAR},113.20,Test")
        operator.house.settle(TUE)
        if is_late:
            operator.unload("trades", operator.late("trades", LATE.replace("L1", "L2")))
        operator.house.price(WED, FAR, "113.00")
        operator.house.settle(WED)

    assert_as_with_no_slip(operator.house, story)
