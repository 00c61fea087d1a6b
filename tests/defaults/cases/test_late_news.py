"""Money that goes back after a default has used it, a second defaulter, and late ports."""

from decimal import Decimal

import pytest

from accounts.models import CollateralDeposit
from core import clock
from core.locks import changing_book
from defaults.cases.bearing import claim_of
from defaults.cases.book import read_book
from defaults.cases.closing import call_refill, close_case, reopen
from defaults.cases.porting import port_member
from defaults.cases.progress import needs_reopening
from defaults.fund import contributions
from defaults.fund.reading import paid_balances
from margin.collateral.dues import obstacles_to_paying
from margin.collateral.models import Due
from margin.collateral.release import check_withdrawal
from margin.collateral.taking_off import take_off
from members.models import Member
from members.statuses import set_status
from tests.banking.statements.files import Wire, camt054, saved
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import check_books, last_round, member, outstanding, stamp
from tests.defaults.cases.test_losses import apply, close_out
from tests.defaults.cases.test_steps import port


def bank_says(house, usd, due, **terms):
    wire = Wire(str(usd), f"WIRE-{due.pk}", due.reference, day=f.OPEN_DAY, **terms)
    house.load_path("bank", saved(house.folder, camt054(wire)))


def take_off_first(category):
    lodged = CollateralDeposit.objects.filter(clearing_member__code="3001", category=category)
    take_off(deposit=lodged.filter(asset="USD").earliest("id"), reason="Recalled", stamp=stamp())


def draw_on_the_fund(house, case):
    """160,000 + 88,000 against 163,000 leaves 85,000 for the fund."""
    close_out(house, case, house=-88_000)
    f.sell_gold(case)
    apply(case)


def test_wires_that_the_bank_recalls_after_the_waterfall_are_borne_again(house):
    with changing_book():
        more = {member("3001"): Decimal(5_000)}
        (contribution,) = contributions.call_refill(amounts=more, reason="More", stamp=stamp())
    call = Due.objects.get(kind="night_call")
    bank_says(house, 5_000, contribution)
    bank_says(house, 4_000, call)
    case = f.declare()
    draw_on_the_fund(house, case)
    assert claim_of(case) == 65_000 - 9_000

    bank_says(house, -5_000, contribution, is_reversal=True)
    bank_says(house, -4_000, call, is_reversal=True)
    assert f.balance("suspense") == f.balance("3001 default fund") == 0
    assert outstanding(clearing_member__code="3001") == {"3001 house default_in": 5_000}
    apply(case)
    assert last_round(case) == {"fund 3002": 3_000, "fund 7001": 6_000}
    assert f.held("3001", "house") == 0
    check_books()


def test_a_deposit_that_never_came_is_a_loss_after_the_close(house, case, login):
    draw_on_the_fund(house, case)
    call_refill(case=case, stamp=stamp())
    close_case(case=case, stamp=stamp())
    assert not needs_reopening(case, read_book(case, clock.now()))
    late = house.file("collateral", f"{f.NEXT_DAY},3001,house,USD,5")
    house.load_path("collateral", late)
    assert needs_reopening(case, read_book(case, clock.now()))
    assert f.refused(check_withdrawal, case.member, "house", clock.now()) == "member_in_default"
    house.command("unload", "collateral", str(late), "--reason", "Another member's")
    take_off_first("house")
    take_off_first("non-segregated")
    assert needs_reopening(case, read_book(case, clock.now()))
    surplus = Due.objects.filter(kind="default_out")
    held_back = {due.category for due in surplus if obstacles_to_paying(due, clock.now())}
    assert held_back == {"non-segregated"}
    assert "collateral,3001,house,0.00,0.00" in house.command("waterfall", "3001", "--loss", "1")
    assert login("RISK").get(case.get_absolute_url()).status_code == 200

    # 100,000, and the 16,000 that the client category's 40,000 had paid.
    reopen(case=case, reason="Two deposits never came", stamp=stamp())
    apply(case)
    assert last_round(case) == {
        **{"fund 3002": 20_000, "fund 7001": 40_000},
        **{"assessment 3002": Decimal("18666.67"), "assessment 7001": Decimal("37333.33")},
    }
    assert (f.held("3001", "house"), f.held("3001", "non-segregated")) == (0, 0)
    check_books()


