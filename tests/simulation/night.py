"""From the close to the run: the night's figures, the slips in them, the hold and the preview."""

from fractions import Fraction

import pytest

from contracts.days import current_day
from core.refusals import Refusal
from settlement.review.rehearsal import preview
from settlement.run import INPUTS_MISSING, check_can_settle, settle_next_day
from tests.simulation.auditor import differences
from tests.simulation.record import ENTERED_FINAL, contract_of, rounded, symbol_of
from tests.simulation.slips.figures import Price, Rbi, Spot, events_of, mistype
from tests.simulation.slips.schedule import AFTER_EXPIRY, DAYS_LATER, NEXT_DAY, SAME_DAY
from tests.simulation.world import FOUR_PLACES

LATER = (NEXT_DAY, DAYS_LATER, AFTER_EXPIRY)
CAUGHT, CONFIRMED = "held and put right", "confirmed by mistake"
AMOUNTS = ("variation_usd", "fees_usd", "adjustments_usd", "net_usd")


class Night:
    def __init__(self, world, floor, slips):
        self.world, self.floor, self.slips = world, floor, slips
        self.record, self.random = world.record, world.random

    def settle(self, *, with_slips, is_last):
        """Returns how the preview, if there was one, differs from what was posted."""
        world, record, day = self.world, self.record, self.record.day
        self.slips.notice_all(everything=is_last)
        world.set_time("23:55")
        self._decide_figures()
        holding = self._enter_figures(with_slips and not is_last)
        world.wait(31)
        if self.random.random() < 0.5:
            self.floor.send([])  # The worker closes the market. Otherwise the run has to.
        check_can_settle(day, now=world.now)
        if holding:
            self._meet_hold(*holding)
        self.slips.notice_all()
        is_confirmed = any(each.is_impossible for each in record.outstanding)
        confirm = "It looks right" if is_confirmed or self._has_stray_legs() else None
        is_previewed = with_slips and world.is_time_for(0.1, "preview", hurried=0.3)
        reviews = self._run(preview, confirm) if is_previewed else []
        assert self._run(settle_next_day, confirm) == day
        self.floor.take_fills()
        return [fault for review in reviews for fault in self._compare(review)]

    def _has_stray_legs(self):
        """A spread's legs trade off the last settlement, even one that was confirmed by mistake."""
        legs = (deal for deal in self.record.todays_deals() if deal.kind == "spread_leg")
        fair = self.world.fair
        return any(abs(leg.price / fair[leg.instrument] - 1) > Fraction(1, 4) for leg in legs)

    def _run(self, service, confirm=None):
        run = {"through": self.record.day, "actor": "simulation", "confirm": confirm}
        return service(**run, clock=lambda: self.world.now)

    def _decide_figures(self):
        world, record, random = self.world, self.record, self.random
        record.spot[record.day] = world.any_spot()
        rupee = next(name for name in world.outrights if symbol_of(name) == "DINRGBP")
        gbp = rounded(10_000 / world.fair[rupee], FOUR_PLACES)
        record.rbi[record.day] = {"USD": random.randint(640_000, 660_000) * FOUR_PLACES, "GBP": gbp}
        # The last day of one of yesterday's may have become a holiday since.
        yesterdays = (name for on, name in record.prices if on == record.previous_day)
        self._priced = sorted({*world.outrights, *yesterdays} - set(record.expired_on))
        for name in self._priced:
            if record.ends_today(name):
                is_needed = symbol_of(name) in ENTERED_FINAL
            else:
                is_needed = world.unrepaired.issuperset(record.price_forming(name))
            if is_needed or random.random() < 0.05:
                change = random.randint(-9, 9) * contract_of(name).tick
                record.entered[record.day, name] = world.fair[name] + change
        record.fix_prices(self._priced)

    def _enter_figures(self, with_slips):
        """Returns the slip that has to hold the run, and its figure."""
        world, day = self.world, self.record.day
        prices = [Price(world, day, name) for name in self._priced]
        spot, rbi = Spot(world, day, "GBP"), [Rbi(world, day, each) for each in ("USD", "GBP")]
        wrong = self._choose_wrong(prices, spot, rbi) if with_slips else []
        right = (each for each in prices if each.is_entered and each not in wrong)
        world.load("prices", *(each.row(each.true) for each in right))
        is_rbi_due = self.record.previous_day is None or any(each.touch().prices for each in rbi)
        for each in [spot, *rbi] if is_rbi_due else [spot]:
            if each not in wrong:
                each.load(each.true)
        events = {
            f"impossible {each.what}": each for each in wrong if self._would_hold(each, wrong)
        }
        if world.happened["impossible RBI rate"] > world.happened["wrong RBI rate"]:
            events.pop("impossible RBI rate", None)  # Expiries are few, so the two take turns.
        impossible = None
        if events and world.is_time_for(0.3, *events, CAUGHT, CONFIRMED, hurried=1):
            is_rare = "impossible RBI rate" in events and not world.happened["impossible RBI rate"]
            impossible = events["impossible RBI rate" if is_rare else world.pick(list(events))]
        holding = None
        for each in wrong:
            if each is impossible:
                is_caught = world.pick([CAUGHT, CONFIRMED]) == CAUGHT
                moments = [SAME_DAY] if is_caught else LATER
                holding = self.slips.make(mistype(each, is_impossible=True), moments), each
            else:
                self.slips.make(mistype(each, is_impossible=False))
        return holding

    def _choose_wrong(self, prices, spot, rbi):
        ending = [each for each in prices if each.subject in self.record.expired_on]
        used = [each for each in rbi if each.touch().prices]
        odds = (ending * 3 + prices, 0.3, 0.9), ([spot], 0.15, 0.9), (used, 0.7, 1)
        return [
            self.random.choice(some)
            for some, chance, hurried in odds
            if some and self.world.is_time_for(chance, *events_of(some[0].what), hurried=hurried)
        ]

    def _would_hold(self, figure, wrong):
        """Whether the run surely needs it, and has a sound witness against an impossible one."""
        record = self.record
        unsound = [each for each in record.outstanding if each.is_impossible]
        if record.previous_day is None or any(figure.shares_witness(each) for each in unsound):
            return False
        held = {name for (_, name), lots in record.held().items() if lots} - record.touched("lots")
        if isinstance(figure, Price):
            return figure.subject in held and (record.previous_day, figure.subject) in record.prices
        if isinstance(figure, Spot):
            return any(symbol_of(name) == "DINRGBP" for name in held - set(record.expired_on))
        # A final price that is entered, rightly or not, needs no rate. Its conversion may.
        entered = {n for day, n in record.entered if day == record.day} | {w.subject for w in wrong}
        return any(symbol_of(n) != "DICO" or n not in entered for n in figure.touch().prices & held)

    def _meet_hold(self, slip, figure):
        day = self.record.day
        with pytest.raises(Refusal) as held:
            self._run(settle_next_day)
        assert (held.value.code, current_day()) == (INPUTS_MISSING, day), held.value
        assert any(figure.subject in each for each in held.value.details), held.value.details
        self.world.happened[CAUGHT if slip.noticed_from == day else CONFIRMED] += 1

    def _compare(self, review):
        house, day = self.world.house, str(review.day)
        self.world.happened["preview"] += 1
        if not review.would_post:
            yield f"the preview says: {review.headline}"
        shown = {
            (line.clearing_member, line.category, amount): Fraction(getattr(line, amount))
            for line in review.cash
            for amount in AMOUNTS
        }
        posted = {
            (row["clearing_member"], row["category"], amount): Fraction(row[amount])
            for row in house.report("obligations", day)
            for amount in AMOUNTS
        }
        yield from differences("the preview's cash", shown, posted)
        shown = {line.instrument: Fraction(line.value or 0) for line in review.prices}
        prices = dict(house.report("prices", day, "instrument", "price"))
        posted = {name: Fraction(prices[name] or 0) for name in self._priced if prices[name]}
        yield from differences("the preview's price", {n: shown.get(n, 0) for n in posted}, posted)
