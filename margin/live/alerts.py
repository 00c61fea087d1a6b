"""Raising, acknowledging and clearing alerts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import Q

from approvals.notifications import notify
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.models import AuditEntry
from core.permissions import Permission, admits
from core.refusals import Forbidden
from margin.live.figures import Figures
from margin.live.models import FULL, LEVELS, Alert, AlertKind
from margin.live.rate_updates import missed_updates
from margin.live.usage import Usage
from members.models import Member, User

ACTOR = "risk worker"
# A warning stays until utilisation is this many points below it, so that a member who hovers at
# a level is told once. The alert at 100% clears as soon as the member is under.
CLEARS_BELOW_POINTS = 2
MAY_ACKNOWLEDGE = (Permission.MANAGE_RISK, Permission.SQUARE_OFF)


def review_alerts(figures: Figures) -> set[tuple[int, str]]:
    """Bring the open alerts into line with the whole house's figures.

    Returns the keys of the usages that have just reached a level.
    """
    usages = {usage.key: usage for usage in (*figures.usages, *figures.totals)}
    missed = missed_updates(figures.rates, day=figures.day, now=figures.as_of)
    reached = {
        (key, level)
        for key, usage in usages.items()
        if usage.reaches(LEVELS[0])
        for level in LEVELS
        if usage.reaches(level)
    }
    over = []
    columns = "pk", "member", "category", "level", "currency", "due_at"
    for pk, member, category, level, currency, due_at in Alert.objects.open().values_list(*columns):
        if level is None:
            still_holds = (currency, due_at) in missed
            missed.discard((currency, due_at))
        else:
            usage, floor = usages.get((member, category)), level - CLEARS_BELOW_POINTS
            still_holds = usage is not None and usage.reaches(FULL if level == FULL else floor)
            reached.discard(((member, category), level))
        if not still_holds:
            over.append(pk)
    if not (over or reached or missed):
        return set()
    members = Member.objects.in_bulk({member_id for (member_id, _), _ in reached})
    raised = [_of_level(members[key[0]], usages[key], level) for key, level in sorted(reached)]
    raised += [_of_rate(*each) for each in sorted(missed)]
    _store(raised, over, Stamp(ACTOR, figures.as_of))
    return {key for key, _ in reached}


def worst_open_alerts(user: User) -> list[Alert]:
    """Each subject's highest. Those that nobody has acknowledged come first, and then by level."""
    alerts = Alert.objects.visible_to(user).open().select_related("member").order_by("level", "id")
    worst = {(each.member_id, each.category, each.currency): each for each in alerts}
    return sorted(worst.values(), key=lambda a: (bool(a.acknowledged_at), -(a.level or 0), -a.pk))


def may_acknowledge(user: User, alert: Alert) -> bool:
    """For an alert that the user can see. Only the clearing house can supply a rate."""
    return admits(MAY_ACKNOWLEDGE if alert.member_id else Permission.MANAGE_RISK, user)


def acknowledge(*, alert: Alert, user: User, now: datetime) -> None:
    """It covers the lower levels that are open too. The alert stays until its cause is over."""
    if not (Alert.objects.visible_to(user).contains(alert) and may_acknowledge(user, alert)):
        raise Forbidden
    covered = Q(pk=alert.pk)
    if alert.level and not alert.cleared_at:
        same = {"member": alert.member_id, "category": alert.category}
        covered |= Q(**same, level__lt=alert.level, cleared_at=None)
    with transaction.atomic():
        unseen = Alert.objects.filter(covered, acknowledged_at=None)
        if unseen.update(acknowledged_at=now, acknowledged_by=user.code):
            audit_log.record(user.stamp(now), "alert acknowledged", alert)
    alert.refresh_from_db()


def _of_level(member: Member, usage: Usage, level: int) -> Alert:
    amounts = f"{usage.requirement:,f} USD of {usage.capacity:,f}"
    if not usage.category:
        text = f"{member} reached {level}% of its margin limit, using {amounts}."
        text += " It can only reduce positions." if level == FULL else ""
    elif usage.capacity:
        text = f"{member} reached {level}% of its {usage.category} collateral, using {amounts}."
    else:
        text = f"{member} needs {usage.requirement:,f} USD and has no {usage.category} collateral."
    kind = AlertKind.COLLATERAL if usage.category else AlertKind.LIMIT
    return Alert(kind=kind, member=member, category=usage.category, level=level, text=text)


def _of_rate(currency: str, due_at: datetime | None) -> Alert:
    text = f"There is no {currency} spot rate, so USD figures leave out {currency} products."
    if due_at:
        when = f"{due_at.astimezone(DUBAI):%H:%M on %Y-%m-%d}"
        text = f"The {currency} spot rate due at {when} has not come. Figures use an older one."
    return Alert(kind=AlertKind.RATE, currency=currency, due_at=due_at, text=text)


def _store(raised: Sequence[Alert], over: list[int], stamp: Stamp) -> None:
    for alert in raised:
        alert.raised_at = stamp.at
    with transaction.atomic():
        freed = list(Alert.objects.at_limit().filter(pk__in=over).select_related("member"))
        Alert.objects.filter(pk__in=over).update(cleared_at=stamp.at)
        Alert.objects.bulk_create(raised)
        held = [each for each in raised if each.kind == AlertKind.LIMIT and each.level == FULL]
        # An audit entry also makes the matching worker look at restrictions before its next order.
        AuditEntry.objects.bulk_create(
            audit_log.entry(stamp, action, alert.member)
            for action, alerts in (("reduce-only imposed", held), ("reduce-only lifted", freed))
            for alert in alerts
        )
        # Of several levels that are crossed at once, only the highest is worth a message.
        highest = {(each.member_id, each.category, each.currency): each for each in raised}
        news = [(alert, alert.text) for alert in highest.values()]
        news += [(alert, f"{alert.member} is no longer at its margin limit.") for alert in freed]
        _tell(news, stamp.at)


def _tell(news: list[tuple[Alert, str]], now: datetime) -> None:
    """The member, its clearing member and, of what is the house's own risk, its staff."""
    members = [alert.member for alert, _ in news if alert.member]
    concerned = {pk for member in members for pk in (member.pk, member.cleared_by_id) if pk}
    users: dict[int | None, list[User]] = defaultdict(list)
    for user in User.objects.filter(Q(member=None) | Q(member__in=concerned)).select_related(
        "member"
    ):
        if user.can(Permission.VIEW_RISK):
            users[user.member_id].append(user)
    risk_staff = [user for user in users[None] if user.can(Permission.MANAGE_RISK)]
    for alert, text in news:
        if alert.member is None:
            told = risk_staff + [user for user in users[None] if user.can(Permission.ENTER_PRICES)]
        elif clearer := alert.member.cleared_by_id:
            told = users[alert.member.pk] + users[clearer] + risk_staff * (alert.level == FULL)
        else:
            told = users[alert.member.pk] + risk_staff
        notify(told, text, path=alert.path, now=now)
