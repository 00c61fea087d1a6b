"""A block, EFP or EFS trade, from its report to the book."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django import forms
from django.urls import reverse

from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from clearing.models import Move, Trade
from clearing.moves.effects import effect_of
from clearing.moves.headroom import breaches, told_to
from clearing.moves.pickers import Picker
from clearing.wholesale import deals
from clearing.wholesale.bars import check_not_stopped, halts
from clearing.wholesale.deals import ADVICE, Deal, as_move, off_market, open_account, parties
from clearing.wholesale.models import Booking
from clearing.wholesale.sizes import KINDS
from core import audit_log
from core.audit_log import Stamp
from core.exports import Sheet
from core.permissions import Permission
from core.refusals import Refusal
from core.web.figures import figure, moment
from core.web.forms import CodeField
from members.models import Member, User


@register
class WholesaleTrade(Kind):
    code, title = deals.REQUEST_KIND, "Wholesale trade"
    asked_with = Permission.ALLOCATE
    seen_with = Permission.VIEW_MOVES
    decided_with = Permission.APPROVE_MOVES
    is_seen_by_clearer = True
    form_route = "report-wholesale"
    purpose = "Report a block, EFP or EFS trade that was agreed away from the order book."
    undertaking = (
        "The member confirms that this trade was agreed in good faith between separate owners, "
        "and that it will show the records behind it when asked."
    )

    def summary(self, request: Request) -> str:
        deal = Deal.of(request)
        return f"{deal.words}: {deal.side} {deal.quantity:,} {deal.instrument} at {deal.price:f}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        deal = Deal.of(request)
        buyer, seller = deal.buyer_first(*parties(request))
        return [
            ("Kind", deal.words),
            ("Buyer", buyer.code),
            ("Seller", seller.code),
            ("Instrument", deal.instrument),
            ("Lots", f"{deal.quantity:,}"),
            ("Price", figure(deal.price)),
            ("Agreed at", moment(deal.executed_at)),
            *([("Related position", deal.related)] if deal.related else []),
        ]

    def effect(self, request: Request, viewer: User) -> Sheet:
        deal, (_, other) = Deal.of(request), parties(request)
        in_sight = set(Member.objects.visible_to(viewer))
        # Neither side learns that the other is stopped.
        check_not_stopped(member for member in parties(request) if member in in_sight)
        effect = effect_of([as_move(request)], viewer)
        if deal.other_account or other not in in_sight:
            return effect
        row = (
            other.code,
            "Not named yet",
            deal.instrument,
            f"{deal.price:f}",
            None,
            -deal.lots,
            None,
        )
        return Sheet(effect.name, effect.columns, [*effect.rows, row])

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        move = as_move(request)
        return [*halts(move.instrument), *off_market(move), *told_to(viewer, breaches([move], now))]

    def links(self, request: Request) -> list[tuple[str, str]]:
        booked = Booking.objects.filter(request=request).values_list("trade__reference", flat=True)
        return [(f"Trade {each}", reverse("trade", args=[each])) for each in booked]

    def acceptance_form(self, request: Request, data: Mapping[str, Any] | None) -> forms.Form:
        form = forms.Form(data, auto_id=f"{request}_%s")
        verb = "sells" if Deal.of(request).lots > 0 else "buys"
        form.fields["account"] = CodeField(
            label=f"Account of {request.counterparty} that {verb}",
            max_length=40,
            widget=Picker("suggest-accounts", {"member": str(request.counterparty)}),
        )
        return form

    def accept(self, request: Request, answers: Mapping[str, Any]) -> str:
        if not (code := answers.get("account")):
            raise Refusal("account_needed", "Name the account for your side.", field="account")
        _, confirmer = parties(request)
        check_not_stopped([confirmer])
        account = open_account(confirmer, code)
        deals.check_owners_differ(as_move(request).source, account)
        request.details["other_account"] = account.code
        return ""

    def carry_out(self, request: Request, approval: Approval) -> None:
        move = as_move(request)
        check_not_stopped(parties(request))
        if not approval.overrides:
            if causes := halts(move.instrument):
                raise Refusal("market_halted", f"The market is halted. {ADVICE}", causes)
            if found := breaches([move], approval.at):
                message = f"This would go over a margin limit. {ADVICE}"
                raise Refusal("over_limit", message, [breach.message for breach in found])
            deals.check_near_market(move)
        _book(request, move, approval.user.stamp(approval.at))


def _book(request: Request, move: Move, stamp: Stamp) -> None:
    # Every process reads the kinds, and only this step needs pandas.
    from clearing.capture import store_matched

    deal = Deal.of(request)
    buyer, seller = deal.buyer_first(move.source, move.destination)
    what = deal.executed_at.isoformat(), str(move.instrument_id), deal.quantity, move.price_ticks
    row = (*what, str(buyer.pk), str(seller.pk), KINDS[deal.kind].value)
    trade = Trade.objects.get(pk=store_matched([row], day=move.day))
    Booking.objects.create(request=request, trade=trade, day=move.day)
    after = {"trade_id": trade.reference, "buyer": str(buyer), "seller": str(seller)}
    audit_log.record(stamp, "wholesale trade booked", request, after=after)
