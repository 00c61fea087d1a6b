"""Corrected prices and rates, with options in the book. `options.py` has the figures."""

from datetime import date
from decimal import Decimal

import pytest

from contracts.models import Instrument
from contracts.options import volatilities
from margin.models import Delivery
from settlement.audit import find_differences
from settlement.corrections.models import Adjustment, ExerciseCorrection, LateMovement
from settlement.corrections.services import effect_of, notes_on, plan_correction
from tests.options import CALL, FUTURE, PUT, series, volatility
from tests.settlement.busts.desk import refusal
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.options import (
    HIGH,
    LOW,
    MON,
    PREMIUMS,
    THU,
    TRADES,
    TUE,
    WED,
    in_force,
    plus,
)
from tests.settlement.corrections.slips import assert_as_with_no_slip, row

# 1001/H1 declines 3 calls, so 11 are exercised. Of those, 10/14 is 7.86 and 4/14 is 3.14.
CALLS_PAY = {"1001/H1": 7 * 218, "1001/H2": 4 * 218, "5001/H1": -8 * 218, "50002/H1": -3 * 218}
PUTS_PAY = {"50002/H2": 6 * 214, "5001/H2": -6 * 214}
OPTION = "symbol,name,underlying,strikes"


def planned(day, name, price):
    return plan_correction(day=date.fromisoformat(day), instrument=name, price=Decimal(price))


def volatility_on(day, name):
    found = Instrument.objects.get(name=name)
    return volatilities.in_force(date.fromisoformat(day), [found])[found.pk].volatility


def to_the_last_day(options):
    options.file("trades", *TRADES)
    options.close(MON, TUE)
    options.decline("1001/H1", CALL, 3)


def test_a_corrected_option_price_moves_no_cash_and_takes_its_volatility_along(options):
    house = options.house
    options.file("trades", *TRADES)
    house.price(MON, CALL, "2.60")
    options.close(MON, price="147.06")
    assert [each[3] for each in effect_of(planned(MON, CALL, "0.26")).rows] == ["Nobody"]
    assert refusal(planned, MON, CALL, "0").code == "bad_premium"
    assert refusal(planned, MON, CALL, "-0.26").code == "bad_premium"
    correct(house, MON, CALL, "0.26")
    assert in_force(MON, CALL) == 26
    # With none entered it would be 0.26 / (0.3989 x 147.06 x sqrt(2 / 365)), which is 5.99%.
    assert volatility_on(TUE, CALL) == pytest.approx(Decimal(6), abs=Decimal("0.02"))
    options.close(TUE)
    assert not Adjustment.objects.exists()
    assert options.paid() == PREMIUMS


def test_a_corrected_daily_price_of_the_future_reprices_its_series_with_no_cash(options):
    options.file(
        "trades", *TRADES, row("F1", MON, "11:00", FUTURE, 1, "147.00", "1001/S1", "5001/S1")
    )
    options.close(MON, price="149.06")
    assert (in_force(MON, CALL), in_force(MON, PUT)) == (200, 1)
    plan = planned(MON, FUTURE, "147.06")
    assert {each[0] for each in effect_of(plan).rows} == {FUTURE}
    assert "series of options follow" in notes_on(plan)[0]
    correct(options.house, MON, FUTURE, "147.06")
    # At the money, each is worth 0.3989 x 147.06 x 6% x sqrt(2 / 365), which is 0.2606.
    assert (in_force(MON, CALL), in_force(MON, PUT)) == (26, 26)
    options.close(TUE, price="147.10")
    assert {str(each.instrument) for each in Adjustment.objects.all()} == {FUTURE}
    assert options.paid() == plus(PREMIUMS, {"1001/S1": 20, "5001/S1": -20})


