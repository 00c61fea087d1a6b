"""Files of trades that are wrong, invented or late."""

from tests.simulation import moves
from tests.simulation.files import any_row
from tests.simulation.record import ACCOUNTS, BUY, SELL, Touch, contract_of
from tests.simulation.repairs import cancel_trade

INVENTED, LATE = "invented trades", "late trades"
WRONG_PRICE, WRONG_UNIT, WRONG_LOTS, WRONG_ACCOUNT = WRONG = (
    "trades at a wrong price",
    "trades in a wrong unit",
    "trades with wrong lots",
    "trades for a wrong account",
)
CANCELLED = "cancellation of an invented trade"
STEPS = [
    f"{step} {when}"
    for step in ("trades unloaded", "right trades loaded")
    for when in ("on the open day", "after settling")
]
EVENTS = [INVENTED, LATE, *WRONG, CANCELLED, *STEPS]


def any_slip(world):
    what = world.pick([INVENTED, LATE, *WRONG])
    if all(world.happened[each] for each in WRONG) and world.is_time_for(0, CANCELLED, hurried=0.5):
        what = INVENTED
    world.happened[what] += 1
    # The nearer its expiry, the likelier, so that some are noticed only after it.
    by_expiry = sorted(world.outrights, key=lambda name: name.partition("-")[2])
    names = [world.random.choice(by_expiry[:3] + by_expiry) for _ in range(2)]
    rows = [any_row(world, world.random.choice(names)) for _ in range(world.random.randint(2, 5))]
    touch = Touch(lots={row.instrument for row in rows}, is_impossible=what == WRONG_UNIT)
    if what == INVENTED:
        return _invented(world, rows, touch)
    return _late(world, rows, touch) if what == LATE else _wrong(world, rows, touch, what)


def _invented(world, rows, touch):
    """Members give up one of them, and the exchange may cancel one before the file goes."""
    path, phantoms = world.load("trades", *map(str, rows)), [row.deal() for row in rows]
    if world.random.random() < 0.5:
        moves.give_up(world, phantoms[0])
    yield touch
    phantom = world.random.choice(phantoms)
    if phantom.instrument not in world.record.expired_on and world.is_time_for(0.5, CANCELLED):
        cancel_trade(world, phantom)
        world.happened[CANCELLED] += 1
        yield touch
    _unload(world, path, phantom.day)


def _late(world, rows, touch):
    deals = _record(world, rows)
    world.unknown.update(deals)
    yield touch
    _load_right(world, rows, deals)


def _wrong(world, rows, touch, what):
    """Some rows are right. Members can give those up, and the ones that are wrong only in price."""
    deals, count = _record(world, rows), world.random.randint(1, len(rows))
    wrong = [_mistyped(world, row, what) for row in rows[:count]] + rows[count:]
    path = world.load("trades", *map(str, wrong))
    if what in (WRONG_LOTS, WRONG_ACCOUNT):
        world.unknown.update(deals[:count])
    if deals[-1] not in world.unknown and world.random.random() < 0.5:
        moves.give_up(world, deals[-1])
    yield touch
    _unload(world, path, deals[0].day)
    world.unknown.update(deals)
    yield touch
    _load_right(world, rows, deals)


def _mistyped(world, row, what):
    random = world.random
    if what == WRONG_LOTS:
        return row._replace(lots=random.choice([row.lots * 10, row.lots - 1]))
    if what == WRONG_ACCOUNT:
        other = random.choice([each for each in ACCOUNTS if each not in (row.buyer, row.seller)])
        return row._replace(**{random.choice(["buyer", "seller"]): other})
    change = random.choice([-1, 1]) * random.randint(1, 40) * contract_of(row.instrument).tick
    return row._replace(price=row.price * 10 if what == WRONG_UNIT else row.price + change)


def _record(world, rows):
    deals = [row.deal() for row in rows]
    world.record.deals += deals
    world.unrepaired.update(deals)
    return deals


def _unload(world, path, day):
    world.unload("trades", path)
    world.happened[f"trades unloaded {_when(world, day)}"] += 1


def _load_right(world, rows, deals):
    day = deals[0].day
    world.load_late("trades", *map(str, rows), day=day)
    world.unrepaired.difference_update(deals)
    world.unknown.difference_update(deals)
    world.happened[f"right trades loaded {_when(world, day)}"] += 1
    if day == world.record.day:
        for row, deal in zip(rows, deals, strict=True):
            _give_up_again(world, row, deal)


def _give_up_again(world, row, deal):
    """On the open day, a trade that is loaded goes to its own accounts, and members move it."""
    for executor, side in ((row.buyer, BUY), (row.seller, SELL)):
        holders = sorted((+deal.holders).items())
        if shares := [(to, n) for (to, its), n in holders if its == side and to != executor]:
            moves.give(world, deal, executor, side, shares)


def _when(world, day):
    return "on the open day" if day == world.record.day else "after settling"
