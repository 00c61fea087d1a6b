"""Carrying out a bust: in trades on the trade's own day, and in cash on a later one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q
from django.urls import reverse

from accounts.models import Account
from clearing import busting
from clearing.models import BustedTrade, Trade
from contracts.days import current_day, scheduled_hours
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.locks import changing_book
from matching.desk.messages import broadcast
from matching.market_time import market_time
from members.models import Member, User
from settlement.busts import trail
from settlement.busts.models import Bust, Line, Status
from settlement.corrections import averages
from settlement.corrections.adjustments import Cause, Difference, book_differences, bust_key
from settlement.corrections.late_trades import holders_of, repeat_late_moves
from settlement.corrections.models import Adjustment
from settlement.corrections.prices import ticks_paid


def go_ahead(
    bust: Bust, lines: Sequence[Line], why: str, *, user: User | None, now: datetime
) -> None:
    """Carry out lines that have their new price, unless they must wait for the next day."""
    if bust.is_late and not _is_after(bust.day, now):
        text = f"{why}. The request came in the last hour, so it waits for the next business day."
        trail.move_on(bust, lines, Status.SCHEDULED, text, user=user, now=now)
        return
    prices: dict[Trade, int | None] = {}
    for line in lines:
        prices[line.trade] = line.new_ticks
        if line.other_leg:
            prices[line.other_leg] = line.other_leg_ticks
    carry_out(prices, reference=str(bust), stamp=trail.stamp_of(user, now))
    trail.move_on(bust, lines, Status.CARRIED_OUT, f"{why}, and carried out.", user=user, now=now)


def leave_standing(
    bust: Bust,
    lines: Sequence[Line],
    status: Status,
    text: str,
    *,
    user: User | None,
    now: datetime,
) -> None:
    """End these lines with no bust. Their trades return to the day's prices."""
    for line in lines:
        for trade in filter(None, (line.trade, line.other_leg)):
            busting.leave_standing(trade, now=now)
    trail.move_on(bust, lines, status, text, user=user, now=now)


def follow_the_clock(*, now: datetime) -> None:
    """End the waits that are over, and carry out what was left for the next business day."""
    due = Q(status=Status.AWAITING_CONSENT, answer_by__lt=now)
    scheduled = Line.objects.filter(status=Status.SCHEDULED).values_list("bust__day", flat=True)
    due |= Q(
        status=Status.SCHEDULED, bust__day__in=[d for d in set(scheduled) if _is_after(d, now)]
    )
    # Looking takes no lock, so that a job with nothing to do never holds up the market.
    for bust in Bust.objects.filter(pk__in=Line.objects.filter(due).values("bust")).order_by("id"):
        with changing_book():
            lines = list(Line.objects.filter(due, bust=bust).with_trades())
            unanswered = [line for line in lines if line.status == Status.AWAITING_CONSENT]
            waiting = [line for line in lines if line.status == Status.SCHEDULED]
            text = "no answer came in 30 minutes, so the price stands."
            leave_standing(bust, unanswered, Status.UNANSWERED, text, user=None, now=now)
            go_ahead(bust, waiting, "held over from the last hour", user=None, now=now)


def carry_out(
    prices: Mapping[Trade, int | None], *, reference: str, stamp: Stamp, grounds: str = ""
) -> None:
    """Give each trade its new price or, with None, cancel it. The book's lock is held."""
    by_instrument: dict[tuple[int, date], list[BustedTrade]] = defaultdict(list)
    for trade, ticks in prices.items():
        busted = _bust(trade, ticks, reference, stamp)
        by_instrument[trade.instrument_id, trade.day].append(busted)
        path = reverse("trade", args=[trade.reference])
        text = f"{_notice(busted)} {grounds}".strip()
        trail.tell(members_concerned(trade), text, path=path, now=stamp.at)
    averages.tell_of_busts(prices, stamp.at)
    for busts in by_instrument.values():
        # The sender's ID would name a party, when it is the one that agreed.
        broadcast(text=_announcement(busts), stamp=Stamp(busting.EXCHANGE, stamp.at))


