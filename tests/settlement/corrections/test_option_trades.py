"""Late and unloaded trades in options, before and after expiry. `options.py` has the figures."""

from random import Random

import pytest

from clearing.moves.lines import PortfolioLine, PositionLine, TradeLine
from settlement.corrections.models import Adjustment, ExerciseCorrection
from settlement.corrections.workings import steps_of
from tests.options import CALL, FUTURE, PUT, series
from tests.settlement.corrections.options import (
    HIGH,
    LOW,
    MON,
    PREMIUMS,
    THU,
    TRADES,
    TUE,
    WED,
    held,
    in_force,
    plus,
)
from tests.settlement.corrections.slips import assert_as_with_no_slip, row

EXTRA = row("X1", MON, "11:00", CALL, 7, "0.60", "50002/H2", "1001/S1")
EXTRA_PREMIUM = {"50002/H2": -840, "1001/S1": 840}


def calls_pay(lots):
    return {name: 218 * each for name, each in lots.items()}


def test_a_late_trade_pays_its_premium_and_its_lots_arrive_with_no_cash(options):
    options.file("trades", *TRADES)
    options.close(MON, TUE)
    outcome = options.again("trades", options.house.file("trades", EXTRA))
    assert "The next run posts to 3001 segregated: +836.36 USD." in " ".join(outcome.notes)
    assert held() == {
        **{"1001/H1": 10, "1001/H2": 4, "50002/H2": 7},
        **{"5001/H1": -10, "50002/H1": -4, "1001/S1": -7},
    }
    (paid,) = Adjustment.objects.filter(kind="trade_correction", account__code="S1")
    assert steps_of(paid)[0][:2] == ("Premium of the day's trades, recomputed", 840)
    options.expire()
    assert options.paid() == plus(
        PREMIUMS,
        EXTRA_PREMIUM,
        calls_pay({"1001/H1": 10, "1001/H2": 4, "50002/H2": 7}),
        calls_pay({"5001/H1": -10, "50002/H1": -4, "1001/S1": -7}),
    )


@pytest.mark.parametrize("belongs", [True, False])
def test_a_trade_that_comes_or_goes_after_expiry_changes_the_assignment_of_others(options, belongs):
    def story(has_slip):
        options.file("trades", *TRADES)
        path = options.house.file("trades", EXTRA)
        if belongs != has_slip:
            options.house.load_path("trades", path)
        options.close(MON, TUE)
        options.decline("1001/H1", CALL)
        options.expire()
        if has_slip:
            (options.again if belongs else options.unload)("trades", path)
        options.close(THU)

    assert_as_with_no_slip(options.house, story)
    # With it, 11 are exercised against 10, 4 and 7 short: 5.24, 2.10 and 3.67. Without, 4 are
    # against 10 and 4: 2.86 and 1.14.
    with_it = {"1001/H2": 4, "50002/H2": 7, "5001/H1": -5, "50002/H1": -2, "1001/S1": -4}
    without = {"1001/H2": 4, "5001/H1": -3, "50002/H1": -1}
    expected = [EXTRA_PREMIUM, calls_pay(with_it)] if belongs else [calls_pay(without)]
    assert options.paid() == plus(PREMIUMS, *expected)
    bystander = ExerciseCorrection.objects.get(account__member__code="5001")
    assert (bystander.old_lots, bystander.lots) == ((-3, -5) if belongs else (-5, -3))


