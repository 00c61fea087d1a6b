"""Whether a transfer has become more than the other member agreed to take."""

from collections.abc import Iterator, Sequence

from clearing.models import Move

# By source account and instrument, the lots bought or held long, and those sold or held short.
Size = dict[str, dict[str, list[int]]]


def size_of(moves: Sequence[Move]) -> Size:
    size: Size = {}
    for move in moves:
        sides = size.setdefault(move.source.code, {}).setdefault(move.instrument.name, [0, 0])
        sides[move.lots < 0] += abs(move.lots)
    return size


def growth(agreed: Size, now: Size) -> Iterator[str]:
    """Closing lots that were agreed is no growth. A round trip is: its loss would move too."""
    for account, instruments in sorted(now.items()):
        for instrument, (long, short) in sorted(instruments.items()):
            was_long, was_short = agreed.get(account, {}).get(instrument, (0, 0))
            was, net = was_long - was_short, long - short
            is_beyond = not min(was, 0) <= net <= max(was, 0)
            if is_beyond or max(long, short) > max(was_long, was_short):
                yield (
                    f"{instrument} in {account} has grown from {_lots(was_long, was_short)} "
                    f"to {_lots(long, short)}"
                )


def _lots(long: int, short: int) -> str:
    sides = [f"{lots:,} {side}" for lots, side in ((long, "long"), (short, "short")) if lots]
    return " and ".join(sides) or "nothing"
