"""Which rows of an allocation file have been carried out or lodged already."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from approvals.models import PENDING, Request, Status
from clearing.models import Move, Movement, Trade
from clearing.moves.lines import Side, TradeLine
from clearing.unloaded import UNLOADED, Among
from contracts.days import current_day
from members.models import Member

_MAY_BE_LEFT_OUT = ("quantity", "from_account", "side", "instrument")


def repeated_lines(member: Member, lines: Sequence[TradeLine]) -> set[int]:
    """Their indexes."""
    return set(earlier_give_ups(member, lines))


def earlier_give_ups(member: Member, lines: Sequence[TradeLine]) -> dict[int, TradeLine]:
    """By index. An earlier give-up answers for one row, so a row given twice moves twice."""
    earlier: dict[tuple[str, str, str], list[TradeLine]] = defaultdict(list)
    for each in (*_moved_at_once(member, {line.trade_id for line in lines}), *_lodged(member)):
        earlier[each.trade_id, each.to_member, each.to_account].append(each)
    repeated = {}
    # A row that leaves its quantity out fits anything, so it chooses last.
    for index, line in sorted(enumerate(lines), key=lambda pair: pair[1].quantity is None):
        like_it = earlier[line.trade_id, line.to_member or member.code, line.to_account]
        if same := next((each for each in like_it if _fits(line, each)), None):
            like_it.remove(same)
            repeated[index] = same
    return repeated


def _fits(line: TradeLine, earlier: TradeLine) -> bool:
    return all(getattr(line, n) in ("", None, getattr(earlier, n)) for n in _MAY_BE_LEFT_OUT)


def _moved_at_once(member: Member, trade_ids: set[str]) -> list[TradeLine]:
    """Less those that were moved back, so that a file can be undone and sent again."""
    moves = Move.objects.filter(
        day=current_day() or date.min,
        cause=Movement.Cause.GIVE_UP,
        request=None,
        source__member=member,
        trade__in=Trade.objects.standing().filter(reference__in=trade_ids),
    ).select_related("trade", "source", "destination", "instrument")
    standing: dict[tuple[int | None, int, int, int], list[Move]] = defaultdict(list)
    for move in moves.order_by("id"):
        if undone := standing[move.trade_id, move.lots, move.destination_id, move.source_id]:
            undone.pop()
        else:
            standing[move.trade_id, move.lots, move.source_id, move.destination_id].append(move)
    return [
        TradeLine(
            trade_id=str(move.trade),
            side=Side.BUY if move.lots > 0 else Side.SELL,
            quantity=abs(move.lots),
            instrument=move.instrument.name,
            from_account=move.source.code,
            to_member=member.code,
            to_account=move.destination.code,
        )
        for its_moves in standing.values()
        for move in its_moves
    ]


def _lodged(member: Member) -> Iterator[TradeLine]:
    """As they were asked for, whichever accounts the other member then chose."""
    requests = Request.objects.filter(
        kind="give_up", member=member, day=current_day(), status__in=(*PENDING, Status.APPROVED)
    )
    undone = Move.objects.filter(Among(UNLOADED, "trade"), request__in=requests)
    gone = set(undone.values_list("request", "trade__reference"))
    for pk, details in requests.values_list("pk", "details"):
        lines = [TradeLine(**line) for line in details["lines"]]
        asked = details.get("asked_accounts") or [line.to_account for line in lines]
        for line, code in zip(lines, asked, strict=True):
            if (pk, line.trade_id) not in gone:
                yield replace(line, to_account=code)
