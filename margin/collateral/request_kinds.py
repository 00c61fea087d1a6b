"""Deposits and withdrawals of collateral, which a second person approves."""

from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from accounts.models import Asset, Category
from accounts.models.collateral import DepositSource
from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from approvals.services import lodge
from core import clock
from core.exports import Sheet
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_amount
from margin.collateral.movements import Movement, book, checked_effect
from margin.collateral.standing import Standing, find_clearing_member
from margin.collateral.wires import tell_of_money
from members.models import User

_METALS = (Asset.GOLD, Asset.SILVER)


class CollateralKind(Kind):
    asked_with = Permission.MOVE_COLLATERAL
    seen_with = Permission.VIEW_COLLATERAL
    decided_with = Permission.APPROVE_COLLATERAL
    sign: int

    def ask(
        self,
        *,
        clearing_member: str,
        category: str,
        asset: str,
        amount: Decimal,
        reference: str = "",
        user: User,
        now: datetime,
    ) -> Request:
        user.require(self.asked_with)
        member, is_deposit = find_clearing_member(clearing_member, user), self.sign > 0
        # A file can load cash to four places, and all of it must be able to leave.
        most_places = 2 if is_deposit and asset not in _METALS else 4
        amount = checked_amount(amount, field="amount", most_places=most_places)
        if is_deposit and not reference:
            message = "Give the bank's or the vault's reference, so that staff can find it."
            raise Refusal("reference_needed", message, field="reference")
        details = {"category": category, "asset": asset, "amount": amount, "reference": reference}
        with changing_book():
            movement = Movement(member, category, Asset(asset), self.sign * amount, reference)
            checked_effect(movement, now)
            return lodge(kind=self, member=member, details=details, user=user, now=now)

    def summary(self, request: Request) -> str:
        category, asset, amount, _ = (value for _, value in self.fields(request))
        return f"{asset}: {amount}, {category.lower()}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        return [
            ("Category", Category(details["category"]).label),
            ("Asset", Asset(details["asset"]).label),
            ("Amount", f"{Decimal(details['amount']):,f}"),
            ("Reference", details["reference"]),
        ]

    def links(self, request: Request) -> list[tuple[str, str]]:
        pool = (request.member, request.details["category"])
        return [("This category's collateral", reverse("collateral-pool", args=pool))]

    def effect(self, request: Request, viewer: User) -> Sheet:
        movement = self._movement(request)
        before, after = (_figures(s, movement.asset) for s in checked_effect(movement, clock.now()))
        rows = [(label, figure, after[label]) for label, figure in before.items()]
        return Sheet("effect", ("figure", "before", "after"), rows)

    def carry_out(self, request: Request, approval: Approval) -> None:
        movement = self._movement(request)
        checked_effect(movement, approval.at)
        stamp = approval.user.stamp(approval.at)
        tell_of_money(book(movement, DepositSource.REQUEST, stamp, request=request), stamp)

    def _movement(self, request: Request) -> Movement:
        assert request.member
        details = request.details
        asset, amount = Asset(details["asset"]), self.sign * Decimal(details["amount"])
        return Movement(request.member, details["category"], asset, amount, details["reference"])


@register
class Deposit(CollateralKind):
    code = "collateral_deposit"
    title = "Collateral deposit"
    form_route = "collateral-deposit"
    purpose = "Lodge cash, a fixed deposit, a guarantee or metal against margin."
    sign = 1


@register
class Withdrawal(CollateralKind):
    code = "collateral_withdrawal"
    title = "Collateral withdrawal"
    form_route = "collateral-withdrawal"
    purpose = "Take back collateral that the requirement does not need."
    sign = -1


def _figures(standing: Standing, asset: Asset) -> dict[str, Decimal]:
    return {
        f"Held: {asset.label}": standing.cover.amount_of(asset),
        "Cash after haircuts, USD": standing.cover.cash,
        "Non-cash after haircuts, USD": standing.cover.non_cash,
        "Collateral that counts, USD": standing.counted,
        "Requirement, USD": standing.requirement.total,
        "Excess or shortfall, USD": standing.excess,
        "Unpaid margin calls, USD": standing.called,
    }
