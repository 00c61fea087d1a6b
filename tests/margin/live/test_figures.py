"""A follower's figures against arithmetic done movement by movement, whatever happens."""

from collections import Counter
from contextlib import suppress
from datetime import date, datetime
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from itertools import count

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from approvals import services as requests
from clearing.busting import mark_as_error
from clearing.models import Movement, OpenPosition, Position, Trade
from clearing.moves.lines import PositionLine, TradeLine
from clearing.moves.services import ask_for_moves
from core import clock
from core.refusals import BadLines
from margin.live.book import Book, Rows
from margin.live.breakdown import Breakdown
from margin.live.follower import Follower
from tests.access.test_routes import undone
from tests.margin.live.desk import gold_trades_at, member
from tests.web.book import GOLD, OPEN_DAY, RUPEE

NOW = datetime(2016, 7, 13, 23, 59, tzinfo=clock.DUBAI)
FAR_GOLD = "DG-20160928"
# Tick, tick value, margin a lot, and a price in ticks to wander around.
TERMS = {
    GOLD: ("0.10", "3.20", 4000, 13_530),
    FAR_GOLD: ("0.10", "3.20", 4000, 13_600),
    RUPEE: ("0.01", "0.40", 60, 11_425),
}
SETTLED = {GOLD: 13_530, RUPEE: 11_425}
HOLDERS = [f"{tm}/{code}" for tm in ("1001", "50002", "5001") for code in ("H1", "H2", "S1")]

picks = st.integers(0, 1000)
trades = st.tuples(
    st.just("trade"),
    st.sampled_from(list(TERMS)),
    st.integers(1, 9),
    st.integers(-40, 40),
    st.permutations(HOLDERS),
    st.sampled_from(["10:00", "11:00", "12:00"]),
    st.sampled_from(["regular", "regular", "block"]),
)
steps = st.one_of(
    trades,
    trades,
    st.tuples(st.sampled_from(["give_up", "transfer"]), picks, picks),
    st.tuples(st.just("rate"), st.sampled_from(["1.6261", "1.5625", "1.5", "1.4333333333"])),
)


class Day:
    def __init__(self, house, users):
        self.house, self.users, self.spot = house, users, Decimal("1.6261")
        self.minutes = count(10)

    def trade(self, name, lots, move, holders, time, kind):
        price = Decimal(TERMS[name][0]) * (TERMS[name][3] + move)
        self.house.trade(f"{OPEN_DAY} {time}", name, lots, price, *holders[:2], kind)

    def rate(self, rate):
        self.spot = Decimal(rate)
        self.house.load("spot", f"{OPEN_DAY} 15:{next(self.minutes)},GBP,{rate}")

    def give_up(self, which, where):
        if trades := list(Trade.objects.filter(day=OPEN_DAY).order_by("id")):
            trade = trades[which % len(trades)]
            terms = {"trade_id": trade.reference, "side": "buy", "quantity": 1}
            self._move(TradeLine, trade.buy_account, where, terms)

    def transfer(self, which, where):
        held = list(OpenPosition.objects.exclude(opening=0).order_by("account", "instrument"))
        position = held[which % len(held)]
        direction = "long" if position.opening > 0 else "short"
        terms = {"instrument": position.instrument.name, "direction": direction, "quantity": 1}
        self._move(PositionLine, position.account, where, terms)

    def _move(self, kind, source, where, terms):
        to_member = list(self.users)[where % 3]
        code = {"H": "H2" if source.code == "H1" else "H1"}.get(source.code[0], source.code)
        line = kind(from_account=source.code, to_member=to_member, to_account=code, **terms)
        with suppress(BadLines):
            asker = self.users[source.member.code]
            asked = ask_for_moves(member=source.member, lines=[line], user=asker, now=NOW)
            for request in asked.requests:
                if request.counterparty:
                    requests.accept(request=request, user=self.users[to_member], now=NOW)
                requests.approve(request=request, user=self.users[""], now=NOW)

    def marks(self):
        today = Trade.objects.filter(day=OPEN_DAY, kind=Trade.Kind.REGULAR)
        in_order = today.order_by("executed_at", "id")
        return SETTLED | dict(in_order.values_list("instrument__name", "price_ticks"))

    def expected(self):
        """Margin and variation margin by trading member and by pool, from every movement ever."""
        marks, lots, gains = self.marks(), Counter(), Counter()
        for each in Movement.objects.select_related("account__member", "instrument"):
            name = each.instrument.name
            paid = each.price_ticks if each.day == date(2016, 7, 13) else SETTLED[name]
            lots[each.account, name] += each.lots
            gains[each.account, name] += each.lots * (marks.get(name, 0) - paid)
        margin, variation, net = Counter(), Counter(), Counter()
        for (account, name), ticks in gains.items():
            net[account, name.replace(FAR_GOLD, GOLD)] += lots[account, name]
            if name in marks or not lots[account, name]:
                usd = self._usd(ticks * Decimal(TERMS[name][1]), name, ROUND_HALF_EVEN)
                variation.update(dict.fromkeys(keys_of(account), usd))
        for (account, name), held in net.items():
            usd = self._usd(abs(held) * Decimal(TERMS[name][2]), name, ROUND_HALF_UP)
            margin.update(dict.fromkeys(keys_of(account), usd))
        return not_zero(margin), not_zero(variation)

    def _usd(self, amount, name, rounding):
        return (amount * (self.spot if name == RUPEE else 1)).quantize(Decimal("0.01"), rounding)


