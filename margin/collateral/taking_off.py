"""Taking off collateral that never came. Unlike a withdrawal, it may leave a shortfall."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.urls import reverse

from accounts.models import CollateralDeposit
from approvals.notifications import notify, users_with
from core.audit_log import Stamp
from core.locks import changing_book
from core.money import trimmed
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.booking import undo
from margin.collateral.standing import read_standing
from margin.collateral.wires import tell_of_money
from members.models import Member


@dataclass(frozen=True)
class TakenOff:
    movement: CollateralDeposit
    notes: list[str]


def take_off(*, deposit: CollateralDeposit, reason: str, stamp: Stamp) -> TakenOff:
    """Doing it again changes nothing."""
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    with changing_book():
        rows = CollateralDeposit.objects.filter(pk=deposit.pk)
        if hasattr(deposit := rows.get(), "undone_by"):
            return TakenOff(deposit.undone_by, ["It was taken off already. Nothing changed."])
        if not deposit.can_be_taken_off:
            message = "Only a deposit can be taken off. For a call's payment, reverse the payment."
            raise Refusal("not_a_deposit", message)
        notes = take_off_all(rows, reason=reason, stamp=stamp)
        return TakenOff(CollateralDeposit.objects.get(undoes=deposit), notes)


def take_off_all(deposits: QuerySet[CollateralDeposit], *, reason: str, stamp: Stamp) -> list[str]:
    """Call it under the book's lock. It returns a sentence on each pool as it is left."""
    pools: dict[tuple[Member, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for deposit in deposits.select_related("clearing_member").order_by("pk"):
        tell_of_money(undo(deposit, reason, stamp), stamp)
        pools[deposit.clearing_member, deposit.category][deposit.asset] += deposit.amount
    return [_tell_of(*pool, amounts, stamp) for pool, amounts in pools.items()]


def _tell_of(member: Member, category: str, amounts: dict[str, Decimal], stamp: Stamp) -> str:
    standing = read_standing(member, category, now=stamp.at)
    lost = ", ".join(f"{trimmed(n, least_places=2):,f} {asset}" for asset, n in amounts.items())
    left = f"has {standing.excess:,f} USD to spare"
    if standing.shortfall:
        left = f"is short by {standing.shortfall:,f} USD"
    text = f"Taken off {standing}, as it never came: {lost}. It now {left}."
    path = reverse("collateral-pool", args=[member.code, category])
    notify(users_with(Permission.VIEW_COLLATERAL, member), text, path=path, now=stamp.at)
    return text
