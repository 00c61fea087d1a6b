"""What the nightly run asks to be paid, inside its own transaction."""

from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

from django.conf import settings
from django.db.models import Sum

from accounts.models import Posting
from contracts.calendars import Calendars
from core.audit_log import SCHEDULER, Stamp
from core.clock import dubai_moment
from margin.collateral.calls import NON_CASH_PART, USUAL_NOTICE, call_on, issue
from margin.collateral.handovers import margin_gained
from margin.collateral.holdings import read_covers
from margin.collateral.models import Due, DueKind
from margin.collateral.requirements import requirements_after
from margin.collateral.standing import Standing, standings_from
from members.models import Member

DUE_AT = time(10)  # Unless the settings give another time.


def open_dues(*, day: date, value_date: date, now: datetime) -> None:
    payment_day = Calendars.current().payment_day(value_date)
    # A run that ends late still gives time to pay.
    due_at, paid_out_at = (
        max(dubai_moment(payment_day, at), now + USUAL_NOTICE)
        for at in (settings.NOVATE_PAY_IN_TIME or DUE_AT, settings.NOVATE_PAY_OUT_TIME or DUE_AT)
    )
    stamp = Stamp(SCHEDULER, now)
    _open_obligations(day, due_at, paid_out_at, stamp)
    closed = dubai_moment(day, time.max)
    # What will have expired when the next day opens is called for tonight.
    standings = standings_from(
        Member.objects.filter(type=Member.Type.CLEARING),
        read_covers(now=closed, day=day, valid_on=value_date),
        requirements_after(day, value_date),
    )
    short = [standing for standing in standings if standing.uncalled]
    calls = [call_on(each, DueKind.NIGHT_CALL, day, due_at, stamp) for each in short]
    gained = margin_gained(day, value_date)
    for call in calls:
        if usd := gained.get((call.clearing_member_id, call.category)):
            _show_handover(call, usd, value_date)
    if any(holding.lapsed for each in short for holding in each.cover.holdings):
        tonight = read_covers(now=closed, day=day)
        for call, standing in zip(calls, short, strict=True):
            cover = tonight.get((call.clearing_member_id, call.category), standing.cover)
            _show_expiry(call, replace(standing, cover=cover), value_date)
    issue(calls, stamp)


def _show_expiry(call: Due, tonight: Standing, day: date) -> None:
    """Apart, so that the non-cash is still what the day's own holdings give."""
    place = [line["part"] for line in call.workings].index(NON_CASH_PART)
    line, counted = call.workings[place], tonight.after_pay_ins.non_cash_counted
    if lost := counted + Decimal(line["amount_usd"]):
        line["amount_usd"] = f"{-counted:.2f}"
        expiring = {"part": f"Of that, expired by {day}", "amount_usd": f"{lost:.2f}"}
        call.workings.insert(place + 1, expiring)


def _show_handover(call: Due, usd: Decimal, day: date) -> None:
    """Apart, so that the first line is still the margin that the day's reports show."""
    margin = call.workings[0]
    margin["amount_usd"] = f"{Decimal(margin['amount_usd']) - usd:.2f}"
    part = f"Margin {'taken on' if usd > 0 else 'given up'} from {day}"
    call.workings.insert(1, {"part": part, "amount_usd": f"{usd:.2f}"})


def _open_obligations(day: date, due_at: datetime, paid_out_at: datetime, stamp: Stamp) -> None:
    """An obligation is what the day's run posted to a member's cash account."""
    nets = (
        Posting.objects.filter(entry__day=day, account__clearing_member__isnull=False)
        .values_list("account__clearing_member", "account__category")
        .annotate(net=Sum("amount_usd"))
        .exclude(net=0)
        .order_by("account__clearing_member", "account__category")
    )
    Due.objects.bulk_create(
        Due(
            kind=DueKind.PAY_IN if net < 0 else DueKind.PAY_OUT,
            day=day,
            clearing_member_id=member_id,
            category=category,
            amount_usd=abs(net),
            issued_at=stamp.at,
            issued_by=stamp.actor,
            due_at=due_at if net < 0 else paid_out_at,
        )
        for member_id, category, net in nets
    )
