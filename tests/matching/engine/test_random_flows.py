import json
import random
from collections import Counter

import pytest

from matching.engine import Engine, decode_command, decode_event, encode, events, reasons
from tests.matching.engine.flows import MONTHS, SPREADS, TRADERS, Flow, told

STEPS = 500


def through_json(value):
    return json.loads(json.dumps(value, sort_keys=True))


@pytest.mark.parametrize("seed", range(22))
def test_the_naive_book_gives_the_same_events(seed):
    flow = Flow(seed)
    engine = flow.opened_engine()
    for _ in range(STEPS):
        happened = [told(event) for command in flow.step() for event in engine.apply(command)]
        assert list(filter(None, happened)) == flow.naive.told


def test_the_flows_reach_every_rule():
    seen = set()
    for seed in range(12):
        flow = Flow(seed)
        flow.opened_engine()
        for _ in range(STEPS):
            flow.step()
            seen |= {word for each in flow.naive.told for word in each if isinstance(word, str)}
    limits = {"order_volume", "order_turnover", "open_volume", "open_turnover", *reasons.FLAGS}
    assert seen >= limits | {
        "better_than_opposite",
        "worse_than_same",
        "user",
        "tm",
        "cm",
        "global",
    }
    assert seen >= {"regular", "spread_leg", "moc", "triggered", "priced", "amended"}
    unreached = {"by_staff", "convention_changed", "instrument_expired"}
    unreached |= {"reduce_only", "over_margin"}  # The naive book has no margin: see test_margin.
    assert seen >= reasons.CANCELLATIONS.keys() - unreached


@pytest.mark.parametrize("seed", range(100, 110))
def test_properties_hold_after_every_command(seed):
    flow = Flow(seed)
    engine, open_lots, positions = flow.opened_engine(), Counter(), Counter()
    for _ in range(STEPS):
        for command in flow.step():
            bands = {month: engine.summary(month).band for month in MONTHS}
            happened = engine.apply(command)
            trades = [event for event in happened if isinstance(event, events.Trade)]
            for trade in trades:
                # A close crosses at the settlement price, and 2006 legs take the previous one.
                if trade.kind == "regular" or (trade.kind == "spread_leg" and not flow.naive.flat):
                    lower, upper = bands[trade.instrument]
                    assert lower <= trade.price_ticks <= upper
            check_both_legs_traded(trades)
            count_lots(happened, open_lots, positions)
            working = engine.working_orders()
            assert {order.order_id: order.open_lots for order in working} == +open_lots
            assert not -open_lots
            check_nothing_rests_crossed(engine, working)
    for member, account, _ in TRADERS:
        for month in MONTHS:
            assert engine.position(member, account, month) == positions[member, account, month]


@pytest.mark.parametrize("seed", range(200, 210))
def test_a_restored_engine_goes_on_exactly_as_the_first(seed):
    flow, chance = Flow(seed), random.Random(seed)
    engine = flow.opened_engine()
    restored = Engine.restore(through_json(engine.snapshot()))
    for _ in range(STEPS):
        for command in flow.step():
            happened = engine.apply(command)
            assert restored.apply(decode_command(through_json(encode(command)))) == happened
            assert [decode_event(through_json(encode(each))) for each in happened] == happened
            if chance.random() < 0.05:
                restored = Engine.restore(through_json(restored.snapshot()))
                assert restored.snapshot() == engine.snapshot()
                for name in engine.instruments():
                    assert restored.depth(name) == engine.depth(name)
                    assert restored.summary(name) == engine.summary(name)


def check_both_legs_traded(trades):
    legs = {}
    for trade in trades:
        for fill, side in (trade.buy, 1), (trade.sell, -1):
            if fill.spread:
                leg = trade.instrument, side * trade.lots, trade.price_ticks
                legs.setdefault((trade.match_id, fill), []).append(leg)
    for (_, fill), ((near, near_lots, near_ticks), (far, far_lots, far_ticks)) in legs.items():
        assert (near, far) == SPREADS[fill.spread]
        assert near_lots == -far_lots
        paid_ticks = (near_ticks - far_ticks) * (1 if near_lots > 0 else -1)
        assert paid_ticks == fill.request.side * fill.spread_price_ticks


def count_lots(happened, open_lots, positions):
    for event in happened:
        match event:
            case events.Accepted():
                open_lots[event.order_id] = event.request.lots
            case events.Amended():
                open_lots[event.order_id] = event.open_lots
            case events.Cancelled():
                open_lots[event.order_id] -= event.removed_lots
            case events.Trade():
                for fill, side in (event.buy, 1), (event.sell, -1):
                    request = fill.request
                    positions[request.member, request.account, event.instrument] += (
                        side * event.lots
                    )
                    if not fill.spread or event.trade_id == event.match_id:
                        open_lots[fill.order_id] -= event.lots
    for order_id in [order_id for order_id, lots in open_lots.items() if not lots]:
        del open_lots[order_id]


def check_nothing_rests_crossed(engine, working):
    depths = {name: engine.depth(name, 1) for name in engine.instruments()}
    for order in working:
        if order.price_ticks is not None and order.trigger_ticks is None:
            side, depth = order.request.side, depths[order.request.instrument]
            for level in depth.asks if side == 1 else depth.bids:
                assert side * order.price_ticks < side * level.price_ticks
