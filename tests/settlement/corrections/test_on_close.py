"""A market-on-close trade that is cancelled while its day's price is wrong.

1001/H1 buys 7 lots on Friday's close, posted at 113.10 for 113.55. That is 45 ticks of 0.40 GBP:
126 GBP on the 7 lots.
"""

from decimal import Decimal

import pytest

from margin.live import adjustments as live
from members.models import Member
from settlement.audit import find_differences
from settlement.busts.request_kinds import CancelTrades
from settlement.corrections.models import Adjustment, PriceCorrection
from settlement.corrections.services import effect_of, plan_correction
from settlement.corrections.workings import steps_of
from tests.settlement.busts.desk import at
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.slips import FAR, FRI, MON, TUE, WED, assert_as_with_no_slip, row
from tests.settlement.corrections.test_trades import market
from tests.settlement.test_audit import tamper

WRONG, RIGHT = "113.10", "113.55"


def trade_on_close(operator, price):
    market(operator)
    operator.file("prices", f"{FRI},{FAR},{price},Test")
    operator.file("trades", row("C1", FRI, "23:55", FAR, 7, price, kind="moc"))
    operator.house.settle(FRI)


def cancel_on_tuesday(operator):
    trade_on_close(operator, WRONG)
    operator.house.settle(MON)
    operator.approve(CancelTrades(), TUE, trade_ids=["C1"])


@pytest.mark.parametrize(
    ("cancelled_on", "corrected_on", "usd"),
    [
        # Bought and sold at 113.55 on Monday's rate.
        (MON, MON, "0"),
        (MON, TUE, "0"),
        # -56 GBP at 1.3261 is -74.26. Then it is sold at 113.55: 56 GBP at 1.3007 is 72.84.
        (TUE, TUE, "-1.42"),
        (TUE, WED, "-1.42"),
    ],
)
def test_it_ends_as_if_the_close_had_been_right(operator, cancelled_on, corrected_on, usd):
    def story(has_slip):
        trade_on_close(operator, WRONG if has_slip else RIGHT)
        for day in (MON, TUE, WED):
            if day == cancelled_on:
                operator.approve(CancelTrades(), day, trade_ids=["C1"])
            if day == corrected_on and has_slip:
                correct(operator.house, FRI, FAR, RIGHT)
            operator.house.settle(day)

    found = assert_as_with_no_slip(operator.house, story)
    assert found.get(("1001", "H1", FAR, "variation"), 0) == Decimal(usd)


def test_the_preview_live_risk_and_the_workings_have_the_reversals_day(operator):
    cancel_on_tuesday(operator)
    plan = plan_correction(day=at("00:00", FRI).date(), instrument=FAR, price=Decimal(RIGHT))
    rows = [each for each in effect_of(plan).rows if each[3] == "3001" and each[-2]]
    assert [(str(each[2]), each[-2]) for each in rows] == [(MON, -126), (TUE, 126)]

    correct(operator.house, FRI, FAR, RIGHT)
    # Monday's -126 GBP at 1.3261 is booked. Today's 126 GBP is to come, here at a rate of 2.
    coming = live.coming(at("00:00", TUE).date(), at("00:00", MON).date(), lambda _: Decimal(2))
    assert coming[Member.objects.get(code="1001").pk, "house"] == Decimal("-167.09") + 252

    operator.house.settle(TUE)
    reversed_ = Adjustment.objects.get(member__code="1001", day=TUE)
    assert f"was reversed on {TUE}" in reversed_.cause
    # Sold at 113.55 for 113.10: 56 GBP (72.84 USD) for -70 GBP (-91.05 USD).
    figures = [str(step.figure) for step in steps_of(reversed_)]
    assert figures[:3] == ["0.00", "31738.00", "-31794.00"]
    assert figures[3:] == ["56.00", "72.8392", "72.84", "-91.05", "163.89"]
    tamper("corrections_adjustment", f"amount_usd = 163.88 WHERE id = {reversed_.pk}")
    assert "the corrected prices give 56" in "\n".join(find_differences())


def test_a_correction_from_before_repairs_stays_as_it_was_paid(operator):
    cancel_on_tuesday(operator)
    operator.house.settle(TUE)
    correct(operator.house, FRI, FAR, RIGHT)
    # As it was then paid: the buyer gained 126 GBP on Friday at 1.3105, and lost it on Monday.
    for member, sign in (("1001", ""), ("5001", "-")):
        pk = Adjustment.objects.get(member__code=member, day=TUE).pk
        change = f"day = '{FRI}', usd_rate = 1.3105, amount_usd = {sign}165.12"
        tamper("corrections_adjustment", f"{change}, line = -line WHERE id = {pk}")
    assert find_differences() != []
    tamper("corrections_pricecorrection", "repair_id = NULL")
    assert PriceCorrection.objects.get().repair is None
    assert find_differences() == []
