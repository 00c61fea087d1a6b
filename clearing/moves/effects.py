"""What moves would do to the accounts that a user can see."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from accounts.models import Account
from clearing.averages.holders import at_average
from clearing.models import Move
from clearing.moves.holdings import net_lots
from clearing.moves.planning import ELSEWHERE
from contracts.models import Instrument
from core.exports import Sheet
from core.permissions import Permission
from members.models import User

COLUMNS = ("member", "account", "instrument", "price", "lots_before", "change", "lots_after")


@dataclass(frozen=True)
class Change:
    account: Account
    instrument: Instrument
    prices: str
    before: int
    after: int


def changes(moves: Sequence[Move]) -> Iterator[Change]:
    """For each account and instrument, before the moves are stored."""
    lots: Counter[tuple[int, int]] = Counter()
    ticks: dict[tuple[int, int], set[int]] = {}
    touched = {}
    for move in moves:
        ends = [(move.source, -move.lots)]
        if move.destination_id != ELSEWHERE:
            ends.append((move.destination, move.lots))
        for account, change in ends:
            key = account.pk, move.instrument_id
            lots[key] += change
            touched[key] = account, move.instrument
            ticks.setdefault(key, set()).add(move.price_ticks)
    before = net_lots({account for account, _ in touched}, moves[0].day) if moves else Counter()
    for key, (account, instrument) in touched.items():
        ends_of_range = sorted({min(ticks[key]), max(ticks[key])})
        prices = " to ".join(f"{instrument.product.price(each):f}" for each in ends_of_range)
        yield Change(account, instrument, prices, before[key], before[key] + lots[key])


def offer_of(moves: Sequence[Move]) -> Sheet:
    """What the receiver would take on, whichever accounts it names."""
    lots: Counter[tuple[str, Decimal]] = Counter()
    for move in at_average(moves):
        lots[move.instrument.name, move.price] += move.lots
    rows = [(*key, total) for key, total in sorted(lots.items())]
    return Sheet("offer", ("instrument", "price", "lots_offered"), rows)


def effect_of(moves: Sequence[Move], viewer: User) -> Sheet:
    found = list(changes(at_average(moves)))
    visible = Account.objects.visible_to(viewer, Permission.VIEW_MOVES)
    seen = set(visible.filter(pk__in={c.account.pk for c in found}).values_list("pk", flat=True))
    rows = [
        (
            *(c.account.member.code, c.account.code, c.instrument.name, c.prices),
            *(c.before, c.after - c.before, c.after),
        )
        for c in found
        if c.account.pk in seen
    ]
    return Sheet("effect", COLUMNS, rows)
