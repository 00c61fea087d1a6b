"""Warning that a guarantee or a fixed deposit expires, and changing the day that it does."""

from datetime import date, datetime

from django.urls import reverse

from accounts.models import CollateralDeposit, ExpiryChange
from approvals.notifications import notify, users_with
from core import audit_log
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import check_expiry, checked_reason
from margin.collateral.models import ExpiryWarning
from margin.collateral.papers import Paper, papers_held
from members.models import User


def change_expiry(
    *, deposit: CollateralDeposit, expires: date, reason: str, user: User, now: datetime
) -> CollateralDeposit:
    """A renewal, or the repair of a slip. It counts from the open day. Again, it does nothing."""
    user.require(Permission.APPROVE_COLLATERAL)
    reason = checked_reason(reason)
    check_expiry(deposit.asset, expires, deposit.day)
    with changing_book():
        held = papers_held(clearing_member=deposit.clearing_member_id)
        paper = next((each for each in held if each.deposit == deposit), None)
        if paper is None:
            raise Refusal("not_held", "That is not a guarantee or a fixed deposit that is held.")
        if paper.expires != expires:
            ExpiryChange.objects.create(
                deposit=deposit, expires=expires, at=now, actor=user.code, reason=reason
            )
            before, after = {"expires": paper.expires}, {"expires": expires, "reason": reason}
            audit_log.record(user.stamp(now), "expiry changed", deposit, before=before, after=after)
            told = users_with(Permission.VIEW_COLLATERAL, deposit.clearing_member)
            text = f"{paper} now expires on {expires}. {reason}"
            notify(told, text, path=_page_of(paper), now=now)
    return deposit


def warn_of_expiries(*, day: date, value_date: date, now: datetime) -> None:
    """Inside the nightly run. Each is told of once for each expiry that it is given."""
    warned = set(ExpiryWarning.objects.values_list("deposit", "expires"))
    for paper in papers_held():
        expires = paper.expires
        if expires and paper.is_near(value_date) and (paper.deposit.pk, expires) not in warned:
            ExpiryWarning.objects.create(deposit=paper.deposit, expires=expires)
            told = users_with(Permission.VIEW_COLLATERAL, paper.deposit.clearing_member)
            told += users_with(Permission.APPROVE_COLLATERAL, None)
            text = f"{paper} expires on {expires}, and counts for nothing after that day."
            notify(told, f"{text} Renew or replace it.", path=_page_of(paper), now=now)


def _page_of(paper: Paper) -> str:
    pool = [paper.deposit.clearing_member.code, paper.deposit.category]
    return reverse("collateral-pool", args=pool)
