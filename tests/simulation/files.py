"""Trades that come in a file, as from another venue."""

from collections import Counter
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from tests.simulation.record import ACCOUNTS, BUY, SELL, Deal, contract_of
from tests.simulation.world import decimal

FROM_A_FILE = "FILE-"


class Row(NamedTuple):
    name: str
    at: datetime
    instrument: str
    lots: int
    price: Fraction
    buyer: str
    seller: str
    kind: str

    def __str__(self):
        terms = f"{self.at:%Y-%m-%d %H:%M},{self.instrument},{self.lots},{decimal(self.price)}"
        sides = f"{self.buyer},{self.seller}".replace("/", ",")
        return f"{self.name},{terms},{sides},{self.kind}"

    def deal(self):
        holders = Counter({(self.buyer, BUY): self.lots, (self.seller, SELL): self.lots})
        price = None if self.kind == "moc" else self.price
        return Deal(self.name, self.at.date(), self.instrument, self.kind, price, holders)


def any_row(world, instrument):
    """Each has a minute of its own, so that the last trade is the same in any order of loading."""
    random = world.random
    world.wait(1)
    return Row(
        f"{FROM_A_FILE}{next(world.file_numbers)}",
        world.now,
        instrument,
        random.randint(2, 30),
        world.fair[instrument] + random.randint(-15, 15) * contract_of(instrument).tick,
        *random.sample(ACCOUNTS, 2),
        random.choice(["regular", "regular", "regular", "block"]),
    )


def load_true_trade(world, **terms):
    row = any_row(world, world.random.choice(world.outrights))._replace(**terms)
    world.load("trades", str(row))
    world.record.deals.append(deal := row.deal())
    return deal
