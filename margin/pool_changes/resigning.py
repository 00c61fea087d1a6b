"""What a member still holds or owes, and so keeps it from resigning."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Sum

from accounts.models import Account, Asset, CollateralDeposit, LedgerAccount, Posting
from clearing.models import Movement, Position
from contracts.days import current_day, settled_through
from core import clock
from margin.collateral.models import Due
from margin.deliveries import awaited_on
from margin.live import adjustments
from margin.live.arrears import Arrears
from margin.live.in_force import traders_of
from margin.live.owners import Owners
from margin.parameters import Parameters
from members.models import Member


def still_held_or_owed(member: Member) -> Iterator[str]:
    yield from _in_the_book(member)
    if count := Due.objects.outstanding().filter(clearing_member=member).count():
        yield f"It has {count:,} due(s) still to be paid, by it or to it."
    lodged = CollateralDeposit.objects.filter(clearing_member=member).order_by("category", "asset")
    totals = lodged.values_list("category", "asset").annotate(total=Sum("amount"))
    for category, asset, _ in totals.exclude(total=0):
        yield f"It has {category} collateral left: {Asset(asset).label}."
    posted = Posting.objects.filter(account__clearing_member=member).order_by("account__code")
    # A contribution to the default fund is repaid once the member has resigned.
    posted = posted.exclude(account__purpose=LedgerAccount.FUND)
    balances = posted.values_list("account__code").annotate(total=Sum("amount_usd"))
    for code, usd in balances.exclude(total=0):
        yield f"The ledger account {code} has a balance of {usd:,f} USD."


def _in_the_book(member: Member) -> Iterator[str]:
    if (day := current_day()) is None:
        return
    traders, settled = traders_of(member), settled_through()
    accounts = Account.objects.filter(member__in=traders)
    if Movement.objects.filter(day__gte=day, account__in=accounts).exists():
        yield "It has trades or moves that are not settled yet."
    if Position.objects.filter(day=settled or date.min, account__in=accounts).exclude(lots=0)[:1]:
        yield "It carries positions."
    if awaited_on(day).filter(account__in=accounts).exists():
        yield "It has a delivery that is not done."
    coming = adjustments.coming(day, settled, Parameters.current(clock.now()).usd_rate)
    if any(usd for (member_id, _), usd in coming.items() if member_id == member.pk):
        yield "The next run has an adjustment for it."
    if member.cleared_by_id and Arrears().read(Owners([member.pk])).get(member.pk):
        yield f"Its losses are in a pay-in that {member.cleared_by} has not made."
