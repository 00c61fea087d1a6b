"""A deposit or a withdrawal: what it would change, whether it may be made, and making it."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from accounts import ledger
from accounts.models import Asset, CollateralDeposit, LedgerAccount
from accounts.models.collateral import PAPER, DepositSource
from approvals.models import Request
from contracts.calendars import Calendars
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.booking import store, undo
from margin.collateral.checks import check_expiry
from margin.collateral.handovers import held_back
from margin.collateral.holdings import book_day, read_covers, read_terms
from margin.collateral.papers import expiry_of, paper_withdrawn, papers_held
from margin.collateral.release import check_withdrawal
from margin.collateral.standing import Standing, read_standing
from margin.collateral.valuation import ZERO, Cover
from margin.collateral.wires import check_deposit
from members.models import Member


@dataclass(frozen=True)
class Movement:
    member: Member
    category: str
    asset: Asset
    amount: Decimal  # negative for a withdrawal
    reference: str
    expires: date | None = None
    wire_amount: Decimal | None = None  # of the whole wire, if this is a part of it

    def as_row(self) -> CollateralDeposit:
        """Not saved. A withdrawal of a guarantee or a fixed deposit names the one that leaves."""
        row = CollateralDeposit(
            clearing_member=self.member,
            category=self.category,
            asset=self.asset,
            amount=self.amount,
            reference=self.reference,
            expires=self.expires,
            wire_amount=self.wire_amount,
        )
        if self.amount < 0 and self.asset in PAPER:
            row.paper = paper_withdrawn(row)
            row.expires = row.paper.expires if row.paper else None
        return row


def checked_effect(movement: Movement, now: datetime) -> tuple[Standing, Standing]:
    """The pool before and after, or else a refusal."""
    before = read_standing(movement.member, movement.category, now=now)
    after = replace(before, cover=_cover_after(before.cover, movement, now))
    if movement.amount > 0:
        check_expiry(movement.asset, movement.expires, book_day(now))
        check_deposit(movement.as_row())
        return before, after
    check_withdrawal(movement.member, movement.category, now, left=after)
    held = before.cover.amount_of(movement.asset)
    if held + movement.amount < 0:
        message = f"{before} holds only {held:,f} of that asset ({movement.asset.label})."
        raise Refusal("not_held", message, field="amount")
    if after.shortfall:
        message = (
            f"That would leave {after} short by {after.shortfall:,f} USD: {after.counted:,f} "
            f"would count against a requirement of {after.requirement.total:,f}."
        )
        raise Refusal("shortfall", message, field="amount")
    _check_covered_tomorrow(movement, after, now)
    if kept := held_back((movement.member.pk, movement.category)):
        needed = replace(after.requirement, initial_margin=after.requirement.initial_margin + kept)
        if replace(after, requirement=needed).shortfall:
            message = (
                f"{before} still has to cover {kept:,f} USD for accounts that left it today, "
                "until the margin that was called for them is paid."
            )
            raise Refusal("not_handed_over", message, field="amount")
    return before, after


def book(
    movement: Movement, source: DepositSource, stamp: Stamp, *, request: Request | None = None
) -> CollateralDeposit:
    """Call it under the book's lock, after the checks, as all that follow."""
    row = movement.as_row()
    row.source, row.request = source, request
    return store(row, stamp)


def credit_deposit(
    *,
    member: Member,
    category: str,
    amount_usd: Decimal,
    reference: str,
    stamp: Stamp,
    through: LedgerAccount | None = None,
    value_date: date | None = None,
    wire_usd: Decimal | None = None,
) -> CollateralDeposit:
    """USD from the bank or, with no bank leg, from another ledger account."""
    row = Movement(member, category, Asset.USD, amount_usd, reference, None, wire_usd).as_row()
    if through is None:
        check_deposit(row)
    is_from_bank = through is None or through.code == LedgerAccount.SUSPENSE
    row.source, row.through = DepositSource.BANK if is_from_bank else DepositSource.MOVED, through
    return store(row, stamp, value_date=value_date)


def undo_movement(*, movement: CollateralDeposit, reason: str, stamp: Stamp) -> CollateralDeposit:
    """A deposit that never came, or a withdrawal that came back. Again, it changes nothing."""
    done = CollateralDeposit.objects.filter(undoes=movement).first()
    return done or undo(movement, reason, stamp)


def move_collateral(
    *,
    member: Member,
    category: str,
    asset: str,
    amount: Decimal,
    to: tuple[Member, str] | LedgerAccount,
    reason: str,
    stamp: Stamp,
) -> list[CollateralDeposit]:
    """With no bank leg, and no test of margin. Only USD posts to an account that it is moved to."""
    cover = read_covers(now=stamp.at).get((member.pk, category), Cover())
    if not 0 < amount <= (held := cover.amount_of(asset)):
        message = f"{member} {category} holds {held:,f} of that asset ({Asset(asset).label})."
        raise Refusal("not_held", message, field="amount")
    through = to if isinstance(to, LedgerAccount) else ledger.house_account(LedgerAccount.TRANSFERS)
    shared = {"asset": asset, "source": DepositSource.MOVED, "through": through}
    shared |= {"reason": reason, "actor": stamp.actor}
    rows, left = [], amount
    # What lasts longest goes first, so that what is moved is worth its amount if it can be.
    papers = papers_held(clearing_member=member, category=category, asset=asset)[::-1]
    for paper in (*papers, None):
        if not (part := min(left, paper.amount) if paper else left):
            break
        left -= part
        out = CollateralDeposit(clearing_member=member, category=category, amount=-part, **shared)
        if paper:
            out.paper, out.expires = paper.deposit, paper.expires
            out.reference = paper.deposit.reference
        rows.append(store(out, stamp))
        if isinstance(to, tuple):
            into = CollateralDeposit(clearing_member=to[0], category=to[1], amount=part, **shared)
            into.reference, into.expires = out.reference, out.expires
            rows.append(store(into, stamp))
    return rows


def _check_covered_tomorrow(withdrawal: Movement, after: Standing, now: datetime) -> None:
    """What expires tonight would be called for tonight, so nothing leaves on the strength of it."""
    if not any(holding.asset in PAPER for holding in after.cover.holdings):
        return
    next_day = Calendars.current().next_business_day(book_day(now))
    covers = read_covers(now=now, valid_on=next_day)
    cover = covers.get((withdrawal.member.pk, withdrawal.category), Cover())
    if short := replace(after, cover=_cover_after(cover, withdrawal, now, next_day)).shortfall:
        message = (
            f"That would leave {after} short by {short:,f} USD on {next_day}, "
            "when a guarantee or a fixed deposit will have expired."
        )
        raise Refusal("shortfall", message, field="amount")


def _cover_after(
    cover: Cover, movement: Movement, now: datetime, valid_on: date | None = None
) -> Cover:
    asset, terms = movement.asset, read_terms(now)
    amount = cover.amount_of(asset) + movement.amount
    lapsed = sum((each.lapsed for each in cover.holdings if each.asset == asset), ZERO)
    row = movement.as_row()
    expiry = expiry_of(row.paper) if row.paper else row.expires
    if expiry and expiry < (valid_on or terms.day):
        lapsed += movement.amount
    moved = terms.holding(asset, amount, max(ZERO, min(lapsed, amount)))
    others = (holding for holding in cover.holdings if holding.asset != asset)
    return Cover((*others, moved), terms.cap_percent)
