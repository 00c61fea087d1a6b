"""Series in the engine. The future stands at 147.00, and each band is 3.00 static, 1.50 dynamic."""

import json

import pytest

from matching.engine import Engine, commands, events
from tests.matching.engine.exchange import FAR, NEAR, NEAR_EXPIRY, SPREAD, TOMORROW, Exchange

CALL, PUT, FAR_CALL = "call", "put", "far call"


@pytest.fixture
def rupee():
    market = Exchange("147.00", "146.50", tick="0.01", dynamic="1.50", static="3.00")
    market.apply(market.terms._replace(product="DGO", static_band_ticks=50, dynamic_band_ticks=20))
    market.do(commands.DefineSeries, "DGO", NEAR, {CALL: "C", PUT: "P"})
    market.do(commands.DefineSeries, "DGO", FAR, {FAR_CALL: "C"})
    market.do(commands.SetSeriesReferences, "DGO", {CALL: 100, PUT: 5, FAR_CALL: 140})
    return market


def states(market):
    return [market.engine.summary(name).state for name in (CALL, PUT, FAR_CALL)]


def test_a_series_takes_no_other_book_s_price(rupee):
    rupee.do(commands.SetSeriesReferences, "DGO", {PUT: None})
    rupee.buy(1, "0.05", PUT)
    assert rupee.rejection == "no_reference_price"
    assert rupee.buy(1, "1.00", CALL)


def test_a_premium_is_at_least_a_tick(rupee):
    assert rupee.band(PUT) == ("0.01", "0.25")
    for terms in (
        {"price": "0"},
        {"price": "-0.01"},
        {"trigger": "0"},
        {"price": "0", "trigger": 1},
    ):
        rupee.sell(1, book=PUT, **terms)
        assert rupee.rejection == "invalid_premium"
    assert rupee.sell(1, "0.01", PUT)


def test_bands_widen_by_as_much_as_any_month_of_the_future_has_moved(rupee):
    assert rupee.band(CALL) == ("0.80", "1.20")
    resting = rupee.buy(1, "0.80", CALL)
    rupee.trade_at("148.50")
    rupee.trade_at("149.90")
    assert (rupee.band(CALL), rupee.band(FAR_CALL)) == (("0.01", "4.10"), ("0.01", "4.50"))
    rupee.trade_at("3.60", CALL)
    rupee.trade_at("148.40")
    assert rupee.buy(1, "2.00", CALL)
    assert resting in rupee.working()

    rupee.do(commands.RestatePrices, NEAR)  # The future's trades were all errors.
    assert rupee.band(CALL) == ("1.30", "1.50")
    assert rupee.working() == {}
    rupee.do(commands.WidenBand, FAR, 30)
    assert (rupee.band(CALL), rupee.band(FAR_CALL)) == (("1.30", "1.50"), ("0.90", "1.90"))


def test_a_trade_moves_the_series_own_band(rupee):
    behind, other = rupee.buy(1, "0.85", CALL), rupee.buy(1, "1.25", FAR_CALL)
    rupee.trade_at("1.15", CALL)
    assert rupee.cancels == [(behind, 1, "outside_band")]
    assert (rupee.band(CALL), rupee.working()) == (("0.95", "1.35"), {other: 1})


def test_a_halt_of_the_future_reaches_its_options_and_no_further(rupee):
    rupee.do(commands.SetState, "halted", instrument=NEAR)
    assert states(rupee) == ["halted", "halted", "open"]
    rupee.buy(1, "1.00", CALL)
    assert rupee.rejection == "market_halted"
    rupee.do(commands.SetState, "open", instrument=NEAR)
    rupee.do(commands.SetState, "halted", product="DG")
    assert states(rupee) == ["halted"] * 3
    rupee.do(commands.SetState, "open", product="DG")
    rupee.do(commands.SetState, "halted", product="DGO")
    assert (states(rupee), rupee.engine.summary(NEAR).state) == (["halted"] * 3, "open")


