"""Wrong settlement prices, closing spot rates and RBI rates."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from contracts.models import EnteredPrice, RbiRate, SpotRate
from contracts.withdrawals import withdraw
from core.refusals import Refusal
from settlement.corrections.rates import correct_rate
from tests.simulation.record import Touch, contract_of, symbol_of
from tests.simulation.repairs import request_price
from tests.simulation.world import FOUR_PLACES, World, decimal

REPLACED, WITHDRAWN, UNLOADED, CORRECTED = "replaced", "withdrawn", "unloaded", "corrected"
MOST_TRIES = 50


@dataclass
class Figure:
    """One that the night's run reads. `subject` is an instrument or a currency."""

    world: World
    day: date
    subject: str

    def load(self, value):
        return self.world.load_late(self.kind, self.row(value), day=self.day, header=self.header)

    def shares_witness(self, touch):
        return bool(touch.rates)

    def put_right(self):
        """On the form, as against from a file."""
        asked = {"day": self.day, "kind": self.kind, "currency": self.subject, "reason": "A slip"}
        correct_rate(**asked, rate=decimal(self.true), stamp=self.world.stamp)


class Price(Figure):
    what, kind, model, header = "price", "prices", EnteredPrice, None

    @property
    def true(self):
        return self.world.record.prices[self.day, self.subject]

    @property
    def step(self):
        return contract_of(self.subject).tick

    @property
    def is_entered(self):
        return (self.day, self.subject) in self.world.record.entered

    def row(self, value):
        return f"{self.day},{self.subject},{decimal(value)},A poll"

    def touch(self):
        return Touch(prices={self.subject})

    def shares_witness(self, touch):
        return self.subject in touch.lots | touch.prices

    def put_right(self):
        # Another correction may have put it right meanwhile.
        with self.world.unless_refused("same_price", while_any=True):
            request_price(self.world, self.day, self.subject, self.true)


class Spot(Figure):
    what, kind, model, header = "spot rate", "spot", SpotRate, None
    step, is_entered = FOUR_PLACES * 5, True

    @property
    def true(self):
        return self.world.record.spot[self.day]

    def row(self, value):
        return f"{self.day} 23:55,{self.subject},{decimal(value)}"

    def touch(self):
        return Touch(rates={self.day})


class Rbi(Figure):
    what, kind, model = "RBI rate", "rbi", RbiRate
    step, is_entered = Fraction(137, 10_000), True

    @property
    def header(self):
        return f"date,{self.subject}"

    @property
    def true(self):
        return self.world.record.rbi[self.day][self.subject]

    def row(self, value):
        return f"{self.day},{decimal(value)}"

    def touch(self):
        ending = {name for name, day in self.world.record.expired_on.items() if day == self.day}
        rupees = {name for name in ending if symbol_of(name) == "DINRGBP"}
        quantos = {name for name in ending if symbol_of(name) == "DICO" and self.subject == "USD"}
        return Touch(prices=rupees | quantos, rates={self.day})


def events_of(what):
    """Those that a short run has to meet. It has too few expiries to repair RBI rates each way."""
    ways = [] if what == Rbi.what else [REPLACED, WITHDRAWN, UNLOADED, CORRECTED]
    return [f"wrong {what}", f"impossible {what}", *(f"{what} {way}" for way in ways)]


def mistype(figure, *, is_impossible):
    """In place of the right figure, or over it. Loads whichever of the two staff did enter."""
    world, random = figure.world, figure.world.random
    needs_right = figure.is_entered and random.random() < 0.5
    if figure.is_entered and not needs_right:
        figure.load(figure.true)
    if is_impossible:
        wrong = random.choice([figure.true * 10, figure.true / 10 // figure.step * figure.step])
    else:
        wrong = figure.true + random.choice([-1, 1]) * random.randint(1, 40) * figure.step
    path, row_id = figure.load(wrong), figure.model.objects.latest("pk").pk
    world.happened[f"{'impossible' if is_impossible else 'wrong'} {figure.what}"] += 1
    touch = figure.touch()
    touch.is_impossible = is_impossible
    yield touch

    is_open = figure.day == world.record.day
    ways = {f"{figure.what} {way}": way for way in (REPLACED, UNLOADED)}
    ways |= {f"{figure.what} {way}": way for way in [WITHDRAWN if is_open else CORRECTED]}
    way = ways[event := world.pick(list(ways))]
    world.happened[event] += 1
    if way == CORRECTED:
        figure.put_right()
    elif way == REPLACED or needs_right:
        figure.load(figure.true)
    if way == WITHDRAWN:
        withdraw(figure.model.objects.filter(pk=row_id), reason="A slip", stamp=world.stamp)
    elif way == UNLOADED:
        yield from _unload(figure, path, touch)
    elif isinstance(figure, Price):
        # Staff have now stated it, so it follows no formula.
        world.record.correct(figure.day, figure.subject, figure.true)


def _unload(figure, path, touch):
    """While another slip spoils what would be left, it is refused. Staff repair that one first."""
    world = figure.world
    for _ in range(MOST_TRIES):
        try:
            return world.unload(figure.kind, path)
        except Refusal as refusal:
            is_alone = world.record.outstanding == [touch]
            if is_alone or refusal.code not in ("price_missing", "rate_missing"):
                raise
        yield touch
    raise AssertionError(f"{path.name} can never be unloaded.")
