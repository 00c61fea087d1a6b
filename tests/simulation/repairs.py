"""Putting things right: busts, the exchange's own cancellations, and corrected prices."""

from fractions import Fraction

from clearing.models import BustedTrade
from core.refusals import BadLines
from settlement.busts import deciding
from settlement.busts.asking import request_bust
from settlement.busts.execution import follow_the_clock
from settlement.busts.request_kinds import CancelTrades
from settlement.corrections.request_kinds import CorrectPrice
from tests.simulation import moves
from tests.simulation.record import CENT, contract_of, member_of, rounded
from tests.simulation.world import decimal

LAST_HOUR = (22, 55)
# The market may have moved so far that the mistyped price is a fair one.
NO_ERROR = {"inside_no_cancellation_range", "not_the_loser"}


def cancel_trade(world, deal):
    asked = {"trade_ids": [deal.name], "reason": "A fault", "user": world.market_staff}
    request = CancelTrades().ask(**asked, now=world.now)
    world.see_through(request, approver=world.second_market_staff)


def request_price(world, day, instrument, price):
    asked = {"day": day, "instrument": instrument, "price": decimal(price), "reason": "A slip"}
    world.see_through(CorrectPrice().ask(**asked, user=world.market_staff, now=world.now))


class Repairs:
    def __init__(self, world, floor):
        self.world, self.floor = world, floor
        self.record, self.random = world.record, world.random
        self._held_over = []  # Each trade with its new price.
        self._corrected = []  # Day and instrument.

    def bust(self, instrument=None):
        world, random = self.world, self.random
        if not (error := self.floor.mistype(instrument or random.choice(world.outrights))):
            return
        deal, loser, gainer, side = error
        world.wait(2)
        if random.random() < 0.6:
            moves.give_up(world, deal)
        if not (bust := self._ask(deal, member_of(loser))):
            return
        if random.random() < 0.2:
            moves.transfer_portfolio(world)
        if (price := self._decide(bust, deal, member_of(gainer), side)) is None:
            world.happened["bust declined"] += 1
        elif (world.now.hour, world.now.minute) >= LAST_HOUR:
            deal.is_busted = True
            self._held_over.append((deal, price))
        else:
            deal.name = BustedTrade.objects.get(trade__reference=deal.name).new_trade.reference
            deal.kind, deal.price = "adjusted", price
            world.happened["bust on the day"] += 1

    def carry_out_held_over(self):
        """If beat does not, the day's run must."""
        if self.random.random() < 0.7:
            follow_the_clock(now=self.world.now)
        for deal, price in self._held_over:
            deal.later_price = price
            has_expired = deal.instrument in self.record.expired_on
            self.world.happened[f"bust {'after expiry' if has_expired else 'on a later day'}"] += 1
        self._held_over.clear()

    def cancel(self):
        world, record = self.world, self.record
        standing = [deal for deal in record.deals if deal.instrument not in record.expired_on]
        groups = {}
        for deal in standing:
            if not deal.is_busted and deal.kind != "reversal" and deal not in world.unrepaired:
                groups.setdefault(self._cancellation_of(deal), []).append(deal)
        if not groups:
            return
        what = min(sorted(groups), key=world.happened.__getitem__)
        deal = self.random.choice(groups[what])
        cancel_trade(world, deal)
        record.cancel(deal, BustedTrade.objects.latest("pk").reversal.reference)
        world.happened[what] += 1

    def correct_price(self):
        world, record, random = self.world, self.record, self.random
        on_close = [(deal.day, deal.instrument) for deal in record.deals if deal.kind == "moc"]
        groups = [
            list(record.prices),
            [key for key in record.prices if key[0] == record.previous_day],
            [(day, name) for name, day in record.expired_on.items()][-5:],
            sources := record.sources()[-2:],
            *[on_close[-9:]] * 2,
            self._corrected[-3:],
        ]
        if not any(groups):
            return
        groups = [each for each in groups if each]
        if sources and world.is_time_for(0, "price that follows a correction"):
            groups = [sources]
        day, instrument = key = random.choice(random.choice(groups))
        change = random.choice([-1, 1]) * random.randint(1, 30) * contract_of(instrument).tick
        price = record.prices[key] + change
        with world.unless_refused("same_price", while_any=instrument in record.doubted_prices()):
            request_price(world, day, instrument, price)
            self._corrected.append(key)
            world.happened["price that follows a correction"] += record.correct(*key, price)
            which = "final" if record.expired_on.get(instrument) == day else "daily"
            world.happened[f"{which} price corrected"] += 1

    def _cancellation_of(self, deal):
        if deal.day == self.record.day:
            return "cancellation on the day"
        if deal.kind == "moc" and (deal.day, deal.instrument) in self._corrected:
            return "cancellation of a corrected moc trade"
        return "cancellation on a later day"

    def _ask(self, deal, member):
        world, contract = self.world, contract_of(deal.instrument)
        asked = {"trade_ids": [deal.name], "reason": "A digit too many"}
        try:
            bust = request_bust(**asked, user=world.risk_users[member], now=world.now)
        except BadLines as refusal:
            if {fault.code for fault in refusal.faults.values()} - NO_ERROR:
                raise
            return None
        usd_rate = 1 if contract.currency == "USD" else self.record.spot[deal.day]
        value = rounded(abs(deal.price) * deal.lots * contract.size * usd_rate, CENT)
        fee = rounded(value * Fraction(5, 10_000), CENT)
        self.record.bust_fees[deal.day, member] += min(max(fee, 500), 2_000)
        return bust

    def _decide(self, bust, deal, gainer, side):
        """Staff set the reference, and so the range. Returns the new price, if there is one."""
        world, contract = self.world, contract_of(deal.instrument)
        no_cancel = side * contract.no_cancel_ticks * contract.tick
        outcome = self.random.choice(["mandatory", "agreed"])
        if world.happened["bust on the day"] and world.is_time_for(0.2, "bust declined"):
            outcome = "declined"
        reference = deal.price - no_cancel * Fraction(5 if outcome == "mandatory" else 3, 2)
        by_staff = {"bust": bust, "user": world.market_staff, "now": world.now}
        terms = {"instrument": deal.instrument, "price": decimal(reference), "reason": "A review"}
        deciding.set_reference(**terms, **by_staff)
        deciding.verify(**by_staff)
        deal.is_error = outcome != "declined"  # One that is left standing forms the price again.
        by_gainer = by_staff | {"user": world.risk_users[gainer]}
        if outcome == "declined":
            deciding.decline(**by_gainer)
            return None
        if outcome == "mandatory":
            return reference + no_cancel
        price = reference + side * self.random.randint(0, 20) * contract.tick
        deciding.agree(prices={deal.name: decimal(price)}, **by_gainer)
        return price
