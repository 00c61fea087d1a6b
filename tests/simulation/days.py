"""One business day after another: the morning's data, the trading, the run and the audit."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial

from contracts.days import open_today
from margin.live.limits import set_limit
from margin.models import Delivery
from settlement.deliveries.services import mark_done
from tests.banking.payouts import accounts
from tests.simulation import changes, holidays, moves
from tests.simulation.auditor import Auditor
from tests.simulation.floor import Floor
from tests.simulation.night import Night
from tests.simulation.record import CLEARERS, CONTRACTS, DELIVERED, FEES, symbol_of
from tests.simulation.repairs import Repairs
from tests.simulation.slips import cash, requests, trades
from tests.simulation.slips.schedule import Schedule
from tests.simulation.treasury import Treasury
from tests.simulation.world import HOLIDAYS, World, decimal

FIRST_PRICES = {"DG": 1230, "DINRGBP": 123, "DWTI": 49, "DBRC": 52, "DWTIM": 49, "DICO": 3200}
# As a limit and as collateral. Nobody comes near it, but each move is then judged against both.
PLENTY_USD = 10**11
# A delivery's status moves on, and its invoice follows a corrected price. Dues get paid.
CHANGING_REPORTS = {"deliveries", "dues", "payments"}


class Simulation:
    def __init__(self, house, seed, *, is_hurried=False):
        self.world = world = World(house, seed, is_hurried)
        self.record, self.random = world.record, world.random
        self.floor, self.slips = Floor(world), Schedule(world)
        self.repairs = Repairs(world, self.floor)
        self.night = Night(world, self.floor, self.slips)
        self.auditor = Auditor(self.record)
        self._reports = {}  # By name and day, as they were on the night.
        world.load("holidays", *(f"exchange,{day}" for day in HOLIDAYS))
        open_today(now=world.now)
        house.load("bank-accounts", *accounts.ROWS, now=world.now)
        self.treasury = Treasury(world, seed, ibans=accounts.IBANS, opening_usd=0)
        self.collateral = cash.Collateral(world, PLENTY_USD, self.treasury.bank)
        for member, clearer in CLEARERS.items():
            trader, user = world.risk_users[member].member, house.user("CRU", clearer)
            set_limit(member=trader, amount_usd=Decimal(PLENTY_USD), user=user, now=world.now)

    def play_day(self, *, only_orders=False, is_last=False):
        """Returns what the auditor finds wrong with it. The last day leaves no slip outstanding."""
        world, record = self.world, self.record
        self._prepare(with_holidays=not only_orders)
        world.set_time("07:00")
        if only_orders:
            self.floor.trade()
        else:
            self._trade(is_last)
        day = record.day
        world.set_time("23:40")
        self.treasury.bank_the_day()
        faults = self.night.settle(with_slips=not only_orders, is_last=is_last)
        expired = record.close()
        for name in {name for _, name in expired}:
            how = "delivered" if symbol_of(name) in DELIVERED else "cash"
            world.happened[f"{how} expiry"] += 1
        faults += self.auditor.check(cache(partial(self._report, day=day)), expired)
        faults += self.treasury.check(day, never_came_usd=self.collateral.never_came_usd(day))
        self.collateral.check()
        record.open_next_day()
        if not only_orders and world.is_time_for(
            0.03, "holiday declared after the run", hurried=0.2
        ):
            holidays.declare_after_the_run(world)
        return [f"{day}: {fault}" for fault in faults]

    def changed_reports(self):
        report = self.world.house.report
        return [key for key, rows in self._reports.items() if report(*key) != rows]

    def _report(self, name, day):
        rows = self.world.house.report(name, str(day))
        if name not in CHANGING_REPORTS:
            self._reports[name, str(day)] = rows
        return rows

    def _prepare(self, with_holidays):
        world, record = self.world, self.record
        world.set_time("06:00")
        if with_holidays and world.outrights:
            if world.is_time_for(0.06, "holiday", hurried=0.3):
                holidays.declare_in_the_morning(world)
            if world.is_time_for(0.06, "holiday called off before the open", hurried=0.3):
                holidays.call_off_before_the_open(world, meanwhile=self.slips.notice_one)
        if record.previous_day:
            record.spot[record.day] = record.spot[record.previous_day]
        else:
            self._move_spot()
        self._choose_instruments()
        self._deliver()
        self.floor.open()

    def _trade(self, is_last):
        world, random, repairs, slips = self.world, self.random, self.repairs, self.slips
        events = [event for event, *odds in self._events() if world.is_time_for(*odds)]
        events += [e for e, *odds in self._rare_events() if world.is_time_for(*odds, hurried=0.3)]
        events += [repairs.carry_out_held_over, *[self.floor.trade] * 2]
        events += [partial(slips.notice_one, everything=is_last)] * 4
        random.shuffle(events)
        for event in events:
            world.wait(random.randint(1, 30))
            event()
        world.set_time("23:00")
        ending = [name for name in world.outrights if self.record.ends_today(name)]
        if ending and world.is_time_for(0.3, "bust after expiry", hurried=1):
            repairs.bust(random.choice(ending))
        elif world.is_time_for(0.08, "bust on a later day"):
            repairs.bust()
        if world.is_time_for(0.03, "holiday declared after trading began", hurried=0.3):
            slips.notice_all(everything=is_last)
            holidays.declare_after_trading_began(world, self.floor)

    def _events(self):
        """Each with its chance on a day, and the names that it counts under."""
        world, repairs = self.world, self.repairs
        cancellations = "cancellation on the day", "cancellation on a later day"
        corrections = "daily price corrected", "final price corrected"
        of_moc = "cancellation of a corrected moc trade"
        return [
            (partial(moves.give_up, world), 0.25, "give-up", "split"),
            (partial(moves.transfer_position, world), 0.25, "position transfer"),
            (partial(moves.transfer_portfolio, world), 0.3, "portfolio transfer"),
            (partial(moves.trade_wholesale, world), 0.08, "wholesale trade"),
            (partial(moves.leave_transfer_to_lapse, world), 0.05, "lapsed request"),
            (repairs.bust, 0.1, "bust on the day", "bust declined"),
            (repairs.cancel, 0.3, *cancellations, of_moc),
            (repairs.correct_price, 0.25, *corrections, of_moc, "price that follows a correction"),
            (self._change_fee, 0.15, "fee change"),
            (self._move_spot, 0.15, "spot rate"),
            (self._slip_in_trades, 0.4, *trades.EVENTS),
        ]

    def _rare_events(self):
        world, slips, collateral = self.world, self.slips, self.collateral
        return [
            (partial(changes.change_clearer, world), 0.08, "change of clearer"),
            (partial(changes.change_category, world), 0.08, "change of category"),
            (partial(requests.grow_transfer, world), 0.04, "transfer that grew"),
            (partial(requests.allocate_twice, world), 0.04, "allocation file sent twice"),
            (partial(cash.book_true_cash, world), 0.08, "manual adjustment"),
            (partial(slips.make, cash.wrong_adjustment(world)), 0.08, "manual adjustment reversed"),
            (partial(slips.make, collateral.wrong_file()), 0.06, "collateral unloaded"),
            (collateral.back_date, 0.05, "back-dated collateral"),
            (self._call_off_holiday, 0.04, "holiday called off while trading"),
        ]

    def _slip_in_trades(self):
        self.slips.make(trades.any_slip(self.world))

    def _call_off_holiday(self):
        if self.record.todays_deals():
            holidays.call_off_while_trading(self.world, self.floor)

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
        world, rate = self.world, self.world.any_spot()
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

    def _deliver(self):
        record, by_staff = self.record, {"user": self.world.clearing_staff, "now": self.world.now}
        # No repair can call back a delivery that has been made.
        if any(symbol_of(name) in DELIVERED for name in record.touched("lots")):
            return
        awaited = list(Delivery.objects.filter(done=None).values_list("pk", flat=True))
        if awaited and self.random.random() < 0.4:
            mark_done(ids=awaited, reference="A warrant", early=True, **by_staff)
            record.awaited.clear()
