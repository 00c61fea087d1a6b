"""The settlement prices of options. QuantLib works out what they should be."""

import math
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
import QuantLib
import xlsxwriter

from approvals.models import Control
from contracts.models import Instrument, Volatility
from core import clock
from core.audit_log import Stamp
from matching import market_data
from matching.simulator import feed
from tests.approvals.controls import turn_on
from tests.clients import Api
from tests.options import CALL, EXPIRY, FUTURE, NEXT_FUTURE, PUT, series, volatility
from tests.web.reading import rows, text

DAY, NEXT_DAY = "2016-12-01", "2016-12-02"
DAYS_LEFT = {DAY: 27, NEXT_DAY: 26}


def black(name, future, percent, day=DAY, rate=0):
    *_, strike, right = name.split("-")
    kind, years = {"C": QuantLib.Option.Call, "P": QuantLib.Option.Put}[right], DAYS_LEFT[day] / 365
    spread, discount = percent / 100 * math.sqrt(years), math.exp(-rate / 100 * years)
    return f"{max(QuantLib.blackFormula(kind, float(strike), future, spread, discount), 0.01):.2f}"


def implied(name, price, future):
    kind = {"C": QuantLib.Option.Call, "P": QuantLib.Option.Put}[name[-1]]
    strike = float(name.split("-")[2])
    spread = QuantLib.blackFormulaImpliedStdDev(kind, strike, future, price, 1, 0, 0.02, 1e-12)
    return spread / math.sqrt(DAYS_LEFT[DAY] / 365) * 100


def hold(house, *names, future="147.00"):
    """As block trades, which form no price."""
    rows = (house.trade_row(f"{DAY} 09:00", name, 50, "1.00", kind="block") for name in names)
    house.load("trades", *rows)
    if future:
        house.price(DAY, FUTURE, future)


def settled_at_six_and_a_half(house):
    hold(house, CALL, PUT)
    volatility(house, DAY, "6.5")
    house.settle(DAY)
    house.price(NEXT_DAY, FUTURE, "147.00")


def test_a_series_own_volatility_wins_over_its_months_and_both_over_its_trades(house, login):
    far = series("160.00")
    house.load("base-prices", f"{FUTURE},147.00")
    hold(house, PUT, far)
    house.trade(f"{DAY} 10:00", CALL, 1, "1.50")
    volatility(house, DAY, "6.5", rate="4")
    volatility(house, DAY, "9", series("150.38"))
    house.settle(DAY)
    for name, percent in ((CALL, 6.5), (PUT, 6.5), (series("150.38"), 9), (series("142.86"), 6.5)):
        assert house.price_of(DAY, name) == (black(name, 147, percent, rate=4), "model")
    assert house.price_of(DAY, far) == ("0.01", "model")
    inputs = house.report("prices", DAY, "future_price", "volatility", "rate", instrument=CALL)
    assert inputs == [("147.00", "6.5", "4")]
    staff = login("CLEARING")
    page = text(staff.get(f"/prices/{DAY}/{CALL}/"))
    assert f"{FUTURE} at 147.00" in page
    assert "The volatility was entered for its month by test." in page
    listed, searched = (text(staff.get(f"/prices/{query}")) for query in ("", "?instrument=150.38"))
    assert (PUT in listed, "150.38" in listed, series("150.38") in searched) == (True, False, True)
    for_programs = Api(staff.user).get(f"prices/{DAY}/").json()["results"]
    assert series("142.86") in [row["instrument"] for row in for_programs]


def test_trades_and_quotes_imply_a_smile_with_the_future_as_it_was_at_each_trade(house):
    low, between, high, beyond = (series(k) for k in ("147.06", "148.15", "149.25", "150.38"))
    house.load("base-prices", f"{FUTURE},147.00")
    house.trade(f"{DAY} 09:59", FUTURE, 1, "146.50")
    house.trade(f"{DAY} 10:00", low, 1, "0.80")
    for minute in range(20):
        house.trade(f"{DAY} 20:{minute:02}", FUTURE, 1, "147.00")
    house.load("quotes", f"{DAY},{high},0.40,1,0.50,9")
    house.trade(f"{DAY} 21:00", series("160.00"), 1, "0.01")  # A last tick says nothing.
    house.settle(DAY)
    first, last = implied(low, 0.80, 146.50), implied(high, 0.45, 147)
    middle = first + (last - first) * (148.15 - 147.06) / (149.25 - 147.06)
    for name, percent in (
        (low, first),
        (PUT, first),
        (between, middle),
        (high, last),
        (beyond, last),
    ):
        assert house.price_of(DAY, name) == (black(name, 147, percent), "model"), name
    (basis,) = house.report("prices", DAY, "basis", instrument=PUT)
    assert f"the last trade in {low} (0.80 at 10:00:00, with the future at 146.50)" in basis