def test_a_trade_on_the_close_pays_the_corrected_premium(options, api):
    options.file("trades", TRADES[2], row("M1", MON, "23:55", CALL, 3, "2.00", kind="moc"))
    options.close(MON, price="149.06")
    effect = effect_of(planned(MON, FUTURE, "147.06")).rows
    assert [(each[0], each[-1]) for each in effect[1:]] == [(CALL, 1044), (CALL, -1044)]
    correct(options.house, MON, FUTURE, "147.06")
    client = api("CLEARING")
    listed = (
        client.get(f"price-corrections/{query}").json() for query in ("", "?instrument=DINRO")
    )
    assert [[c["instrument"] for c in each["results"]] for each in listed] == [
        [FUTURE],
        [PUT, CALL],
    ]
    options.close(TUE)
    assert options.paid() == {"1001/H1": -156, "5001/H1": 156, "50002/H2": -480, "5001/H2": 480}


def test_unloading_a_price_or_a_volatility_reprices_the_series(options):
    house = options.house
    options.file("trades", *TRADES)
    house.price(MON, FUTURE, "147.06")
    volatility(house, MON, 6)
    wrong_volatility = options.file("volatilities", f"{MON},{FUTURE},18,")
    wrong_price = options.file("prices", f"{MON},{PUT},1.50,Wrong")
    house.settle(MON)
    assert (in_force(MON, CALL), in_force(MON, PUT)) == (78, 150)
    options.unload("volatilities", wrong_volatility)
    assert (in_force(MON, CALL), in_force(MON, PUT), volatility_on(TUE, CALL)) == (26, 150, 6)
    options.unload("prices", wrong_price)
    assert (in_force(MON, PUT), volatility_on(TUE, PUT)) == (26, 6)
    options.close(TUE)
    assert options.paid() == PREMIUMS


@pytest.mark.parametrize(("wrong", "right", "pay"), [(LOW, HIGH, CALLS_PAY), (HIGH, LOW, PUTS_PAY)])
def test_a_corrected_rbi_rate_changes_what_is_exercised(options, wrong, right, pay):
    def story(has_slip):
        to_the_last_day(options)
        options.expire(wrong if has_slip else right)
        if has_slip:
            options.late("rbi", right)
        options.close(THU)

    assert_as_with_no_slip(options.house, story)
    assert options.paid() == plus(PREMIUMS, pay)
    assert (in_force(WED, CALL), in_force(WED, PUT)) == ((109, 0) if right == HIGH else (0, 107))


def test_a_corrected_final_price_shows_its_exercise_and_can_be_corrected_again(options, api, login):
    house = options.house
    to_the_last_day(options)
    options.expire(LOW)
    assert refusal(planned, WED, CALL, "1.09").code == "follows_its_future"
    plan = planned(WED, FUTURE, "148.15")
    # 3001 clears all but 5001. It gives back the puts' 1,284, and gets 8 x 218 for the calls.
    assert [(each[3], each[-1]) for each in effect_of(plan).rows] == [("3001", 460), ("7001", -460)]
    how = "lot(s) are exercised, and exercise or assignment changes for"
    assert notes_on(plan)[1:3] == [
        f"In {CALL}, 11 more {how} 4 account(s).",
        f"In {PUT}, 6 fewer {how} 2 account(s).",
    ]
    correct(house, WED, FUTURE, "148.15")
    own = Adjustment.objects.get(account__member__code="1001", account__code="H1")
    explained = api("CRU", "3001").get(f"adjustments/{own.pk}/").json()
    assert explained["amount_usd"] == "1526.00"
    assert explained["exercise"] == [
        {"series": CALL, "held": 10, "declined": 3, "old_lots": 0, "lots": 7}
    ]
    assert CALL in login("CRU", "3001").get(f"/adjustments/{own.pk}/").text
    # At the strike itself, nothing is in the money.
    correct(house, WED, FUTURE, "147.06")
    options.close(THU)
    assert options.paid() == PREMIUMS


def test_both_sides_are_told_when_a_repair_changes_their_lots(options, login):
    to_the_last_day(options)
    options.expire(LOW)
    assert "has since changed" not in login("TRU", "1001").get("/exercises/").text
    options.late("rbi", HIGH)
    for user, lots in (
        (options.loser, "11 more exercised"),
        (options.gainer, "8 more assigned, 6 fewer assigned"),
    ):
        (told,) = user.notifications.filter(text__contains="changes the expiry")
        assert told.text.endswith(f"options on {FUTURE}. Your lots: {lots}.")
    # The run exercised nothing of 1001's, so its list has no row to say so on.
    assert f"exercised and assigned on {WED}" in login("TRU", "1001").get("/exercises/").text


