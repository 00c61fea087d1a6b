"""Taking out a file's trades, and all that hung on them."""

from datetime import date

from django.db.models import Count, Q, QuerySet, Sum
from django.urls import reverse

from accounts.models import Account
from approvals.models import PENDING, Request
from approvals.services import overtake
from clearing.averages.services import follow_unload
from clearing.flat import lots_still_held
from clearing.models import Move, Trade
from clearing.request_kinds import GiveUp
from clearing.trade_checks import review_trades
from clearing.unloading import unload_trades
from contracts.days import settled_through
from contracts.models import Instrument
from core import audit_log
from core.audit_log import Stamp
from core.models import Unload
from core.runs import count_in
from members.models import Member
from novate.unloading.business_days import take_back_days
from novate.unloading.kinds import first_few
from novate.unloading.settled import post_unloaded
from settlement.busts import trail
from settlement.busts.models import OPEN, Line, Status
from settlement.busts.request_kinds import CancelTrades

Traded = dict[tuple[date, int], tuple[int, int]]


def undo_trades(unload: Unload) -> list[str]:
    stamp = Stamp(unload.actor, unload.at)
    trades = unload_trades(unload)
    sums = trades.values_list("day", "instrument").annotate(Count("pk"), Sum("lots")).order_by()
    traded = {(day, instrument_id): (count, lots) for day, instrument_id, count, lots in sums}
    moves = Move.objects.filter(day__in={day for day, _ in traded}, trade__in=trades)
    notes = first_few(_described(traded))
    if of_busts := sum(count for count, _ in traded.values()) - count_in(unload.undone):
        notes.append(f"{of_busts:,} of these were booked by busts of the file's trades.")
    if moved := moves.count():
        notes.append(f"{moved:,} give-up(s) or transfer(s) of these trades go with them.")
    if unsettled := moves.filter(day__gt=settled_through() or date.min).count():
        notes.append(
            f"Warning: loading the trades again before their day settles does not bring back "
            f"{unsettled:,} give-up(s) or transfer(s). The members have to make them again."
        )
    notes += _end_requests(trades, stamp) + _end_busts(trades, stamp)
    notes += first_few(follow_unload(trades, stamp))
    notes += _reopen_accounts(trades, moves, stamp)
    for day in sorted({day for day, _ in traded if day > (settled_through() or date.min)}):
        review_trades(day)  # They may have vouched for others, or cast doubt on them.
    notes += post_unloaded(unload, unloaded_trades=trades)
    _tell_members(trades, moves, unload, days={day for day, _ in traded})
    return notes + take_back_days(set(traded), stamp)


def _described(traded: Traded) -> list[str]:
    names = dict(Instrument.objects.values_list("pk", "name"))
    return sorted(
        f"{day}, {names[instrument_id]}: {count:,} trade(s) of {lots:,} lot(s) go."
        for (day, instrument_id), (count, lots) in traded.items()
    )


def _end_requests(trades: QuerySet[Trade], stamp: Stamp) -> list[str]:
    """They name trades by ID, and so would fall on whatever is loaded under it next."""
    notes = []
    pending = Request.objects.filter(status__in=PENDING, kind__in=(GiveUp.code, CancelTrades.code))
    for request in pending.order_by("id"):
        details = request.details
        names = details.get("trade_ids") or [line["trade_id"] for line in details["lines"]]
        if trade := trades.filter(reference__in=names).first():
            overtake(request=request, why=f"Trade {trade} was unloaded.", now=stamp.at)
            notes.append(f"Request {request} lapses, as it names trade {trade}.")
    return first_few(notes)


def _end_busts(trades: QuerySet[Trade], stamp: Stamp) -> list[str]:
    notes = []
    for line in Line.objects.filter(status__in=OPEN).with_trades().order_by("id"):
        if trades.filter(pk__in=(line.trade_id, line.other_leg_id or line.trade_id)).exists():
            text = "the trade was unloaded, so there is nothing to bust."
            trail.move_on(line.bust, [line], Status.REJECTED, text, user=None, now=stamp.at)
            notes.append(f"Bust {line.bust} ends for trade {line.trade}.")
    return first_few(notes)


def _holding(trades: QuerySet[Trade], moves: QuerySet[Move]) -> Q:
    """The accounts that executed or took up any of them."""
    pairs = trades.values("buy_account").union(trades.values("sell_account"))
    return Q(pk__in=pairs) | Q(pk__in=moves.values("destination"))


def _reopen_accounts(trades: QuerySet[Trade], moves: QuerySet[Move], stamp: Stamp) -> list[str]:
    """One that was flat only through these trades could not have been closed."""
    notes = []
    closed = Account.objects.exclude(closed_at=None).select_related("member")
    for account in closed.filter(_holding(trades, moves)):
        if any(lots_still_held(account)):
            audit_log.update(stamp, account, closed_at=None)
            notes.append(f"Account {account} is reopened, as it is no longer flat.")
    return first_few(notes)


def _tell_members(
    trades: QuerySet[Trade], moves: QuerySet[Move], unload: Unload, *, days: set[date]
) -> None:
    accounts = Account.objects.filter(_holding(trades, moves))
    members = Member.objects.filter(pk__in=accounts.values("member"))
    when = " to ".join(dict.fromkeys((str(min(days)), str(max(days)))))
    text = f"The clearing house has undone trades of {when} that it had loaded by mistake."
    if max(days) > (settled_through() or date.min):
        text += " If they are loaded again before the run, make any give-ups of them again."
    trail.tell(members, text, path=f"{reverse('trades')}?day={max(days)}", now=unload.at)