def test_the_run_lists_the_future_and_the_volatility_at_once_and_carries_neither_forward(
    house, login
):
    hold(house, CALL, PUT, future=None)
    waiting = house.failure("settle", DAY)
    assert waiting.count(f"{FUTURE} has no price") == 1
    assert waiting.count(f"The options on {FUTURE} have no volatility") == 1
    staff = login("CLEARING")
    assert "Enter volatility" in text(staff.get("/run/"))
    figures = {f"price:{FUTURE}:{DAY}": "147.00", f"volatility:{FUTURE}:{DAY}": "6.5"}
    staff.post("/run/figures/", {"day": DAY, "reason": "Poll"} | figures)
    house.settle(DAY)
    assert house.price_of(DAY, CALL) == (black(CALL, 147, 6.5), "model")
    house.price(NEXT_DAY, FUTURE, "147.00")
    assert "have no volatility for 2016-12-02" in house.failure("settle", NEXT_DAY)
    assert "6.5" in text(staff.get("/run/figures/"))


def test_options_that_nobody_holds_ask_nothing_of_the_run(house):
    for day in (DAY, NEXT_DAY):
        house.trade(f"{day} 10:00", FUTURE, 1, "147.00")
        house.settle(day)
    assert not [name for name in house.report("prices", NEXT_DAY, "instrument") if "DINRO" in name]


def test_an_entered_price_wins_and_gives_margin_its_volatility(house):
    hold(house, CALL)
    house.price(DAY, CALL, "1.25")
    house.settle(DAY)
    assert house.price_of(DAY, CALL) == ("1.25", "manual")
    (percent,) = house.report("prices", DAY, "volatility", instrument=CALL)
    assert float(percent) == pytest.approx(implied(CALL, 1.25, 147), abs=1e-4)


def test_at_expiry_an_option_ends_at_what_exercise_pays(house):
    house.load("trades", *(house.trade_row(f"{EXPIRY} 10:00", s, 1, "0.50") for s in (CALL, PUT)))
    assert "No RBI USD rate" in (waiting := house.failure("settle", EXPIRY))
    assert "volatility" not in waiting
    assert f"enter the price of {FUTURE}" in house.refusal("prices", f"{EXPIRY},{CALL},1.00,Test")
    house.load("rbi", f"{EXPIRY},67.50,,")  # 148.15
    house.settle(EXPIRY)
    assert [house.price_of(EXPIRY, s) for s in (CALL, PUT)] == [
        ("1.09", "final"),
        ("0.00", "final"),
    ]


@pytest.mark.parametrize("slip", ["65", "0.065"])
def test_a_volatility_in_the_wrong_unit_holds_the_run_until_it_is_unloaded(house, slip):
    settled_at_six_and_a_half(house)
    volatility(house, NEXT_DAY, "6.6")
    path = house.file("volatilities", f"{NEXT_DAY},{FUTURE},{slip},")
    assert "is impossible" in house.load_path("volatilities", path).notes[0]
    assert Volatility.objects.in_force().latest("id").volatility == Decimal("6.6")
    assert house.failure("settle", NEXT_DAY).count(f"The volatility of {FUTURE}") == 1
    house.command("unload", "volatilities", path, "--reason", "Mistyped")
    house.settle(NEXT_DAY)
    assert house.price_of(NEXT_DAY, CALL) == (black(CALL, 147, 6.6, NEXT_DAY), "model")


def test_a_true_leap_in_volatility_is_confirmed(house):
    settled_at_six_and_a_half(house)
    volatility(house, NEXT_DAY, "40")
    house.command("settle", NEXT_DAY, "--confirm", "Devaluation")
    assert house.price_of(NEXT_DAY, CALL) == (black(CALL, 147, 40, NEXT_DAY), "model")
    assert "settled day" in house.refusal("volatilities", f"{NEXT_DAY},{FUTURE},41,")


def test_one_mistyped_trade_does_not_price_a_month(house):
    settled_at_six_and_a_half(house)
    house.trade(f"{NEXT_DAY} 10:00", series("149.25"), 1, "6.00")
    assert "at least 5 times the last settlement's (6.5)" in house.failure("settle", NEXT_DAY)
    volatility(house, NEXT_DAY, "6.5")
    house.settle(NEXT_DAY)