def test_the_audit_finds_an_assignment_that_a_repair_gave_to_the_wrong_account(
    options, monkeypatch
):
    to_the_last_day(options)
    options.expire(LOW)
    with monkeypatch.context() as patch:
        patch.setattr(
            "settlement.exercise.arithmetic.shared_out",
            lambda total, short: dict(
                zip(sorted(short, key=short.get), (total - 7, 7), strict=True)
            ),
        )
        options.late("rbi", HIGH)
    how = f"{FUTURE}: with its repairs, options moved"
    assert set(find_differences()) == {
        f"{WED}: 50002/H1 {how} -4 lots at 147.06, but -3 are due",
        f"{WED}: 5001/H1 {how} -7 lots at 147.06, but -8 are due",
    }
    noted = ExerciseCorrection.objects.filter(instrument__name=PUT, lots=0, old_lots=6).get()
    noted.pk = None
    noted.save()
    assert any("notes 12 lots from options, but moved 6" in each for each in find_differences())


def test_a_corrected_final_price_changes_the_delivery_that_exercise_made(options):
    house, gold, call = options.house, "DG-20170127", "DGO-20170127-1150.00-C"
    house.load("products", "DGO,Gold option,DG,every 10", header=OPTION)
    house.trade("2017-01-27 10:00", call, 2, "3.00")
    house.price("2017-01-27", gold, "1145.00")
    house.settle("2017-01-27")
    assert not Delivery.objects.exists()
    correct(house, "2017-01-27", gold, "1154.00")
    assert {str(d.account): d.lots for d in Delivery.objects.all()} == {"1001/H1": 2, "5001/H1": -2}
    house.settle("2017-01-30")
    # 2 lots of 32 ounces, which cost 3.00 and paid 4.00.
    assert options.paid() == {"1001/H1": 64, "5001/H1": -64}


@pytest.mark.parametrize("is_late", [False, True])
def test_corrected_rates_convert_a_sterling_premium_and_its_exercise_again(options, is_late):
    house, options.future = options.house, "DINRGBP-20161228"
    call = series("120.00").replace("DINRO", "GBPO")
    house.load("products", "GBPO,Sterling option,DINRGBP,every 1", header=OPTION)
    trades = [row("G1", MON, "10:00", call, 7, "0.33"), row("G2", WED, "10:00", call, 3, "0.41")]
    options.file("spot", f"{MON} 23:55,GBP,1.20", f"{TUE} 23:55,GBP,1.23", f"{WED} 23:55,GBP,1.23")
    if is_late:
        house.trade(f"{MON} 10:00", "DINRM-20161228", 1, "147.00", "1001/S1", "1001/S1")
        for day in (MON, TUE):
            house.price(day, "DINRM-20161228", "147.00")
            house.settle(day)
    else:
        options.file("trades", *trades)
        options.close(MON, TUE, price="120.20")
    options.expire(f"{WED},68.50,71.00,84.00")
    if is_late:
        options.late("trades", *trades)
    options.correct_rate(MON, "spot", "GBP", "1.2251")
    options.correct_rate(WED, "rbi", "GBP", "83.00")
    options.close(THU)
    # A tick is 0.40 GBP. Monday's 92.40 GBP are 113.20 USD. Wednesday converts at 83 / 68.50, or
    # 1.2117: 49.20 GBP of premium are 59.62 USD, and 10 lots that end at 120.48 pay 192 GBP,
    # which are 232.65 USD.
    usd = Decimal("232.65") - Decimal("113.20") - Decimal("59.62")
    assert options.paid() == {"1001/H1": usd, "5001/H1": -usd}
    assert LateMovement.objects.filter(instrument__name=options.future).exists()
