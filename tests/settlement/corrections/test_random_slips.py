"""A week of random business, played with slips that are repaired at random moments and without."""

from random import Random

import pytest

from clearing.moves.lines import PortfolioLine, TradeLine
from settlement.busts.request_kinds import CancelTrades
from settlement.corrections.models import Adjustment
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.slips import (
    FAR,
    GOLD,
    RBI,
    RUPEE,
    SPOTS,
    STERLING,
    THU,
    WED,
    assert_as_with_no_slip,
    row,
)

LEVELS = {GOLD: (13200, 10), RUPEE: (14870, 100), STERLING: (11330, 100), FAR: (11290, 100)}
HOUSE_ACCOUNTS = ["1001/H1", "1001/H2", "5001/H1", "5001/H2", "50002/H1"]


class Week:
    """It draws the same numbers with slips as without."""

    def __init__(self, operator, seed, has_slips):
        self.do, self.random, self.has_slips = operator, Random(seed), has_slips
        self.repairs = {day: [] for day in SPOTS}
        self.anchors = []

    def play(self):
        for day in SPOTS:
            self.make_repairs(day)
            self.trade(day)
            self.give_figures(day)
            self.make_repairs(day)
            self.do.house.settle(day)

    def make_repairs(self, day):
        """Some come before the day's business, and the rest after."""
        due, self.repairs[day] = self.repairs[day], []
        is_first_call = not any(name.startswith(f"A{day}") for name, _ in self.anchors)
        order = Random(f"{day} {len(due)}")
        order.shuffle(due)
        count = order.randint(0, len(due)) if is_first_call else len(due)
        self.repairs[day] = due[count:]
        for repair in due[:count]:
            repair()

    def slips(self, day, repair):
        """Whether to make a slip, whose repair then comes on some later day."""
        later = [each for each in SPOTS if each > day]
        is_made, when = self.random.random() < 0.6, self.random.choice(later or [None])
        if is_made and when and self.has_slips:
            self.repairs[when].append(repair)
        return is_made and when and self.has_slips

    def live(self, day):
        return [FAR] if day == THU else list(LEVELS)

    def price(self, instrument):
        level, per_unit = LEVELS[instrument]
        return f"{(level + self.random.randint(-40, 40)) / per_unit:.2f}"

    def rows(self, letter, day, instruments, *sides):
        def one(number, instrument):
            time = (
                f"{self.random.randint(8, 22)}:{self.random.randint(10, 59)}:{ord(letter) % 60:02}"
            )
            terms = instrument, self.random.randint(1, 30), self.price(instrument)
            between = sides or self.random.sample(HOUSE_ACCOUNTS, 2)
            return row(f"{letter}{day}-{number}", day, time.zfill(8), *terms, *between)

        return [one(*each) for each in enumerate(instruments)]

    def trade(self, day):
        do, live = self.do, self.live(day)
        do.file("trades", *self.rows("A", day, live, "1001/H1", "5001/H1"))
        self.anchors.append((f"A{day}-{len(live) - 1}", day))
        late = self.rows("L", day, self.random.choices(live, k=4))
        if not self.slips(day, lambda: do.late("trades", *late)):
            do.file("trades", *late)
        wrong = self.rows("W", day, live[-1:], "1001/H2", "50002/H1")
        wrong += self.rows("V", day, self.random.choices(live, k=4))
        path = do.house.file("trades", *wrong)
        if self.slips(day, lambda: do.unload("trades", path)):
            do.house.load_path("trades", path)
            do.move_on(day, TradeLine(trade_id=f"W{day}-0", quantity=1, to_account="H1"))
        right = do.file("trades", *self.rows("R", day, self.random.choices(live, k=2)))
        self.slips(day, lambda: (do.unload("trades", right), do.again("trades", right)))
        if self.random.random() < 0.5:
            do.move_on(day, PortfolioLine(from_account="H1", to_account="H2"))
        if self.random.random() < 0.3 and len(self.anchors) > 1:
            do.approve(CancelTrades(), day, trade_ids=[self.anchors.pop(0)[0]])

    def give_figures(self, day):
        do, spot = self.do, f"{day} 23:55,GBP,{SPOTS[day]}"
        mend = self.random.choice(
            [lambda: do.late("spot", spot), lambda: do.correct_rate(day, "spot", "GBP", SPOTS[day])]
        )
        do.file("spot", f"{day} 23:55,GBP,1.3377" if self.slips(day, mend) else spot)
        if day != WED:
            instrument = self.random.choice(self.live(day))
            path = do.house.file("prices", f"{day},{instrument},{self.price(instrument)},Wrong")
            if self.slips(day, lambda: do.unload("prices", path)):
                do.house.load_path("prices", path)
            return
        is_wrong = self.slips(day, lambda: do.late("rbi", RBI))
        do.file("rbi", f"{WED},67.5,73.9337,88.0001" if is_wrong else RBI)
        is_wrong = self.slips(day, lambda: correct(do.house, WED, GOLD, "1321.50"))
        do.house.price(WED, GOLD, "1312.50" if is_wrong else "1321.50")


@pytest.mark.parametrize("seed", range(3))
def test_every_account_ends_as_if_there_had_been_no_slip(operator, seed):
    assert_as_with_no_slip(operator.house, lambda slips: Week(operator, seed, slips).play())
    assert {"trade_correction", "fee_correction"} < set(
        Adjustment.objects.values_list("kind", flat=True)
    )
