"""What is waiting for somebody."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import Grant
from approvals.controls import Control, states
from approvals.kinds import all_kinds
from approvals.models import PENDING, Request
from approvals.switching import shortages
from approvals.web.lists import RequestTable
from contracts.estimates import unlisted_years
from core.permissions import Permission
from matching.simulator.session import USER_SUFFIX
from members.directory import State, users_seen_by
from members.roles import GRANTED_ROLES, Role
from novate.web.panels.panel import ROWS_SHOWN, Panel, Visit
from settlement.audit.reading import standing_failure
from settlement.busts.web.lists import waiting_for

_WHY_HELD_UP = dict(State.choices) | {State.ACTIVE: "A trader who is granted no account"}


def failed_audit(visit: Visit) -> Panel | None:
    audit = standing_failure() if visit.user.can(Permission.VIEW_HOUSE) else None
    return Panel("failed_audit", audit=audit) if audit else None


def controls_wanting(visit: Visit) -> Panel | None:
    if not visit.user.can(Permission.VIEW_HOUSE):
        return None
    now = {each.control: each for each in states()}
    undecided = [control for control, state in now.items() if not state.is_decided]
    lacking = shortages() if now[Control.SECOND_PERSON].is_on else []
    if not (undecided or lacking):
        return None
    return Panel("controls", undecided=undecided, shortages=lacking)


def awaiting_the_user(visit: Visit) -> Panel | None:
    user, kinds = visit.user, all_kinds().values()
    if not any(user.can(k.asked_with if user.member_id else k.decided_with) for k in kinds):
        return None
    return _requests("awaiting", Request.objects.awaiting(user), "status")


def busts_waiting(visit: Visit) -> Panel | None:
    waiting = waiting_for(visit.user)
    return Panel("busts", **waiting) if waiting else None


def awaiting_others(visit: Visit) -> Panel | None:
    pending = Request.objects.visible_to(visit.user).filter(status__in=PENDING)
    panel = _requests("pending", pending.exclude(pk__in=Request.objects.awaiting(visit.user)))
    return panel if panel.values["count"] else None


def nightly_run(visit: Visit) -> Panel | None:
    return Panel("run") if visit.user.can(Permission.VIEW_HOUSE) and visit.open_day else None


def holidays_to_load(visit: Visit) -> Panel | None:
    years = unlisted_years(only_traded=True) if visit.user.can(Permission.ENTER_PRICES) else []
    return Panel("unlisted_years", years=years) if years else None


def users_held_up(visit: Visit) -> Panel | None:
    user = visit.user
    if not (user.can(Permission.MANAGE_USERS) or user.can(Permission.APPROVE_USERS)):
        return None
    reaches_all = Q(roles__overlap=[Role.TSU, Role.SA]) | Q(is_drop_copy=True)
    needs_grants = Q(roles__overlap=GRANTED_ROLES) & ~reaches_all
    has_no_account = needs_grants & ~Exists(Grant.objects.filter(user=OuterRef("pk")))
    users = users_seen_by(user, visit.now)
    # The simulator's traders need no password.
    users = users.exclude(code__endswith=USER_SUFFIX, state=State.NO_PASSWORD)
    held_up = users.filter(~Q(state=State.ACTIVE) | has_no_account)
    first = held_up.alias(is_locked=Q(state=State.LOCKED)).order_by("-is_locked", "code")
    why = [(each, _WHY_HELD_UP[each.state]) for each in first[:ROWS_SHOWN]]
    return Panel("users", users=why, count=held_up.count())


def _requests(name: str, requests: QuerySet[Request], *hidden: str) -> Panel:
    oldest = requests.select_related("member", "counterparty").order_by("id")[:ROWS_SHOWN]
    return Panel(name, table=RequestTable(list(oldest), exclude=hidden), count=requests.count())
