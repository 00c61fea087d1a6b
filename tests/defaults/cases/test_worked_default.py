"""The default of `failing.py`, from the missed payment to a recovery."""

from decimal import Decimal

from defaults.cases.closing import call_refill, close_case
from defaults.cases.losses import apply_waterfall
from defaults.cases.porting import port_account, port_member
from defaults.cases.progress import steps_of
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import account, check_books, member, outstanding, stamp


def next_step(case):
    return next((step.key for step in steps_of(case, stamp().at) if step.progress == "next"), None)


def test_a_default_from_start_to_end(house, case):
    # USD collateral of 340,000 + 2 x 2,050,000, and a fund of 145,000.
    bank = 4_585_000
    check_books(bank)
    assert next_step(case) == "port"

    # The winner is paid in full: 150 x 1,600.
    assert outstanding(clearing_member__code="7001") == {"7001 house pay_out": 240_000}
    f.pay(clearing_member__code="7001")
    bank -= 240_000

    # 30 of the category's 40 lots take three quarters of 200,000, and the other 10 the rest.
    port_account(
        case=case, account=account("1001/S1"), destination=account("1002/S1"), stamp=stamp()
    )
    assert (f.held("3001", "segregated"), f.held("3002", "segregated")) == (50_000, 200_000)
    done = port_member(case=case, trader=member("50002"), to=member("7001"), stamp=stamp())
    assert (f.held("3001", "segregated"), f.held("7001", "segregated")) == (0, 100_000)
    assert "keeps 0.00 USD of collateral, against 64,000.00" in done.notes[0]
    check_books(bank)

    auction = f.open_auction(case)
    assert auction.lines == [[f.GOLD, 100, "1300.00"]]
    f.bid(auction, "5001/H2", -150_000)
    f.bid(auction, "1002/H1", -120_000)
    f.bid(auction, "5001/H2", -100_000)
    f.award(auction)
    f.sell_off(case, non_segregated=-8_000)
    assert f.positions() == {
        **{"5001/H1": -150, "5001/H2": 100, "50002/S1": 10},
        **{"1002/H1": 10, "1002/S1": 30},
    }
    assert next_step(case) == "settle"
    assert f.refused(apply_waterfall, case=case, stamp=stamp()) == "loss_not_final"
    check_books(bank)

    # Gold falls by another 20, or 640 a lot, which the new holders bear.
    f.settle(house, f.OPEN_DAY, "1280")
    assert outstanding(day=f.OPEN_DAY, kind__in=["pay_in", "pay_out"]) == {
        "3001 house pay_in": 100_000,
        "3001 non-segregated pay_in": 8_000,
        "3002 house pay_out": 8_000 - 6_400,
        "3002 segregated pay_in": 19_200,
        "7001 house pay_out": 100_000 + 96_000 - 64_000,
        "7001 segregated pay_in": 6_400,
    }
    f.pay(clearing_member__code__in=["3002", "7001"])
    bank -= 108_000
    check_books(bank)

    assert next_step(case) == "sell"
    assert f.refused(apply_waterfall, case=case, stamp=stamp()) == "collateral_unsold"
    assert f.sell_gold(case, 63_000).notes == []
    bank += 63_000
    check_books(bank)

    # The house lost 260,000 and the segregated clients 64,000. The 16,000 that the other clients
    # have over meets neither. 324,000 - 163,000 - 20,000 - 35,000 - 90,000 leaves 16,000.
    assert next_step(case) == "waterfall"
    apply_waterfall(case=case, stamp=stamp())
    assert f.last_round(case) == {
        "collateral 3001 non-segregated": 24_000,
        "collateral 3001 house": 163_000,
        "own_contribution 3001": 20_000,
        "house_share": 35_000,
        "fund 3002": 30_000,
        "fund 7001": 60_000,
        "assessment 3002": Decimal("5333.33"),
        "assessment 7001": Decimal("10666.67"),
    }
    assert outstanding(clearing_member__code="3001") == {}
    assert [f.balance(f"3001 {each}") for each in ("house", "segregated")] == [0, 0]
    assert (f.held("3002", "house"), f.held("7001", "house")) == (2_000_000, 2_000_000)
    assert f.refused(apply_waterfall, case=case, stamp=stamp()) == "nothing_to_apply"
    check_books(bank)

    assert f.refused(close_case, case=case, stamp=stamp()) == "not_finished"
    call_refill(case=case, stamp=stamp())
    close_case(case=case, stamp=stamp())
    assert (next_step(case), member("3001").status) == (None, "resigned")
    assert outstanding() == {
        "3001 non-segregated default_out": 16_000,
        "3002 house assessment": Decimal("5333.33"),
        "3002 house fund_call": 30_000,
        "7001 house assessment": Decimal("10666.67"),
        "7001 house fund_call": 60_000,
    }
    f.pay(clearing_member__code__in=["3001", "7001"])
    bank += Decimal("70666.67") - 16_000
    check_books(bank)

    # The assessments come back whole, and then a third of the fund. 3002 had paid neither call.
    f.recover(case, 46_000)
    assert f.last_round(case) == {
        "assessment 3002": Decimal("-5333.33"),
        "assessment 7001": Decimal("-10666.67"),
        "fund 3002": -10_000,
        "fund 7001": -20_000,
    }
    assert outstanding() == {
        "3002 house fund_call": 20_000,
        "7001 house recovery": Decimal("10666.67"),
        "7001 house fund_repayment": 20_000,
    }
    check_books(bank + 46_000)
    f.pay()
    assert (f.balance("3002 default fund"), f.balance("7001 default fund")) == (30_000, 60_000)
    assert f.balance(f"default D{case.pk}") == 0

    # 60,000 of the fund and the house's 35,000 are left.
    assert f.refused(f.recover, case, "95000.01", "ESTATE-2") == "beyond_claim"
    assert f.refused(f.recover, case, 46_000, "estate-1") == "already_credited"
    f.recover(case, 95_000, "ESTATE-2")
    assert f.last_round(case) == {
        "house_share": -35_000,
        "fund 3002": -20_000,
        "fund 7001": -40_000,
    }
    check_books()
