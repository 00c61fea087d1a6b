"""An auction's page, a member's bid, and the staff's award or cancelling."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from core.web.pages import Page
from defaults.cases import bidding, controlled
from defaults.cases.models import Auction
from defaults.cases.sight import AuctionSight
from defaults.cases.web.steps import AskingPage, ReasonForm

_MOST_SUGGESTED = 200


class BidForm(forms.Form):
    account = CodeField(
        max_length=46,
        help_text="A house account that you clear, like 1002/H1. It takes the positions.",
        widget=forms.TextInput(attrs={"list": "suggestions"}),
    )
    direction = forms.ChoiceField(
        choices=[("", "Choose"), ("pays", "We pay"), ("is_paid", "We are paid")]
    )
    price_usd = ExactField(label="Price for all of it, USD", min_value=0)


class AwardForm(forms.Form):
    beyond_limits = forms.BooleanField(
        required=False, label="Award it even if the best bidder goes over a limit"
    )


class OfAuction(Page):
    @cached_property
    def auction(self) -> Auction:
        visible = Auction.objects.visible_to(self.user).select_related("case__member")
        return get_object_or_404(visible, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"{self.title}: {self.auction}"

    def get_success_url(self) -> str:
        return self.auction.get_absolute_url()

    def subject(self) -> dict[str, Any]:
        return {"auction": self.auction}


class AuctionPage(OfAuction):
    permission = Permission.VIEW_COLLATERAL
    template_name = "cases/auction.html"

    def get_title(self) -> str:
        return str(self.auction)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        auction, user = self.auction, self.user
        return super().get_context_data(
            auction=auction,
            sight=AuctionSight(auction, user, clock.now()),
            can_bid=bidding.can_bid(user) and user.member_id != auction.case.member_id,
            **kwargs,
        )


class _BidderPage(OfAuction, FormPage):
    permission = Permission.JOIN_DEFAULTS

    @classmethod
    def is_open_to(cls, user: Any) -> bool:
        return super().is_open_to(user) and bidding.can_bid(user)


class BidPage(_BidderPage):
    title = "Bid"
    lead = (
        "You take the positions at the prices shown, and so bear today's move from them. "
        "Options are paid for at those prices, beside your bid. "
        "A bid replaces your earlier one, and nobody sees it until the auction closes."
    )
    form_class = BidForm
    submit_label = "Place the bid"

    def get_initial(self) -> dict[str, Any]:
        return {"account": bidding.last_account(self.auction, self.user)} | super().get_initial()

    def suggestions(self) -> list[str]:
        return [str(each) for each in bidding.accounts_to_bid_for(self.user)[:_MOST_SUGGESTED]]

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if values.pop("direction") == "is_paid":
            values["price_usd"] = -values["price_usd"]
        self.doubt(bidding.bid(auction=self.auction, user=self.user, now=stamp.at, **values).notes)
        return "Your bid stands."


class WithdrawBidPage(_BidderPage):
    title = "Withdraw your bid"
    lead = "You can bid again until the auction closes."
    form_class = forms.Form
    submit_label = "Withdraw the bid"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        bidding.take_back(auction=self.auction, user=self.user, now=stamp.at)
        return "You have no bid in this auction."


class AwardPage(OfAuction, AskingPage):
    title = "Award"
    lead = (
        "It goes to the highest bid that still fits its bidder's limits. Of equal ones, the first."
    )
    form_class = AwardForm
    controlled = controlled.AWARD


class CancelPage(OfAuction, AskingPage):
    title = "Cancel"
    lead = "The positions stay where they are, for another auction or for the market."
    form_class = ReasonForm
    controlled = controlled.CANCEL_AUCTION