def keys_of(account):
    return (account.member_id, ""), (account.member.cleared_by_id, account.category)


def not_zero(amounts):
    return {key: amount for key, amount in amounts.items() if amount}


def figures_of(follower):
    usages = follower.figures.usages
    margin = not_zero({usage.key: usage.initial_margin for usage in usages})
    return margin, not_zero({usage.key: usage.variation for usage in usages})


def test_live_figures_match_the_movements_and_end_at_the_nightly_ones(book):
    users = {code: book.user("TRU", code) for code in ("1001", "50002", "5001")}
    users[""] = book.user("CLEARING")

    @settings(max_examples=6, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.lists(steps, min_size=8, max_size=14))
    def check(sequence):
        with undone():
            day, follower = Day(book, users), Follower(now=NOW)
            for name, *arguments in sequence:
                getattr(day, name)(*arguments)
                follower.catch_up(NOW)
                assert figures_of(follower) == day.expected()

            for name in TERMS:
                day.trade(name, 1, 7, HOLDERS, "23:50", "regular")
            book.load("spot", f"{OPEN_DAY} 23:55,GBP,{day.spot}")
            for name, ticks in day.marks().items():
                book.price(OPEN_DAY, name, Decimal(TERMS[name][0]) * ticks)
            live = {}
            for code in ("3001", "7001"):
                whole = Breakdown(member(code), users[""], now=NOW)
                for account, _, _ in whole.accounts:
                    for each in whole.of_account(account).instruments:
                        live[account.pk, each.instrument.pk] = each.variation, each.variation_usd
            follower.catch_up(NOW)
            margin = figures_of(follower)[0]
            book.settle(OPEN_DAY)
            nightly = Position.objects.filter(day=OPEN_DAY).select_related("instrument__product")
            assert live == {
                (each.account_id, each.instrument_id): (each.variation, each.variation_usd)
                for each in nightly
            }
            assert follower.catch_up(NOW)
            assert figures_of(follower) == (margin, {})

    check()


def test_a_trade_stops_setting_the_mark_as_soon_as_it_is_verified_as_an_error(book):
    follower = Follower(now=NOW)

    def variation():
        follower.catch_up(NOW)
        return figures_of(follower)[1].get((member().pk, ""))

    gold_trades_at(book, "1350.00")
    gold_trades_at(book, "1340.00")
    gold_trades_at(book, "1300.00", "11:00")
    trades = Trade.objects.filter(day=OPEN_DAY, instrument__name=GOLD).order_by("-id")
    for fall, trade in zip((53, 13, 3), trades, strict=True):
        assert variation() == -fall * 8 * 32
        mark_as_error(trade, now=NOW)
    assert variation() is None


def test_costs_beyond_eight_bytes_stay_exact():
    def rows(key, lots, price):
        return Rows.at_prices(*(np.array([each]) for each in (key, lots, price)))

    book = Book.of(rows(5, 4 * 10**9, 10**9))
    for key in (5, 9, 5, 1):
        book = book.plus(rows(key, 4 * 10**9, 10**9))
    assert book.rows.keys.tolist() == [1, 5, 9]
    assert book.rows.cost_ticks.tolist() == [4 * 10**18, 12 * 10**18, 4 * 10**18]
