"""One business day after another: the morning's data, the trading, the run and the audit."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial

from contracts.days import open_today
from contracts.holidays import add_holiday
from core.audit_log import Stamp
from margin.collateral.models import Due
from margin.collateral.payments import record_payment
from margin.live.limits import set_limit
from margin.models import Delivery
from settlement.deliveries.services import mark_done
from settlement.run import check_can_settle, settle_next_day
from tests.simulation import moves
from tests.simulation.auditor import Auditor
from tests.simulation.floor import Floor
from tests.simulation.record import (
    CATEGORIES,
    CLEARERS,
    CONTRACTS,
    DELIVERED,
    ENTERED_FINAL,
    FEES,
    contract_of,
    last_day_of,
    rounded,
    symbol_of,
)
from tests.simulation.repairs import Repairs
from tests.simulation.world import FIRST_DAY, HOLIDAYS, World, decimal

FIRST_PRICES = {"DG": 1230, "DINRGBP": 123, "DWTI": 49, "DWTIM": 49, "DICO": 3200}
FOUR_PLACES = Fraction(1, 10_000)
# As a limit and as collateral. Nobody comes near it, but each move is then judged against both.
PLENTY_USD = Decimal(10**10)


class Simulation:
    def __init__(self, house, seed):
        self.world = world = World(house, seed)
        self.record, self.random = world.record, world.random
        self.floor = Floor(world)
        self.repairs = Repairs(world, self.floor)
        self.auditor = Auditor(self.record)
        world.load("holidays", *(f"exchange,{day}" for day in HOLIDAYS))
        open_today(now=world.now)
        pools = {f"{each},{kind}" for each in CLEARERS.values() for kind in CATEGORIES.values()}
        world.load("collateral", *(f"{FIRST_DAY},{p},USD,{PLENTY_USD}" for p in sorted(pools)))
        for member, clearer in CLEARERS.items():
            trader, user = world.risk_users[member].member, house.user("CRU", clearer)
            set_limit(member=trader, amount_usd=PLENTY_USD, user=user, now=world.now)

    def play_day(self, *, only_orders=False):
        """Returns what the auditor finds wrong with it."""
        self._prepare()
        self.world.set_time("07:00")
        if only_orders:
            self.floor.trade()
        else:
            self._trade()
        day, priced = self.record.day, self._settle()
        expired = self.record.close(priced)
        for name in {name for _, name in expired}:
            how = "delivered" if symbol_of(name) in DELIVERED else "cash"
            self.world.happened[f"{how} expiry"] += 1
        faults = self.auditor.check(lambda name: self.world.house.report(name, str(day)), expired)
        self.record.open_next_day()
        return [f"{day}: {fault}" for fault in faults]

    def _prepare(self):
        world = self.world
        world.set_time("06:00")
        if world.outrights and self.random.random() < (0.15 if world.happened["holiday"] else 0.6):
            self._declare_holiday()
        self._move_spot()
        self._choose_instruments()
        self._pay_and_deliver()
        self.floor.open()

    def _trade(self):
        world, random, repairs = self.world, self.random, self.repairs
        by_members = (
            *(moves.give_up, moves.give_up, moves.transfer_position, moves.transfer_portfolio),
            *(moves.trade_wholesale, moves.leave_transfer_to_lapse),
        )
        events = [partial(event, world) for event in by_members]
        events += [repairs.bust, repairs.cancel, repairs.correct_price] * 2
        events += [self._change_fee, self._move_spot]
        events = [event for event in events if random.random() < 0.7]
        events += [repairs.carry_out_held_over, *[self.floor.trade] * 3]
        random.shuffle(events)
        for event in events:
            world.wait(random.randint(1, 45))
            event()
        world.set_time("23:00")
        ending = [name for name in world.outrights if self.record.ends_today(name)]
        repairs.bust(random.choice(ending or world.outrights))

    def _settle(self):
        """Returns the instruments that have to have a price."""
        world, record, day = self.world, self.record, self.record.day
        world.set_time("23:55")
        self._move_spot()
        # The last day of one of yesterday's may have become a holiday since.
        yesterdays = (name for on, name in record.prices if on == record.previous_day)
        priced = sorted({*world.outrights, *yesterdays} - set(record.expired_on))
        self._enter_prices(priced)
        self._publish_rbi_rates()
        world.wait(31)
        if self.random.random() < 0.5:
            self.floor.send([])  # The worker closes the market. Otherwise the run has to.
        check_can_settle(day, now=world.now)
        assert settle_next_day(through=day, actor="simulation", clock=lambda: world.now) == day
        self.floor.take_fills()
        return priced

    def _declare_holiday(self):
        """For today, at no notice, or for a day to come. A last trading day is a favourite."""
        world, record = self.world, self.record
        last_day = min(day for day in map(last_day_of, world.outrights) if day >= record.day)
        day = self.random.choice([record.day, record.day_after(record.day), last_day])
        add_holiday(calendar="exchange", day=day, name="Mourning", stamp=Stamp("staff", world.now))
        record.holidays.add(day)
        world.happened["holiday"] += 1
        if day == record.day:
            record.day = record.day_after(day)
            world.set_time("06:00")

    def _choose_instruments(self):
        """The first two months of each product, and the spread between them."""
        world, record = self.world, self.record
        listed = sorted(world.house.report("instruments", str(record.day), "instrument"))
        world.outrights, world.spreads, new = [], [], []
        for symbol, contract in CONTRACTS.items():
            its = [name for name in listed if symbol_of(name) == symbol]
            near, far = [name for name in its if name.count("-") == 1][:2]
            for name in (near, far):
                if (price := record.prices.get((record.previous_day, name))) is None:
                    price = world.fair.get(near, Fraction(FIRST_PRICES[symbol]))
                    new.append(f"{name},{decimal(price)}")
                world.fair[name] = price + self.random.randint(-12, 12) * contract.tick
            world.outrights += [near, far]
            if (spread := f"{near}-{far.partition('-')[2]}") in its:
                world.fair[spread] = world.fair[near] - world.fair[far]
                world.spreads.append(spread)
        world.load("base-prices", *new)

    def _move_spot(self):
        world, rate = self.world, self.random.randint(12_000, 13_000) * FOUR_PLACES
        world.load("spot", f"{world.now:%Y-%m-%d %H:%M},GBP,{decimal(rate)}")
        self.record.spot[self.record.day] = rate
        world.happened["spot rate"] += 1

    def _change_fee(self):
        random, record = self.random, self.record
        symbol, fee = random.choice(sorted(CONTRACTS)), random.choice(FEES)
        since = record.day + timedelta(random.randint(0, 3))
        rate = Fraction(random.randint(0, 100), 200)
        header = f"symbol,effective_from,{fee}_fee"
        self.world.load("products", f"{symbol},{since},{decimal(rate)}", header=header)
        record.fee_changes.append((since, symbol, fee, rate))
        self.world.happened["fee change"] += 1

    def _enter_prices(self, instruments):
        record, entered = self.record, {}
        for name in instruments:
            if record.ends_today(name):
                is_needed = symbol_of(name) in ENTERED_FINAL
            else:
                is_needed = not record.price_forming(name)
            if is_needed or self.random.random() < 0.05:
                change = self.random.randint(-9, 9) * contract_of(name).tick
                record.entered[record.day, name] = entered[name] = self.world.fair[name] + change
        rows = (f"{record.day},{name},{decimal(price)},A poll" for name, price in entered.items())
        self.world.load("prices", *rows)

    def _publish_rbi_rates(self):
        world, day = self.world, self.record.day
        rupee = next(name for name in world.outrights if symbol_of(name) == "DINRGBP")
        gbp = rounded(10_000 / world.fair[rupee], FOUR_PLACES)
        usd = self.random.randint(640_000, 660_000) * FOUR_PLACES
        world.load("rbi", f"{day},{decimal(usd)},{decimal(gbp)}", header="date,usd,gbp")
        self.record.rbi[day] = {"USD": usd, "GBP": gbp}

    def _pay_and_deliver(self):
        by_staff = {"user": self.world.clearing_staff, "now": self.world.now}
        for due in Due.objects.outstanding().order_by("pk"):
            record_payment(due=due, amount_usd=due.outstanding_usd, bank_reference="B", **by_staff)
        awaited = list(Delivery.objects.filter(done=None).values_list("pk", flat=True))
        if awaited and self.random.random() < 0.5:
            mark_done(ids=awaited, reference="A warrant", early=True, **by_staff)
