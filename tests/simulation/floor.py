"""Orders, through the matching worker's own commit, with no Redis and no thread between."""

import time
from collections import Counter
from fractions import Fraction
from itertools import count

from accounts.models import Account
from clearing.models import Trade
from contracts.models import Instrument
from matching import wire
from matching.engine import commands
from matching.models import Order
from matching.orders import Ticket, new_order
from matching.worker.loop import Leader
from tests.simulation.files import FROM_A_FILE
from tests.simulation.record import ACCOUNTS, BUY, CLEARERS, SELL, Deal, contract_of, member_of
from tests.simulation.world import decimal

ORDERS_A_BATCH = 50
AN_HOUR_US = 3_600 * 10**6


class Floor:
    def __init__(self, world):
        self.world, self.random = world, world.random
        self._traders = {member: world.house.user("TU", member) for member in CLEARERS}
        self._accounts = {str(each): each for each in Account.objects.select_related("member")}
        self._names = {account.pk: name for name, account in self._accounts.items()}
        self._numbers, self._last_trade_id = count(1), 0

    def open(self):
        """On some days with a new worker, which has to rebuild the books from the log."""
        listed = Instrument.objects.filter(name__in=self.world.outrights + self.world.spreads)
        self._instruments = {each.name: each for each in listed.select_related("product")}
        if not self._last_trade_id or self.random.random() < 0.1:
            self._worker = Leader(is_demo=False, now=lambda: self.world.now)

    def trade(self):
        world, random = self.world, self.random
        asked = [self._any_order() for _ in range(ORDERS_A_BATCH)]
        working = list(Order.objects.working().order_by("pk").values_list("pk", flat=True))
        for order_id in random.sample(working, len(working) // 5):
            amend = commands.Amend(0, order_id, random.randint(1, 9), None, None)
            asked.append(random.choice([amend, commands.Cancel(0, order_id, False)]))
        if world.is_time_for(0.15, "moc trade", "cancellation of a corrected moc trade"):
            name = random.choice(world.outrights)
            asked += [self._order(name, side, None, order_type="moc") for side in (BUY, SELL, BUY)]
        random.shuffle(asked)
        self.send(asked)

    def cross(self):
        """Two orders that would trade with each other."""
        name = self.random.choice(self.world.outrights)
        price = self.world.fair[name]
        return self.send([self._order(name, BUY, price), self._order(name, SELL, price)])

    def mistype(self, instrument):
        """Sweep the book to a price far out. Returns the last trade, and the side that lost."""
        side, contract = self.random.choice([BUY, SELL]), contract_of(instrument)
        fair = self.world.fair[instrument]
        far = fair + side * (contract.no_cancel_ticks * 13 // 10) * contract.tick
        loser, gainer = self.random.sample(ACCOUNTS, 2)
        deals = self.send(
            [
                *(self._order(instrument, each, fair) for each in (BUY, SELL)),
                self._order(instrument, -side, far, account=gainer),
                self._order(instrument, side, far, account=loser, lots=200, validity="fak"),
            ]
        )
        sides = {(loser, side), (gainer, -side)}
        errors = [deal for deal in deals if deal.price == far and set(deal.holders) == sides]
        return (errors[-1], loser, gainer, side) if errors else None

    def send(self, asked):
        deadline = time.time_ns() // 1000 + AN_HOUR_US
        requests = [
            wire.Request("", deadline, "trader", f"R{next(self._numbers)}", "", wire.body_of(each))
            for each in asked
        ]
        assert len(self._worker.commit(requests)) == len(asked)
        return self.take_fills()

    def take_fills(self):
        """What the engine matched is the one thing that the record has to take from the product."""
        kinds = (Trade.Kind.REGULAR, Trade.Kind.SPREAD_LEG, Trade.Kind.MOC)
        trades = Trade.objects.filter(pk__gt=self._last_trade_id, kind__in=kinds).order_by("pk")
        trades = trades.exclude(reference__startswith=FROM_A_FILE)
        deals = []
        for trade in trades.select_related("instrument__product"):
            self._last_trade_id, kind = trade.pk, trade.get_kind_display()
            sides = (trade.buy_account_id, BUY), (trade.sell_account_id, SELL)
            holders = Counter({(self._names[pk], side): trade.lots for pk, side in sides})
            price = None if kind == "moc" else Fraction(trade.price)
            name, day = trade.instrument.name, self.world.record.day
            deals.append(Deal(trade.reference, day, name, kind, price, holders))
            self.world.happened[f"{kind} trade"] += 1
        self.world.record.deals += deals
        return deals

    def _any_order(self):
        world, random = self.world, self.random
        name, side = random.choice(world.outrights + world.spreads), random.choice([BUY, SELL])
        price = world.fair[name] + side * random.randint(-4, 8) * contract_of(name).tick
        if name in world.spreads:
            return self._order(name, side, price)
        price, terms = random.choice(
            [
                *[(price, {})] * 5,
                *((price, {"validity": each}) for each in ("gtc", "fak", "fok")),
                (price, {"lots": 12, "display_lots": 4}),
                (price, {"order_type": "stop", "trigger": decimal(price)}),
                (None, {"order_type": "market", "validity": "fak"}),
            ]
        )
        return self._order(name, side, price, **terms)

    def _order(self, instrument, side, price, account=None, lots=None, **terms):
        account = account or self.random.choice(ACCOUNTS)
        ticket = Ticket(
            account=self._accounts[account],
            instrument=self._instruments[instrument],
            side=side,
            lots=lots or self.random.randint(1, 9),
            price=None if price is None else decimal(price),
            **terms,
        )
        return new_order(ticket, self._traders[member_of(account)], f"O{next(self._numbers)}")
