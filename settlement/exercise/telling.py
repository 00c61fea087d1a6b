"""Reminding the holders of options before they expire, and telling both sides afterwards."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from django.db import connection, transaction
from django.db.models import Q, Sum

from accounts.models import Account
from approvals.notifications import notify, users_with
from contracts.days import close_of, current_day, settled_through
from contracts.models import Instrument
from core.permissions import Permission
from matching.market_time import market_time
from members.models import Member, User
from members.roles import GRANTED_ROLES
from settlement.exercise.expiry import HELD
from settlement.exercise.models import Exercise, Reminder
from settlement.exercise.reading import expiry_lines
from settlement.exercise.window import deadline_on, ending_on, in_words

_HELD_BY_MEMBERS = f"""
    SELECT member_id, sum(greatest(lots, 0))::bigint, sum(greatest(-lots, 0))::bigint
    FROM {HELD} JOIN accounts_account a ON a.id = account_id GROUP BY 1
"""


def those_who_see_all_of(member: Member) -> list[User]:
    """Not a trader with a few accounts, as a notice sums up all of its member's."""
    return [
        user
        for user in users_with(Permission.VIEW_POSITIONS, member)
        if not user.roles_with(Permission.VIEW_POSITIONS) <= set(GRANTED_ROLES)
    ]


def remind_of_next_day(*, day: date, value_date: date, now: datetime) -> None:
    """For the nightly run, if options expire on the day that it opens."""
    _remind(value_date, day, now)


@transaction.atomic
def remind_if_due(*, now: datetime) -> None:
    """Once for each deadline that the open day is given, and once more when it closes."""
    if day := current_day():
        _remind(day, settled_through(), now)


def announce_exercises(*, day: date, value_date: date, now: datetime) -> None:
    """For the nightly run. Each member is told of its own lots alone."""
    for line in expiry_lines(day):
        # By ids, as the planner knows nothing of rows just written, and would loop over them.
        series = Instrument.objects.filter(underlying__name=line.future)
        rows = Exercise.objects.filter(
            day=day, instrument__in=list(series.values_list("pk", flat=True))
        )
        sums = rows.values_list("account__member").annotate(
            exercised=Sum("lots", filter=Q(lots__gt=0), default=0),
            forgone=Sum("declined"),
            assigned=-Sum("lots", filter=Q(lots__lt=0), default=0),
        )
        for member, lots in _with_clearers(sums, ("exercised", "declined", "assigned")).items():
            text = (
                f"Options on {line.future} expired at {line.final_price:,f}. "
                f"Of your lots in the money: {_counted(lots) or 'none was assigned'}."
            )
            path = f"/exercises/?since={day}&until={day}"
            notify(those_who_see_all_of(member), text, path=path, now=now)


def announce_changes(
    *, future: Instrument, changes: Sequence[tuple[int, int, int]], repair: str, now: datetime
) -> None:
    """Each change is an account's id, and its lots in one series before and after the repair."""
    accounts = Account.objects.filter(pk__in={pk for pk, _, _ in changes})
    member_of = dict(accounts.values_list("pk", "member"))
    names = ("more exercised", "fewer exercised", "more assigned", "fewer assigned")
    sums: dict[int, Counter[str]] = defaultdict(Counter)
    for account, old, new in changes:
        for side, word in ((1, "exercised"), (-1, "assigned")):
            more = max(side * new, 0) - max(side * old, 0)
            sums[member_of[account]][f"{'more' if more > 0 else 'fewer'} {word}"] += abs(more)
    rows = [(pk, *(lots[name] for name in names)) for pk, lots in sums.items()]
    for member, lots in _with_clearers(rows, names).items():
        text = f"{repair} changes the expiry of options on {future}. Your lots: {_counted(lots)}."
        notify(those_who_see_all_of(member), text, path="/exercises/", now=now)


def _remind(day: date, settled: date | None, now: datetime) -> None:
    by_future: dict[Instrument, list[int]] = defaultdict(list)
    for series in ending_on(day, settled):
        assert series.underlying
        by_future[series.underlying].append(series.pk)
    if not by_future or (moment := market_time(now)) >= (deadline := deadline_on(day)):
        return
    has_closed = moment >= close_of(day)
    for future, ids in by_future.items():
        _, is_new = Reminder.objects.get_or_create(
            future=future, deadline=deadline, has_closed=has_closed
        )
        if not is_new:
            continue
        with connection.cursor() as cursor:
            parameters = {"day": day, "previous_day": settled, "instruments": ids}
            cursor.execute(_HELD_BY_MEMBERS, parameters)
            held = _with_clearers(cursor.fetchall(), ("long", "short"))
        opening = "The market has closed, and options" if has_closed else "Options"
        for member, lots in held.items():
            text = (
                f"{opening} on {future} expire on {day}. Your lots: {_counted(lots)}. Those in the "
                f"money are exercised, unless their holder declines by {in_words(deadline)}."
            )
            notify(those_who_see_all_of(member), text, path="/exercises/open/", now=now)


def _with_clearers(rows: Iterable[tuple], names: tuple[str, ...]) -> dict[Member, Counter[str]]:
    """From rows of a trading member's id and its lots. A clearing member has the sum of its own."""
    lots = {pk: dict(zip(names, map(int, each), strict=True)) for pk, *each in rows}
    found: dict[Member, Counter[str]] = defaultdict(Counter)
    for member in Member.objects.filter(pk__in=lots).select_related("cleared_by"):
        for told in filter(None, (member, member.cleared_by)):
            found[told].update(lots[member.pk])
    return found


def _counted(lots: Counter[str]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in lots.items() if count)