@pytest.mark.parametrize("after_expiry", [False, True])
def test_a_late_trade_in_a_series_that_never_had_a_price(options, after_expiry):
    house = options.house
    house.trade(f"{MON} 10:00", FUTURE, 1, "147.00", "1001/S1", "5001/S1")
    for day in (MON, TUE):
        house.price(day, FUTURE, "147.00")
        house.settle(day)
    if after_expiry:
        options.expire()
    options.late("trades", TRADES[0])
    if not after_expiry:
        line = PositionLine(
            from_account="H1", to_account="H2", instrument=CALL, direction="long", quantity=4
        )
        options.move_on(WED, line)
        options.expire()
    options.close(THU)
    lots = {"1001/H1": 10} if after_expiry else {"1001/H1": 6, "1001/H2": 4}
    assert options.paid() == plus(
        {"1001/H1": -1000, "5001/H1": 1000, "1001/S1": 230, "5001/S1": -230},
        calls_pay(lots | {"5001/H1": -10}),
    )


def test_a_month_that_an_unload_empties_needs_no_volatility(options):
    wrong = options.file("trades", *TRADES)
    options.close(MON)
    options.unload("trades", wrong)
    options.house.settle(TUE)
    assert (options.paid(), held()) == ({}, {})


def test_the_trade_that_implied_the_volatility_is_unloaded_and_the_prices_follow(options):
    house = options.house
    house.load("instruments", PUT)
    house.trade(f"{MON} 10:00", CALL, 1, "0.26")
    wrong = options.file("trades", row("W1", MON, "11:00", CALL, 1, "0.78"))
    house.price(MON, FUTURE, "147.06")
    house.settle(MON)
    assert in_force(MON, PUT) == 78
    options.unload("trades", wrong)
    assert (in_force(MON, CALL), in_force(MON, PUT)) == (26, 26)
    options.close(TUE)
    assert options.paid() == {"1001/H1": -52, "5001/H1": 52}


def random_week(options, seed, has_slips):
    """It draws the same numbers with slips as without."""
    random, repairs = Random(seed), {day: [] for day in (MON, TUE, WED, THU)}
    names = [FUTURE, *(series(k, right) for k in ("146.52", "147.06", "148.15") for right in "CP")]
    accounts = ["1001/H1", "1001/H2", "5001/H1", "5001/H2", "50002/H1"]

    def rows(letter, day, instruments, *sides):
        return [
            row(
                *(f"{letter}{day}-{n}", day, f"1{n}:00", name, random.randint(1, 30)),
                f"{random.randint(10, 99) / 100 + 147 * (name == FUTURE):.2f}",
                *(sides or random.sample(accounts, 2)),
            )
            for n, name in enumerate(instruments)
        ]

    def slips(day, repair):
        when = random.choice([each for each in repairs if each > day])
        repairs[when] += [repair] * has_slips
        return has_slips

    for day in (MON, TUE, WED):
        for repair in repairs[day]:
            repair()
        options.file("trades", *rows("A", day, names, "1001/H1", "5001/H1"))
        late = rows("L", day, random.choices(names, k=5))
        if not slips(day, lambda late=late: options.late("trades", *late)):
            options.file("trades", *late)
        wrong = rows("W", day, [CALL], "1001/H2", "50002/H1") + rows("V", day, names[1:5])
        path = options.house.file("trades", *wrong)
        if slips(day, lambda path=path: options.unload("trades", path)):
            options.house.load_path("trades", path)
            options.move_on(day, TradeLine(trade_id=f"W{day}-0", quantity=1, to_account="H1"))
        if day == TUE:
            options.move_on(day, PortfolioLine(from_account="H1", to_account="H2"))
        if day != WED:
            options.close(day)
    for name in names[1:]:
        options.decline(random.choice(accounts[:2]), name, random.choice([None, 5, 11]))
    right, wrong = random.sample([HIGH, LOW], 2)
    options.expire(wrong if slips(WED, lambda: options.late("rbi", right)) else right)
    for repair in Random(seed).sample(repairs[THU], len(repairs[THU])):
        repair()
    options.close(THU)


@pytest.mark.parametrize("seed", range(1))
def test_every_account_ends_a_random_week_as_if_there_had_been_no_slip(options, seed):
    assert_as_with_no_slip(options.house, lambda slips: random_week(options, seed, slips))
    assert ExerciseCorrection.objects.exists()