def test_series_close_and_expire_with_their_future(rupee):
    kept = rupee.buy(2, "0.90", CALL, validity="gtc")
    for name in CALL, PUT:
        rupee.buy(1, book=name, order_type="moc")
        rupee.sell(1, book=name, order_type="moc")
    rupee.do(commands.Close, instrument=NEAR)
    assert states(rupee) == ["closed", "closed", "open"]
    assert events.ClosingQuote(CALL, 90, 2, None, 0) in rupee.events
    rupee.do(commands.Settle, CALL, 97)
    assert rupee.trades == [(CALL, 1, "0.97")]
    rupee.do(commands.Settle, PUT, 0)
    assert (rupee.trades, [why for *_, why in rupee.cancels]) == ([], ["not_crossed"] * 2)

    rupee.start_day(TOMORROW, "147.00")
    assert (rupee.engine.summary(CALL).reference_ticks, rupee.working()) == (97, {kept: 2})
    rupee.start_day(NEAR_EXPIRY, "147.00")
    rupee.start_day("2013-03-27")
    assert rupee.cancels == [(kept, 2, "instrument_expired")]
    assert rupee.engine.instruments() == [FAR, FAR_CALL]


def test_an_option_has_its_own_protection_limits_on_the_premium(rupee):
    rupee.do(commands.SetLimits, "DG", "global", "", order_lots=1)
    rupee.do(commands.SetLimits, "DGO", "global", "", order_usd=3200)  # Ten lots at 1.00.
    assert rupee.buy(10, "1.00", CALL)
    rupee.buy(10, "1.01", CALL)
    assert rupee.rejection == "order_turnover global"


def test_a_restored_engine_has_the_same_series(rupee):
    rupee.trade_at("147.40")
    rupee.trade_at("1.10", CALL)
    restored = Engine.restore(json.loads(json.dumps(rupee.engine.snapshot())))
    for name in CALL, PUT, FAR_CALL:
        assert restored.summary(name) == rupee.engine.summary(name)


@pytest.mark.parametrize(
    "command",
    [
        commands.DefineSeries(0, "DGO", NEAR, {"new": "C", CALL: "C"}),
        commands.DefineSeries(0, "DGO", NEAR, {"new": "X"}),
        commands.DefineSeries(0, "DGO", CALL, {"new": "C"}),
        commands.DefineSeries(0, "DGO", SPREAD, {"new": "C"}),
        commands.DefineSeries(0, "DG", NEAR, {"new": "C"}),
        commands.DefineOutright(0, "new", "DGO", NEAR_EXPIRY),
        commands.DefineSpread(0, "new", CALL, FAR_CALL),
        commands.SetSeriesReferences(0, "DGO", {CALL: 7, NEAR: 7}),
        commands.SetSeriesReferences(0, "DGO", {CALL: 7, PUT: 0.5}),
        commands.SetRiskArrays(0, {CALL: [1, 2, 3], PUT: [1, 2]}),
        commands.SetScanRates(0, "DG", [1] * 15, 1),
    ],
)
def test_a_bad_setting_of_options_changes_nothing(rupee, command):
    before = rupee.engine.snapshot()
    rupee.apply(command)
    assert (rupee.rejection, rupee.engine.snapshot()) == ("invalid_setting", before)


def uncovers(market, side, lots, book):
    order = commands.NewOrder(0, "", "1001", "H", "U1001", book, side, lots, 100)
    return market.engine.uncovers_a_spread(order)


@pytest.mark.parametrize(
    ("held", "side", "book", "most"),
    [
        ({NEAR: 5, CALL: -3}, -1, NEAR, 2),  # Three futures cover the calls.
        ({NEAR: 5, CALL: -3}, 1, CALL, 3),
        ({NEAR: 5, PUT: 7}, -1, PUT, 2),  # Five puts protect the futures.
        ({NEAR: 5, PUT: 7}, -1, NEAR, 5),
        ({NEAR: -4, PUT: -3}, 1, NEAR, 1),
        ({FAR_CALL: 6, CALL: -2, PUT: -9}, -1, FAR_CALL, 4),
    ],
)
def test_a_reduce_only_member_closes_what_covers_nothing(rupee, held, side, book, most):
    for name, lots in held.items():
        rupee.do(commands.SetPosition, "1001", "H", name, lots)
    price = rupee.quoted(rupee.engine.summary(book).reference_ticks)
    fitting, extra = (rupee.order(side, lots, price, book, member="1001") for lots in (most, 1))
    rupee.do(commands.SetReduceOnly, "1001", True)
    rupee.do(commands.CancelUnreducing)
    assert (rupee.cancels, rupee.working()) == ([(extra, 1, "reduce_only")], {fitting: most})
    assert uncovers(rupee, side, 1, book) == (most < abs(held[book]))
    rupee.do(commands.Cancel, fitting)
    assert not uncovers(rupee, side, most, book)