def members_concerned(trade: Trade) -> list[Member]:
    """Those that executed the trade or hold it."""
    ids = {trade.buy_account_id, trade.sell_account_id, *(a for a, _ in holders_of(trade))}
    return list(Member.objects.filter(pk__in=Account.objects.filter(pk__in=ids).values("member")))


def _is_after(day: date, now: datetime) -> bool:
    """Whether a later business day has opened."""
    today = current_day()
    return today is not None and today > day and market_time(now) >= scheduled_hours(today)[0]


def _bust(trade: Trade, ticks: int | None, reference: str, stamp: Stamp) -> BustedTrade:
    today, at, now = current_day(), market_time(stamp.at), stamp.at
    assert today is not None
    busted = BustedTrade(at=at, day=max(today, trade.day), trade=trade, price_ticks=ticks)
    busting.mark_as_error(trade, now=now)
    if ticks is not None and busting.is_settled(trade):
        _pay_difference(trade, ticks, reference, Stamp(busting.EXCHANGE, now))
    else:
        paid = ticks_paid(trade)
        busted.reversal = busting.reverse(trade, price_ticks=paid, day=busted.day, at=at, now=now)
        repeat_late_moves(trade, busted.reversal, now)
        if ticks is not None:
            busted.new_trade = busting.rebook(trade, price_ticks=ticks, at=at, now=now)
    busted.save()
    averages.follow_bust(busted, Stamp(busting.EXCHANGE, now))
    booked = {"reversal": busted.reversal, "new_trade": busted.new_trade}
    after = {"price": busted.price, "under": reference}
    after |= {name: each.reference for name, each in booked.items() if each}
    action = f"trade {busted.outcome}"
    audit_log.record(stamp, action, trade, before={"price": trade.price}, after=after)
    return busted


def _pay_difference(trade: Trade, ticks: int, reference: str, stamp: Stamp) -> None:
    owed: Counter[int] = Counter()
    for (account_id, side), lots in holders_of(trade).items():
        owed[account_id] += side * lots * (trade.price_ticks - ticks)
    text = f"Trade {trade} busted from {trade.price} to {trade.instrument.product.price(ticks)}"
    book_differences(
        kind=Adjustment.Kind.BUST_DIFFERENCE,
        cause=Cause(bust_key(trade.pk), reference, text, reverse("trade", args=[str(trade)])),
        differences=[Difference(a, trade.instrument_id, trade.day, n) for a, n in owed.items()],
        stamp=stamp,
    )


def _notice(busted: BustedTrade) -> str:
    trade = busted.trade
    what = f"trade {trade} in {trade.instrument} at {trade.price}"
    if busted.price is None:
        return f"The exchange has cancelled {what}. Trade {busted.reversal} reverses it."
    how = "The next nightly run moves the difference in cash."
    if busted.new_trade:
        how = f"Trade {busted.new_trade} replaces it."
    return f"The exchange has busted {what} to {busted.price}. {how}"


def _announcement(busts: Sequence[BustedTrade]) -> str:
    trades = [busted.trade for busted in busts]
    times = {f"{trade.executed_at.astimezone(DUBAI):%H:%M:%S}" for trade in trades}
    new_prices = {busted.price for busted in busts if busted.price is not None}
    return (
        f"Trade bust in {trades[0].instrument}: {sum(trade.lots for trade in trades):,} lot(s) "
        f"traded at {_span({trade.price for trade in trades})} on {trades[0].day}, {_span(times)}, "
        + (f"are repriced at {_span(new_prices)}." if new_prices else "are cancelled.")
    )


def _span(values: Collection[Decimal] | Collection[str]) -> str:
    return " to ".join(dict.fromkeys((str(min(values)), str(max(values)))))
