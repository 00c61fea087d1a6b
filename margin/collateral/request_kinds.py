"""Deposits and withdrawals of collateral, which a second person approves."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Asset, Category
from accounts.models.collateral import DepositSource
from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from approvals.services import lodge
from core import clock
from core.exports import Sheet
from core.locks import changing_book
from core.money import trimmed
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import check_expiry, checked_amount
from margin.collateral.movements import Movement, book, checked_effect
from margin.collateral.standing import Standing, find_clearing_member
from margin.collateral.wires import read_wire, tell_of_money, wire_key
from members.models import Member, User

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
        expires: date | None = None,
        wire_amount: Decimal | None = None,
        user: User,
        now: datetime,
    ) -> Request:
        user.require(self.asked_with)
        member, is_deposit = find_clearing_member(clearing_member, user), self.sign > 0
        # A file can load cash to four places, and all of it must be able to leave.
        most_places = 2 if is_deposit and asset not in _METALS else 4
        amount = checked_amount(amount, field="amount", most_places=most_places)
        if is_deposit and not wire_key(reference):
            message = "Give the bank's or the vault's reference, so that staff can find it."
            raise Refusal("reference_needed", message, field="reference")
        details = {"category": category, "asset": asset, "amount": amount, "reference": reference}
        if expires:
            check_expiry(asset, expires, date.min)
            details["expires"] = expires.isoformat()
        if is_deposit and wire_amount is not None:
            wire_amount = checked_amount(wire_amount, field="wire_amount", most_places=most_places)
            details["wire_amount"] = wire_amount
        with changing_book():
            movement = self._movement_of(member, details)
            checked_effect(movement, now)
            return lodge(kind=self, member=member, details=details, user=user, now=now)

    def summary(self, request: Request) -> str:
        category, asset, amount, *_ = (value for _, value in self.fields(request))
        return f"{asset}: {amount}, {category.lower()}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        details = request.details
        fields = [
            ("Category", Category(details["category"]).label),
            ("Asset", Asset(details["asset"]).label),
            ("Amount", f"{Decimal(details['amount']):,f}"),
            ("Reference", details["reference"]),
        ]
        if "expires" in details:
            fields.append(("Expires", details["expires"]))
        if "wire_amount" in details:
            fields.append(("Amount of the whole wire", f"{Decimal(details['wire_amount']):,f}"))
        return fields

    def links(self, request: Request) -> list[tuple[str, str]]:
        pool = (request.member, request.details["category"])
        return [("This category's collateral", reverse("collateral-pool", args=pool))]

    def effect(self, request: Request, viewer: User) -> Sheet:
        movement = self._movement(request)
        before, after = (_figures(s, movement.asset) for s in checked_effect(movement, clock.now()))
        rows = [(label, figure, after[label]) for label, figure in before.items()]
        wire = read_wire(movement.member, movement.reference, movement.asset)
        if movement.amount > 0 and wire.credited:
            credited = trimmed(wire.credited, least_places=2)
            rows.insert(0, ("Credited under this reference", credited, credited + movement.amount))
        return Sheet("effect", ("figure", "before", "after"), rows)

    def carry_out(self, request: Request, approval: Approval) -> None:
        movement = self._movement(request)
        checked_effect(movement, approval.at)
        stamp = approval.user.stamp(approval.at)
        tell_of_money(book(movement, DepositSource.REQUEST, stamp, request=request), stamp)

    def _movement(self, request: Request) -> Movement:
        assert request.member
        return self._movement_of(request.member, request.details)

    def _movement_of(self, member: Member, details: dict[str, Any]) -> Movement:
        asset, amount = Asset(details["asset"]), self.sign * Decimal(details["amount"])
        expires = date.fromisoformat(details["expires"]) if "expires" in details else None
        whole = Decimal(details["wire_amount"]) if "wire_amount" in details else None
        reference = details["reference"]
        return Movement(member, details["category"], asset, amount, reference, expires, whole)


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
