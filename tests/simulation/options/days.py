"""Two months of DINR with their options, from a few days before the nearer one expires."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial

import pytest

from contracts.days import open_today
from core.refusals import Refusal
from margin.live.limits import set_limit
from settlement.exercise.services import decline_exercise, find_holding
from settlement.run import check_can_settle, settle_next_day
from tests.simulation import files, moves
from tests.simulation.days import PLENTY_USD
from tests.simulation.floor import Floor
from tests.simulation.options.auditor import Auditor, future_of, is_series, modelled
from tests.simulation.record import CENT, CLEARERS, Record, member_of
from tests.simulation.repairs import Repairs, request_price
from tests.simulation.slips import trades
from tests.simulation.slips.cash import POOLS
from tests.simulation.slips.schedule import Schedule
from tests.simulation.world import HOLIDAYS, World, decimal

FIRST_DAY, FUTURES = date(2017, 3, 27), ("DINR-20170329", "DINR-20170426")
STRIKES = {FUTURES[0]: ("152.09", "152.67", "153.26"), FUTURES[1]: ("152.67",)}
FIRST_PRICE = Fraction("152.70")
# So that a mistyped price is still above zero.
CHEAPEST = Fraction("0.80")
ALL = 10**9
ORDERS_A_BATCH = 40


class OptionFloor(Floor):
    def trade(self):
        self.send([self._any_order() for _ in range(ORDERS_A_BATCH)])


class Simulation:
    def __init__(self, house, seed):
        self.world = world = World(house, seed, is_hurried=True)
        world.record = self.record = Record(FIRST_DAY, HOLIDAYS)
        world.set_time("06:00")
        self.random, self.floor, self.slips = world.random, OptionFloor(world), Schedule(world)
        self.repairs = Repairs(world, self.floor)
        self.declined, self.volatilities = defaultdict(dict), {}
        self.auditor = Auditor(self.record, self.declined, self.volatilities)
        open_today(now=world.now)
        world.load("base-prices", *(f"{name},{decimal(FIRST_PRICE)}" for name in FUTURES))
        world.load("collateral", *(f"{world.day},{','.join(p)},USD,{PLENTY_USD}" for p in POOLS))
        for member, clearer in CLEARERS.items():
            trader, user = world.risk_users[member].member, house.user("CRU", clearer)
            set_limit(member=trader, amount_usd=Decimal(PLENTY_USD), user=user, now=world.now)

    def play_day(self, *, only_orders=False, is_last=False):
        """Returns what the auditor finds wrong with it. The last day leaves no slip outstanding."""
        world, record, day = self.world, self.record, self.record.day
        self._open()
        events = [self.floor.trade] if only_orders else self._events(is_last)
        for event in events:
            world.wait(self.random.randint(1, 25))
            event()
        self.slips.notice_all(everything=is_last)
        self._settle(with_declines=not only_orders)
        record.close()
        for *_, lots in self.auditor.outcomes():
            world.happened["exercise" if lots > 0 else "assignment"] += lots != 0
        faults = self.auditor.check(cache(partial(world.house.report, day=str(day))))
        record.open_next_day()
        return [f"{day}: {fault}" for fault in faults]

    def _open(self):
        world, record, random = self.world, self.record, self.random
        world.set_time("06:00")
        self._futures = [name for name in FUTURES if name not in record.expired_on]
        world.outrights = list(self._futures)
        for future in self._futures:
            before = record.prices.get((record.previous_day, future), FIRST_PRICE)
            world.fair[future] = price = before + random.randint(-25, 25) * CENT
            self.volatilities[future] = volatility = random.randint(180, 240) / 10
            world.load("volatilities", f"{world.day},{future},{volatility},")
            for name in (
                f"DINRO-{future[5:]}-{k}-{right}" for k in STRIKES[future] for right in "CP"
            ):
                worth = Fraction(modelled(name, price, volatility, world.day).price)
                world.fair[name] = max(worth, CHEAPEST)
                world.outrights.append(name)
        self.floor.open()
        world.set_time("07:00")

    def _events(self, is_last):
        world, repairs = self.world, self.repairs
        often = [self.floor.trade, partial(moves.give_up, world), self._decline]
        often += [
            partial(moves.transfer_position, world),
            partial(self.slips.notice_one, everything=is_last),
        ]
        once = [partial(moves.transfer_portfolio, world), partial(moves.trade_wholesale, world)]
        once += [partial(files.load_true_trade, world), self._correct_price, repairs.cancel]
        once += [self._bust, lambda: self.slips.make(trades.any_slip(world))]
        events = [*often, *often, *once, repairs.carry_out_held_over]
        self.random.shuffle(events)
        return [self.floor.trade, *events]

    def _bust(self):
        self.repairs.bust(self.random.choice(list(filter(is_series, self.world.outrights))))

    def _decline(self):
        """Some or all of a long position that is soon to expire, or a decline withdrawn."""
        world, random = self.world, self.random
        soon = (
            (key, lots)
            for key, lots in sorted(self.record.held().items())
            if lots > 0 and is_series(key[1]) and future_of(key[1]) == self._futures[0]
        )
        if not (long := list(soon)):
            return
        (account, series), held = random.choice(long)
        how = world.pick(["decline of a part", "decline of all", "decline withdrawn"])
        given = [random.randint(1, held) if how == "decline of a part" else None]
        user = world.risk_users[member_of(account)]
        holding = find_holding(user, member="", account=account.split("/")[1], instrument=series)
        with world.unless_refused("not_long", "bad_lots", while_any=self.record.touched("lots")):
            for lots in [*given, 0] if how == "decline withdrawn" else given:
                decline_exercise(**holding, lots=lots, user=user, now=world.now)
                self.declined[series][account] = ALL if lots is None else lots
            world.happened[how] += 1

    def _correct_price(self):
        """A final price moves far enough to take strikes into the money, or out of it."""
        world, record = self.world, self.record
        final = [(day, name) for name, day in record.expired_on.items() if not is_series(name)]
        if not (settled := final or list(record.prices)):
            return
        key = self.random.choice(settled)
        price = (
            record.prices[key] + self.random.choice([-1, 1]) * self.random.randint(60, 90) * CENT
        )
        request_price(world, *key, price)
        record.correct(*key, price)
        world.happened[f"{'final' if final else 'daily'} price corrected"] += 1

    def _settle(self, with_declines):
        world, record, day = self.world, self.record, self.record.day
        world.set_time("23:55")
        for name in self._futures:
            record.entered[day, name] = world.fair[name] + self.random.randint(-9, 9) * CENT
            world.load("prices", f"{day},{name},{decimal(record.entered[day, name])},The close")
        world.wait(14)
        if with_declines and record.ends_today(self._futures[0]):
            for _ in range(4):
                self._decline()
            with pytest.raises(Refusal, match="can decline to exercise"):
                check_can_settle(day, now=world.now)
        world.wait(17)
        record.fix_prices(self._futures)
        record.expired_on |= {name: day for name in world.outrights if record.ends_today(name)}
        # Cheap options trade well above the model here, which their witnesses doubt.
        run = {"through": day, "actor": "simulation", "confirm": "It looks right"}
        assert settle_next_day(**run, clock=lambda: world.now) == day
        self.floor.take_fills()
