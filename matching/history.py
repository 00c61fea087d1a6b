"""The books as they once stood, rebuilt from the nearest snapshot and the command log."""

from collections.abc import Iterable

from clearing.models import Trade
from matching.engine import Depth
from matching.models import LoggedCommand, OrderEvent, Snapshot
from matching.worker.journal import Journal


def market_before(trade: Trade, instrument_ids: Iterable[int] = ()) -> dict[int, Depth]:
    """The depth of the trade's instrument, and of any others named, by instrument id.

    It is from just before the order that made the trade came in or, for a trade that was loaded
    from a file, from the trade's time. An instrument that was not listed then has empty sides.
    """
    engine = Journal.restore(through=_command_before(trade)).engine
    listed = set(engine.instruments())
    return {
        each: engine.depth(str(each)) if str(each) in listed else Depth([], [])
        for each in (trade.instrument_id, *instrument_ids)
    }


def _command_before(trade: Trade) -> int:
    if fill := OrderEvent.objects.filter(trade=trade).first():
        return fill.command_id - 1
    snapshots = Snapshot.objects.filter(at__lte=trade.executed_at).values_list("pk", flat=True)
    later = LoggedCommand.objects.filter(pk__gt=snapshots.last() or 0, at__gt=trade.executed_at)
    if first_later := later.first():
        return first_later.pk - 1
    return LoggedCommand.objects.values_list("pk", flat=True).last() or 0
