"""Charging the layers beyond collateral, and giving back to them. Hold the book's lock.

All of it passes through the case's own ledger account. Between steps, that holds the recoveries
that are still to be paid out, less the assessments that are still to come in.
"""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from django.conf import settings

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from contracts.calendars import Calendars
from core.audit_log import Stamp
from core.clock import dubai_date, dubai_moment
from defaults import waterfall
from defaults.cases import bearing
from defaults.cases.acting import by, tell
from defaults.cases.models import Case, Refill, Round, Share
from defaults.fund import contributions
from defaults.waterfall import Layer, Part
from margin.collateral.dues import open_due, set_off
from margin.collateral.models import Due, DueKind
from margin.collateral.nightly import DUE_AT
from members.models import Member

_IN_THE_FUND = (Layer.OWN_CONTRIBUTION, Layer.HOUSE_SHARE, Layer.FUND)


def account_of(case: Case) -> LedgerAccount:
    return ledger.house_account(f"default D{case.pk}")


def reference_of(round: Round) -> str:
    return f"D{round.case_id}-{round.pk}"


def next_payment_time(now: datetime) -> datetime:
    calendars = Calendars.current()
    day = calendars.payment_day(calendars.next_business_day(dubai_date(now)))
    return dubai_moment(day, settings.NOVATE_PAY_IN_TIME or DUE_AT)


def charge(round: Round, parts: Sequence[Part], stamp: Stamp) -> None:
    case = round.case
    shares = _store(round, parts, way=1)
    if drawn := {each.member: each.used_usd for each in shares if each.layer in _IN_THE_FUND}:
        key, reason = f"default draw {round.pk}", f"Drawn for {case}."
        contributions.draw(
            amounts=drawn, to=account_of(case), key=key, reason=reason, stamp=stamp, cause=case
        )
    for share in shares:
        if share.layer == Layer.ASSESSMENT:
            _open(DueKind.ASSESSMENT, share, f"Your part of the loss in {case}.", stamp)
        elif share.layer == Layer.UNCOVERED:
            _charge_capital(share, f"default uncovered {round.pk}", stamp)
        elif share.layer == Layer.FUND:
            text = f"{case} has taken {share.used_usd:,f} USD of your default fund contribution."
            tell([share.member], text, case.get_absolute_url(), stamp)


def give_back(round: Round, amount_usd: Decimal, stamp: Stamp) -> None:
    """Of money that has come into the case's account."""
    if not amount_usd:
        return
    case = round.case
    shares = _store(round, waterfall.give_back(amount_usd, bearing.borne_by_others(case)), way=-1)
    reason = f"Recovered in {case}."
    if restored := {each.member: -each.used_usd for each in shares if each.layer in _IN_THE_FUND}:
        key = f"default restore {round.pk}"
        contributions.restore(
            amounts=restored,
            source=account_of(case),
            key=key,
            reason=reason,
            stamp=stamp,
            cause=case,
        )
    if over := {member: -usd for member, usd in bearing.to_refill(case).items() if usd < 0}:
        contributions.release(amounts=over, reason=reason, stamp=stamp)
        Refill.objects.bulk_create(
            Refill(case=case, member=member, amount_usd=-usd, **by(stamp))
            for member, usd in over.items()
        )
    for share in shares:
        if share.layer == Layer.ASSESSMENT:
            _set_against_assessments(_open(DueKind.RECOVERY, share, reason, stamp), stamp)
        elif share.layer == Layer.UNCOVERED:
            _charge_capital(share, f"default recovered {round.pk}", stamp)
        elif share.layer == Layer.FUND:
            text = f"{-share.used_usd:,f} USD of your default fund contribution is recovered."
            tell([share.member], text, case.get_absolute_url(), stamp)


def _store(round: Round, parts: Sequence[Part], *, way: int) -> list[Share]:
    """Returns those that move money."""
    members = Member.objects.in_bulk({part.member for part in parts}, field_name="code")
    shares = Share.objects.bulk_create(
        Share(
            case=round.case,
            round=round,
            layer=part.layer,
            member=members.get(part.member),
            category=part.category,
            available_usd=part.available_usd,
            used_usd=way * part.used_usd,
        )
        for part in parts
        if part.used_usd or (way > 0 and part.available_usd)
    )
    return [share for share in shares if share.used_usd]


def _open(kind: DueKind, share: Share, reason: str, stamp: Stamp) -> Due:
    assert share.member is not None
    return open_due(
        kind=kind,
        member=share.member,
        amount_usd=abs(share.used_usd),
        due_at=next_payment_time(stamp.at),
        settles_in=account_of(share.case),
        reason=reason,
        link=share.case.get_absolute_url(),
        stamp=stamp,
    )


def _set_against_assessments(recovery: Due, stamp: Stamp) -> None:
    """Nobody is paid back what it has not paid."""
    unpaid = Due.objects.outstanding().filter(
        kind=DueKind.ASSESSMENT,
        clearing_member=recovery.clearing_member,
        settles_in=recovery.settles_in,
    )
    left = recovery.amount_usd
    for assessment in unpaid.order_by("id"):
        if usd := min(left, assessment.outstanding_usd):
            set_off(pay_out=recovery, pay_in=assessment, amount_usd=usd, stamp=stamp)
            left -= usd


def _charge_capital(share: Share, key: str, stamp: Stamp) -> None:
    case, capital = share.case, ledger.house_account(LedgerAccount.CAPITAL)
    ledger.post_entry(
        key=key,
        kind=JournalEntry.Kind.DEFAULT,
        day=None,
        value_date=dubai_date(stamp.at),
        amounts={capital: -share.used_usd, account_of(case): share.used_usd},
        cause=f"What no layer covers in {case}",
        link=case.get_absolute_url(),
    )
