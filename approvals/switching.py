"""Turning a control on or off, and whether there are enough staff for a second person."""

from collections import defaultdict

from approvals.controls import Control, latest_change
from approvals.kinds import all_kinds
from approvals.models import ControlChange
from approvals.notifications import notify, users_with
from core import audit_log
from core.audit_log import Stamp
from core.controlled import DECLARED
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from members.models import User
from members.roles import PERMISSIONS, STAFF_ROLES

PATH = "/controls/"


def switch(*, control: Control, is_on: bool, reason: str, stamp: Stamp) -> bool:
    """False if it was decided that way already. Keeping it off is a decision too."""
    with changing_book():
        last = latest_change(control)
        if last and last.is_on == is_on:
            return False
        if not (is_on or reason.strip()):
            raise Refusal("reason_needed", "Say why the control is to be off.", field="reason")
        ControlChange.objects.create(
            control=control, is_on=is_on, reason=reason, changed_by=stamp.actor, changed_at=stamp.at
        )
        before, after = {"on": bool(last and last.is_on)}, {"on": is_on, "reason": reason}
        audit_log.record(stamp, "control set", control.value, before=before, after=after)
        text = f"{control.label}: this control is now {'on' if is_on else 'off'}. {reason}".strip()
        others = (u for u in users_with(Permission.VIEW_HOUSE, None) if u.code != stamp.actor)
        notify(others, text, path=PATH, now=stamp.at)
    return True


def switch_as_staff(
    *, control: Control, is_on: bool, reason: str, user: User, stamp: Stamp
) -> bool:
    """Staff cannot leave themselves with work that nobody can approve. The operator can."""
    user.require(Permission.SET_CONTROLS)
    with changing_book():
        is_changed = switch(control=control, is_on=is_on, reason=reason, stamp=stamp)
        if is_changed and is_on and control is Control.SECOND_PERSON and (lacking := shortages()):
            message = "There are too few staff for a second person. The operator adds more."
            raise Refusal("too_few_staff", message, lacking)
    return is_changed


def shortages() -> list[str]:
    """A sentence for each role in which somebody could ask, and nobody else could approve."""
    staff = [each for each in User.objects.filter(member=None) if each.has_usable_password()]
    stuck: dict[str, list[str]] = defaultdict(list)
    for kind in all_kinds().values():
        if kind.code not in DECLARED:
            continue
        approvers = {each for each in staff if each.can(kind.decided_with)}
        if any(each.can(kind.asked_with) and not approvers - {each} for each in staff):
            roles = [role.label for role in STAFF_ROLES if kind.decided_with in PERMISSIONS[role]]
            stuck[" or ".join(roles).lower()].append(kind.title[0].lower() + kind.title[1:])
    return [
        f"No second person in {roles} can log in to approve: {', '.join(sorted(titles))}."
        for roles, titles in sorted(stuck.items())
    ]
