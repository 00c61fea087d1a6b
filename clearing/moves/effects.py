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
NO_CASH = "No cash"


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
    prices: dict[tuple[int, int], set[Decimal | None]] = {}
    touched = {}
    for move in moves:
        ends = [(move.source, -move.lots)]
        if move.destination_id != ELSEWHERE:
            ends.append((move.destination, move.lots))
        for account, change in ends:
            key = account.pk, move.instrument_id
            lots[key] += change
            touched[key] = account, move.instrument
            prices.setdefault(key, set()).add(move.shown_price)
    before = net_lots({account for account, _ in touched}, moves[0].day) if moves else Counter()
    for key, (account, instrument) in touched.items():
        yield Change(account, instrument, _span(prices[key]), before[key], before[key] + lots[key])


def _span(prices: set[Decimal | None]) -> str:
    if not (known := [each for each in prices if each is not None]):
        return NO_CASH
    span = " to ".join(f"{each:f}" for each in sorted({min(known), max(known)}))
    return f"{span}, and no cash for carried lots" if None in prices else span


def offer_of(moves: Sequence[Move]) -> Sheet:
    """What the receiver would take on, whichever accounts it names."""
    lots: Counter[tuple[str, Decimal, bool]] = Counter()
    for move in at_average(moves):
        lots[move.instrument.name, move.price, move.is_without_cash] += move.lots
    rows = [
        (name, NO_CASH if is_without_cash else price, total)
        for (name, price, is_without_cash), total in sorted(lots.items())
    ]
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
