"""An instrument that nobody holds once a repair is made."""

from decimal import Decimal

import pytest

from clearing.moves.lines import PortfolioLine, PositionLine
from settlement.prices.fixing import missing_on
from tests.settlement.busts.desk import at, refusal
from tests.settlement.corrections.slips import (
    FAR,
    FRI,
    MON,
    RUPEE,
    SPOTS,
    TUE,
    assert_as_with_no_slip,
    row,
)

STRAY = row("W1", FRI, "12:00", FAR, 5, "113.00")


def open_book(operator, *rows):
    """Returns the file of the rows. Only Friday has a GBP rate."""
    operator.house.trade(f"{FRI} 10:00", RUPEE, 1, "148.00", "50002/H1", "50002/H2")
    operator.file("prices", f"{FRI},{FAR},113.10,Test")
    operator.file("prices", *(f"{day},{RUPEE},148.10,Test" for day in (MON, TUE)))
    operator.file("spot", f"{FRI} 23:55,GBP,{SPOTS[FRI]}")
    path = rows and operator.file("trades", *rows)
    operator.house.settle(FRI)
    return path


@pytest.mark.parametrize("is_transferred", [False, True])
def test_it_needs_no_price_and_no_rate(operator, is_transferred):
    def story(has_slip):
        if path := open_book(operator, *[STRAY] * has_slip):
            if is_transferred:
                operator.move_on(MON, PortfolioLine(from_account="H1", to_account="H2"))
            operator.unload("trades", path)
        operator.house.settle(TUE)

    found = assert_as_with_no_slip(operator.house, story)
    # 10 ticks of 2 USD on the one lot of the rupee.
    assert found["50002", "H1", RUPEE, "variation"] == 20
    assert set(operator.house.report("variation", MON, "instrument")) == {RUPEE}


def test_lots_that_a_transfer_leaves_open_still_need_both(operator):
    path = open_book(operator, STRAY)
    moved = {"instrument": FAR, "direction": "long", "quantity": 3}
    operator.move_on(MON, PositionLine(from_account="H1", to_account="H2", **moved))
    operator.unload("trades", path)
    assert [each.subject for each in missing_on(at("00:00", MON).date())] == [FAR, "GBP"]


def test_the_trade_can_come_back_after_the_day_that_had_no_price(operator):
    def story(has_slip):
        path, give = open_book(operator, STRAY), operator.file
        if has_slip:
            operator.unload("trades", path)
            operator.house.settle(MON)
            assert refusal(operator.again, "trades", path).code == "price_missing"
            give = operator.late
        give("prices", f"{MON},{FAR},113.35,Test")
        give("spot", f"{MON} 23:55,GBP,{SPOTS[MON]}")
        if has_slip:
            operator.again("trades", path)
        operator.file("prices", f"{TUE},{FAR},113.20,Test")
        operator.file("spot", f"{TUE} 23:55,GBP,{SPOTS[TUE]}")
        operator.house.settle(TUE)

    found = assert_as_with_no_slip(operator.house, story)
    # 20 GBP at 1.3105, 50 at 1.3261 and -30 at 1.3007: 26.21 + 66.30 - 39.02.
    assert found["1001", "H1", FAR, "variation"] == Decimal("53.49")
