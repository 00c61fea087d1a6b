"""The request to correct a settled price, which a second member of staff approves."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from approvals.kinds import Approval, Kind, register
from approvals.models import PENDING, Request
from approvals.services import lodge
from core.exports import Sheet
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from members.models import User
from settlement.corrections.models import PriceCorrection
from settlement.corrections.services import correct_prices, effect_of, notes_on, plan_correction


@register
class CorrectPrice(Kind):
    code = "price_correction"
    title = "Price correction"
    form_route = "new-correction"
    purpose = "Correct the daily or final settlement price of a settled day."
    asked_with = decided_with = Permission.ENTER_PRICES
    seen_with = Permission.VIEW_HOUSE

    def ask(
        self, *, day: date, instrument: str, price: Decimal, reason: str, user: User, now: datetime
    ) -> Request:
        user.require(self.asked_with)
        if not reason.strip():
            raise Refusal("reason_needed", "A correction needs a reason.", field="reason")
        subject = {"day": day.isoformat(), "instrument": instrument}
        with changing_book():
            planned = plan_correction(day=day, instrument=instrument, price=price)
            asked = planned[0]
            pending = Request.objects.filter(kind=self.code, status__in=PENDING)
            if other := pending.filter(details__contains=subject).first():
                message = f"{other} asks to correct this price already. Decide or withdraw it."
                raise Refusal("already_requested", message)
            prices = {"old_price": f"{asked.old_price:f}", "price": f"{asked.new_price:f}"}
            details: dict[str, Any] = {**subject, **prices, "reason": reason}
            if warnings := notes_on(planned):
                details["warnings"] = warnings
            return lodge(kind=self, member=None, details=details, user=user, now=now)

    def summary(self, request: Request) -> str:
        return "{instrument} on {day}: {old_price} to {price}".format_map(request.details)

    def fields(self, request: Request) -> list[tuple[str, str]]:
        labels = {
            "instrument": "Instrument",
            "day": "Settled day",
            "old_price": "Wrong price",
            "price": "Right price",
            "reason": "Reason",
        }
        shown = [(label, request.details[name]) for name, label in labels.items()]
        return shown + [("Check", each) for each in request.details.get("warnings", [])]

    def links(self, request: Request) -> list[tuple[str, str]]:
        price = reverse("price", args=[request.details["day"], request.details["instrument"]])
        adjustments = [
            (f"Adjustments in {each.price.name}", f"{reverse('adjustments')}?reference={each}")
            for each in PriceCorrection.objects.filter(request=request).with_names()
            if not each.is_incidental
        ]
        return [("The price", price), *adjustments]

    def effect(self, request: Request, viewer: User) -> Sheet:
        return effect_of(self._plan(request))

    def carry_out(self, request: Request, approval: Approval) -> None:
        stamp = approval.user.stamp(approval.at)
        correct_prices(corrections=self._plan(request), request=request, stamp=stamp)

    def _plan(self, request: Request) -> list[PriceCorrection]:
        details = request.details
        day, price = date.fromisoformat(details["day"]), Decimal(details["price"])
        planned = plan_correction(day=day, instrument=details["instrument"], price=price)
        if (standing := planned[0].old_price) != Decimal(details["old_price"]):
            message = f"The price has since been corrected to {standing}. Ask again if it is wrong."
            raise Refusal("price_changed", message)
        return planned
