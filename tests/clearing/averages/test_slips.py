"""A fill is busted, unloaded or corrected, and every receiver ends at the new average."""

import pytest

from approvals.models import Status
from clearing.models import Trade
from contracts.days import current_day
from core.audit_log import Stamp
from core.locks import changing_book
from settlement.busts.execution import carry_out
from settlement.busts.request_kinds import CancelTrades
from tests.clearing.averages.office import FILLS, lots_held
from tests.settlement.busts.desk import refusal
from tests.settlement.corrections.slips import FAR, FRI, MON, TUE, assert_as_with_no_slip

OTHERS = {name: FILLS[name] for name in ("F1", "F3")}
STERLING = {"F1": (3, "114.00"), "F2": (5, "114.07"), "F3": (3, "114.21")}


def reprice(office, name, ticks):
    stamp = Stamp("test", office.at("13:00").replace(day=current_day().day))
    with changing_book():
        carry_out(
            {Trade.objects.standing().get(reference=name): ticks}, reference="B1", stamp=stamp
        )


@pytest.mark.parametrize("day", [FRI, MON])
def test_a_repriced_fill_changes_the_average_for_all(office, day):
    office.fill()
    office.group(A=4, B=2, C=1)
    if day == MON:
        office.close()
    reprice(office, "F1", 13500)
    office.close(day)
    # 50 ticks cheaper: 7 lots now gain 1,209.60 by 1360.00, which is 172.80 each.
    assert office.usd() == {"1001/A": "691.20", "1001/B": "345.60", "1001/C": "172.80"}


def test_the_trade_that_replaces_a_fill_is_allocated_and_busted_in_its_turn(office):
    office.fill()
    group = office.group(A=4, H1=3)
    reprice(office, "F3", 13552)
    office.see_through(office.requests[0])
    office.close()
    # 0 + 2 + 8 ticks over 1355.00, so 340 ticks are gained in all.
    assert office.usd() == {"1001/A": "621.71", "50002/H1": "466.29"}
    reprice(office, group.fills.latest("id").trade.reference, 13555)
    office.close(MON)
    assert office.usd() == {"1001/A": "599.77", "50002/H1": "449.83"}


@pytest.mark.parametrize("day", [FRI, MON])
def test_a_cancelled_fill_is_lost_evenly_and_the_rest_have_their_own_average(office, day):
    office.fill({"F1": (1, "1355.00"), "F2": (5, "1355.10"), "F3": (4, "1359.00")})
    office.group(A=5, B=5)
    if day == MON:
        office.close()
    office.approve(CancelTrades(), day, trade_ids=["F3"])
    assert lots_held() == {"1001/A": 3, "1001/B": 3}
    office.close(day)
    assert office.usd() == {"1001/A": "472.00", "1001/B": "472.00"}  # 295 ticks, halved.


@pytest.mark.parametrize("slip", ["bust", "bust while offered", "unload"])
def test_a_receiver_with_no_lot_of_the_fill_is_told_the_new_price(office, slip):
    wrong = office.fill({"F1": FILLS["F1"]})
    office.fill({"F3": FILLS["F3"]})
    taker = office.house.user("TRU", "50002")
    office.group(["F1", "F3"], H1=1)
    if slip != "bust while offered":
        office.see_through(office.requests[0])
    if slip == "unload":
        office.unload("trades", wrong)
    else:
        reprice(office, "F1", 13500)
    # One lot at 1350.00 and four at 1355.50 average 1354.40.
    price = "1355.50" if slip == "unload" else "1354.40"
    assert taker.notifications.latest("id").text.endswith(f"an average price of {price}.")


def test_a_busted_fill_is_refused_with_the_trade_to_group_instead(office):
    office.fill()
    reprice(office, "F1", 13500)
    new = Trade.objects.get(price_ticks=13500)
    assert f"group {new}, which replaces it" in str(refusal(office.group))


def test_an_unloaded_fill_leaves_its_group_and_ends_what_was_offered(office):
    office.fill(OTHERS)
    wrong = office.fill({"F2": FILLS["F2"]})
    office.group(A=4, H1=3)
    office.unload("trades", wrong)
    office.requests[0].refresh_from_db()
    assert office.requests[0].status == Status.LAPSED
    office.close()
    # The five that are left average 1355.40 exactly.
    assert lots_held() == {"1001/A": 3, "1001/H1": 2}
    assert office.usd() == {"1001/A": "441.60", "1001/H1": "294.40"}


def test_a_group_whose_fills_are_all_unloaded_leaves_nothing(office):
    office.fill({"KEPT": (1, "1360.00")})
    wrong = office.fill()
    office.group(A=4, B=3)
    office.unload("trades", wrong)
    office.fill()
    office.group(C=7)
    office.close()
    assert office.usd() == {"1001/C": "1049.60"}


def test_a_fill_unloaded_after_its_day_leaves_the_rest_at_their_own_average(office):
    office.fill({"F1": (1, "1355.00"), "F2": (5, "1355.10")})
    wrong = office.fill({"F3": (4, "1359.00")})
    office.group(A=5, B=5)
    office.close()
    office.unload("trades", wrong)
    office.close(MON)
    assert office.usd() == {"1001/A": "472.00", "1001/B": "472.00"}


@pytest.mark.parametrize("slip", ["price", "rate"])
def test_a_repair_in_sterling_comes_to_the_cent_of_a_day_with_no_slip(office, slip):
    office.instrument = FAR

    def story(has_slip):
        office.spots(**{FRI: "1.3301"} if has_slip and slip == "rate" else {})
        typed = STERLING | ({"F2": (5, "114.70")} if has_slip and slip == "price" else {})
        path = office.fill(typed)
        office.group(A=6, B=4)
        office.settle(FRI, "114.30")
        office.settle(MON, "114.10")
        if has_slip and slip == "price":
            office.unload("trades", path)
            office.late("trades", *office.rows(STERLING))
        elif has_slip:
            office.correct_rate(FRI, "spot", "GBP", "1.3105")
        office.settle(TUE, "114.20")

    assert_as_with_no_slip(office.house, story)


def test_a_later_bust_follows_a_fill_that_was_loaded_again_and_goes_with_it(office):
    path = office.fill()
    office.group(A=4, B=2, C=1)
    office.close()
    office.unload("trades", path)
    again = office.late("trades", *office.rows(FILLS))
    reprice(office, "F1", 13500)
    office.close(MON)
    assert office.usd() == {"1001/A": "691.20", "1001/B": "345.60", "1001/C": "172.80"}
    office.unload("trades", again)
    office.close(TUE)
    assert office.usd() == {}