def test_a_wrong_price_of_the_future_holds_a_book_that_has_only_options(house):
    settled_at_six_and_a_half(house)
    volatility(house, NEXT_DAY, "6.5")
    house.price(NEXT_DAY, FUTURE, "14.70")
    assert f"The price of {FUTURE} for {NEXT_DAY}, 14.70, is impossible" in house.failure(
        "settle", NEXT_DAY
    )


def test_the_review_flags_broken_parity_and_prices_out_of_order(house):
    dearer = series("147.60")
    hold(house, CALL, PUT, dearer)
    volatility(house, DAY, "6.5")
    assert "unusual" not in house.command("settle", DAY, "--preview")
    house.price(DAY, PUT, "1.20")
    volatility(house, DAY, "9", dearer)
    call, other = black(CALL, 147, 6.5), black(dearer, 147, 9)
    review = " ".join(house.command("settle", DAY, "--preview").split())
    apart = Decimal(call) - Decimal("1.20")
    assert f"the call less the put is {apart} and should be -0.06" in review
    turn_on(Control.HOLD_UNUSUAL)
    house.price(DAY, PUT, black(PUT, 147, 6.5))
    volatility(house, DAY, "9", series("147.60", "P"))
    held = house.failure("settle", DAY)
    assert f"{dearer} ({other}) should be worth no more than {CALL} ({call})" in held
    house.command("settle", DAY, "--confirm", "The smile is steep")
    assert house.price_of(DAY, dearer) == (other, "model")


def test_the_review_page_folds_away_the_options_that_need_no_look(house, login, redis):
    dearer = series("148.15")
    hold(house, CALL, dearer)
    volatility(house, DAY, "6.5")
    house.price(DAY, dearer, black(dearer, 147, 6.5))
    page = login("CLEARING").post("/run/review/", {"day": DAY}, follow=True)
    assert [row[0] for row in rows(page, "review-prices")] == [FUTURE, dearer]
    assert [row[0] for row in rows(page, "review-options")] == [CALL]


def test_a_demo_takes_its_next_volatilities_from_the_last_settlement(house, monkeypatch):
    hold(house, CALL)
    volatility(house, DAY, "15")
    house.settle(DAY)
    book = SimpleNamespace(reference_ticks=14700)
    monkeypatch.setattr(
        market_data, "books", lambda: {Instrument.objects.get(name=FUTURE).pk: book}
    )
    feed.supply(date.fromisoformat(NEXT_DAY), Stamp("simulator", clock.now()))
    entered = Volatility.objects.get(day=NEXT_DAY, instrument__name=CALL)
    assert entered.volatility == 15


def test_a_cell_that_shows_a_percentage_is_read_as_shown(house, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "volatilities.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["date", "instrument", "volatility"])
        sheet.write_row(1, 0, [DAY, FUTURE])
        sheet.write(1, 2, 0.065, book.add_format({"num_format": "0.00%"}))
    assert not house.load_path("volatilities", path).notes
    assert Volatility.objects.get().volatility == Decimal("6.5")
    assert "so 6.5% is 6.5" in volatility(house, DAY, "0.065").notes[0]


def test_a_months_first_volatility_is_judged_by_the_nearest_months(house):
    assert "read as a percentage" in volatility(house, DAY, 650, NEXT_FUTURE).notes[0]
    settled_at_six_and_a_half(house)
    house.price(NEXT_DAY, FUTURE, "147.00")
    house.price(NEXT_DAY, NEXT_FUTURE, "146.50")
    volatility(house, NEXT_DAY, "6.5")
    house.trade(f"{NEXT_DAY} 10:00", series(future=NEXT_FUTURE), 1, "12.00")
    beside = f"at least 5 times that of {FUTURE} at the last settlement (6.5)"
    assert beside in house.failure("settle", NEXT_DAY)
    assert beside in volatility(house, NEXT_DAY, 70, NEXT_FUTURE).notes[0]
    assert volatility(house, NEXT_DAY, 7, NEXT_FUTURE).notes == []


def test_an_option_on_a_future_with_a_percent_band_can_halve_in_a_day(house):
    house.load("products", "AO,Option,DAAPL,every 5", header="symbol,name,underlying,strikes")
    future, call = "DAAPL-20161216", "AO-20161216-110.00-C"
    house.trade(f"{DAY} 10:00", call, 1, "4.50")
    house.price(DAY, future, "110.00")
    volatility(house, DAY, 25, future)
    house.settle(DAY)
    # 0.3989 x 110 x 25% x sqrt(15 / 365) is 2.224, and a tick is 0.02.
    assert house.price_of(DAY, call) == ("2.22", "model")
    assert "beyond the static band" in house.price(NEXT_DAY, call, "7.74").notes[0]