@pytest.mark.parametrize("is_closed", [False, True])
def test_a_second_defaulter_s_recovery_goes_to_those_who_bore_its_loss(house, case, is_closed):
    draw_on_the_fund(house, case)
    call_refill(case=case, stamp=stamp())
    # 3002 sells its 150 lots 450 lower, and pays 78 of fees. It was owed 88,000.
    house.trade(f"{f.NEXT_DAY} 10:00", f.GOLD, 150, "850", "5001/H1", "1002/H1")
    second = f.declare("3002")
    house.price(f.NEXT_DAY, f.GOLD, "850")
    house.command("settle", f.NEXT_DAY, "--confirm", "It fell")
    apply(second)
    call_refill(case=second, stamp=stamp())
    assert claim_of(second) == 2_160_078 - 88_000 - 2_000_000 - 20_000
    if is_closed:
        close_case(case=second, stamp=stamp())

    f.recover(case, 30_000)
    if is_closed:
        assert obstacles_to_paying(Due.objects.get(kind="fund_repayment"), clock.now())
        assert needs_reopening(second, read_book(second, clock.now()))
        reopen(case=second, reason="A recovery", stamp=stamp())
    assert f.refused(close_case, case=second, stamp=stamp()) == "not_finished"
    apply(second)
    assert last_round(second) == {"assessment 7001": -10_000}
    assert member("3002") not in paid_balances()
    assert not outstanding(kind="fund_repayment")
    check_books()


def test_a_member_that_has_resigned_is_drawn_on_but_not_assessed(house, case):
    house.load("members", "3003,Test Clearer D,clearing,")
    house.load("default-fund", f"{f.OPEN_DAY},3003,10000")
    set_status(member=member("3003"), status=Member.Status.RESIGNED, reason="Left", stamp=stamp())
    assert "assessment,3003" not in house.command("waterfall", "3001", "--loss", "1")
    close_out(house, case, house=-167_000)  # 327,000 is 9,000 more than 163,000 and the fund.
    f.sell_gold(case)
    apply(case)
    assert last_round(case)["fund 3003"] == 10_000
    assert [outstanding(kind="assessment")[f"{cm} house assessment"] for cm in (3002, 7001)] == [
        *(3_000, 6_000)
    ]


def test_the_loss_and_collateral_of_a_closed_out_account_stay_with_the_defaulter(house, case):
    f.sell_off(case, house=-300_000)
    house.trade(f"{f.OPEN_DAY} 10:00", f.GOLD, 30, "1300", "5001/H1", "1001/S1")
    terms = {"case": case, "to": member("7001"), "stamp": stamp()}
    assert f.refused(port_member, trader=member("1001"), **terms) == "closed_out_today"
    f.settle(house, f.OPEN_DAY, "1300")
    port_member(trader=member("1001"), beyond_limits=True, **terms)
    assert (f.held("3001", "house"), f.held("3001", "house", "gold")) == (100_000, 50)
    assert (f.held("3001", "segregated"), f.held("3001", "non-segregated")) == (200_000, 0)
    port_member(trader=member("50002"), beyond_limits=True, **terms)
    assert f.held("3001", "segregated") == 150_000


def test_lots_of_the_day_after_a_waiting_run_follow_by_a_second_port(house, case):
    house.trade(f"{f.NEXT_DAY} 10:00", f.GOLD, 5, "1300", "1001/S1")
    port(case, "1001/S1", "1002/S1")
    f.settle(house, f.OPEN_DAY, "1300")
    port(case, "1001/S1", "1002/S1")
    assert (f.positions()["1002/S1"], f.held("3001", "segregated")) == (35, 50_000)


def test_a_category_s_collateral_can_meet_its_pay_in_before_a_port(house, case, api, login):
    url, body = f"defaults/{case.pk}/apply-collateral/", {"category": "segregated"}
    assert f"/{url}" in login("RISK").get(case.get_absolute_url()).text
    asked = api("RISK").send(url, body).json()
    assert f.held("3001", "segregated") == 200_000
    api("RISK").send(f"requests/{asked['id']}/approve/")
    assert "nothing_to_apply" in api("RISK").send(url, body).text
    assert port(case, "1001/S1", "1002/S1").notes == []
    assert f.held("3001", "segregated") == (200_000 - 64_000) / 4
    assert not outstanding(category="segregated")
    check_books()
