"""Options through the real worker."""

from decimal import Decimal

from contracts.models import ClosingQuote, Instrument
from core import clock
from core.locks import Lock, holding
from matching import controls, sending
from matching.answers import is_halted
from matching.models import LoggedCommand
from matching.worker.journal import Journal
from tests.clients import Api
from tests.matching.fixtures import DAY, refusal
from tests.matching.rupee import CALL, FUTURE, PUT, call_price, list_options
from tests.options import series, volatility
from tests.processes import wait_until


def names(response):
    return [row["instrument"] for row in response.json()["results"]]


def test_series_are_priced_banded_halted_and_listed_as_their_future_moves(market):
    house, broker, dealer = market.house, market.broker, market.dealer
    sending.catch_up()
    logged = LoggedCommand.objects.count()
    list_options(house, percent=None)
    refused = refusal(market.place, broker, "buy", 1, "1.00", instrument=CALL)
    assert refused.code == "no_reference_price"
    assert f"once {FUTURE} has a price and staff enter its volatility" in refused.message
    house.load("base-prices", f"{CALL},0.50")
    sending.catch_up()
    assert (market.book(CALL).reference_ticks, market.book(PUT).reference_ticks) == (50, None)
    volatility(house, DAY, "8", FUTURE)
    sending.catch_up()
    assert market.book(CALL).reference_ticks == round(100 * call_price(117.65)) == 94
    assert market.book(series("111.11", "P", FUTURE)).reference_ticks == 1
    assert Instrument.objects.exclude(underlying=None).count() > 160
    assert LoggedCommand.objects.count() - logged < 15

    market.place(dealer, "sell", 3, "1.00", instrument=CALL, validity="gtc")
    assert market.place(broker, "buy", 2, "1.02", instrument=CALL).filled_lots == 2
    refused = refusal(market.place, broker, "buy", 1, "2.51", instrument=CALL)
    assert "0.01 to 2.50" in refused.message
    assert refusal(market.place, broker, "sell", 1, "0", instrument=CALL).field == "price"
    api = Api(broker)
    assert api.get(f"market/depth/{CALL}/").json()["offer"]["price"] == "1.00"
    assert names(api.get("market/watch/?instrument=DINRO")) == [CALL]
    assert names(api.get("market/price-list/?instrument=DINRO")) == [CALL]

    # 119.10 is 83.96 rupees, so 20 strikes beyond 83.75 reach 78.75 rupees.
    furthest = Instrument.objects.filter(name=series("126.98", "C", FUTURE))
    with holding(Lock.OFFICE):  # As a file that is loading does.
        market.place(dealer, "sell", 1, "119.10", instrument=FUTURE)
        market.place(broker, "buy", 1, "119.10", instrument=FUTURE)
        wait_until(lambda: market.book(CALL).band.upper_ticks == 250 + 145)
        assert not furthest.exists()
    wait_until(lambda: furthest.exists() and market.book(furthest.get().name))
    market.place(broker, "buy", 1, "0.01", instrument=furthest.get().name)

    staff = house.user("MARKET")
    controls.halt(actor=staff, subject=market.instrument(FUTURE), reason="News", now=clock.now())
    assert refusal(market.place, broker, "buy", 1, "0.90", instrument=PUT).code == "market_halted"
    assert is_halted(market.instrument(PUT))
    controls.resume(actor=staff, subject=market.instrument(FUTURE), reason="Over", now=clock.now())
    widths = {"extra_dynamic": Decimal("0.10"), "reason": "Wild", "now": clock.now()}
    controls.widen_band(actor=staff, instrument=market.instrument(CALL), **widths)
    sending.catch_up()
    assert market.book(CALL).band.upper_ticks == 250 + 145 + 10

    market.set_time(f"{DAY} 23:59")
    quote = ClosingQuote.objects.get(instrument__name=CALL)
    assert (quote.ask_ticks, quote.ask_lots) == (100, 1)
    summary = Journal.restore().engine.summary(str(market.instrument(CALL).pk))
    assert summary.band == market.book(CALL).band


def test_a_series_starts_from_its_own_settlement_price_after_crossing_on_close(market):
    house = market.house
    list_options(house)
    for user, side in (market.broker, "buy"), (market.dealer, "sell"):
        order = market.place(user, side, 2, instrument=CALL, order_type="moc")
    house.price(DAY, FUTURE, "117.65")
    house.price(DAY, CALL, "1.05")
    market.set_time("2026-03-03 05:00")
    house.settle(str(DAY))
    order.refresh_from_db()
    assert (order.filled_lots, order.filled_value_ticks) == (2, 210)
    market.set_time("2026-03-03 10:00")
    assert market.book(CALL).reference_ticks == 105


def test_the_first_strikes_come_with_the_first_trade_of_a_month_that_had_no_price(market):
    market.house.load("base-prices", "DINR-20260625,117.65")
    assert not Instrument.objects.exclude(underlying=None).exists()
    market.place(market.dealer, "sell", 1, "117.70", instrument=FUTURE)
    market.place(market.broker, "buy", 1, "117.70", instrument=FUTURE)
    wait_until(lambda: Instrument.objects.filter(name=CALL).exists())
