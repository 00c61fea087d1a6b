"""The form of each step. It lodges a request, which a second person approves."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy

from accounts.models import Asset, Category
from approvals.services import path_of
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from defaults.cases import controlled
from defaults.cases.auctions import MOST_MINUTES
from defaults.cases.models import MOST_REASON_CHARACTERS, Receipt
from defaults.cases.request_kinds import offer_port
from defaults.cases.web.cases import OfCase


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS)


class DeclarationForm(forms.Form):
    member = CodeField(label="Clearing member", max_length=5)
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="The member sees it.")


class PortForm(forms.Form):
    what = CodeField(
        label="Account or trading member",
        max_length=46,
        help_text="A client's account, like 1001/S1, or a whole trading member, like 1001.",
        widget=forms.TextInput(attrs={"list": "suggestions"}),
    )
    to = CodeField(
        max_length=46,
        help_text="For an account, one of its category under the new clearer, like 1002/S1. "
        "For a trading member, the new clearer, like 3002.",
    )


class CategoryForm(forms.Form):
    category = forms.ChoiceField(choices=Category.choices)


class CloseOutForm(CategoryForm):
    account = CodeField(
        required=False, max_length=46, help_text="Like 1001/H1. If empty, all of the category."
    )


class AuctionForm(CategoryForm):
    minutes = forms.IntegerField(
        label="Minutes to bid",
        initial=30,
        min_value=1,
        max_value=MOST_MINUTES,
        help_text="They start at approval. It has to be awarded before the nightly run.",
    )


class SaleForm(CategoryForm):
    asset = forms.ChoiceField(choices=[each for each in Asset.choices if each[0] != Asset.USD])
    amount = ExactField(label="Amount sold", help_text="In the asset's own unit.")
    proceeds_usd = ExactField(
        label="Proceeds, USD", help_text="What reached the bank. Zero writes the asset off."
    )
    bank_reference = forms.CharField(max_length=100, required=False)


class RecoveryForm(forms.Form):
    amount_usd = ExactField(label="Amount, USD")
    bank_reference = forms.CharField(max_length=100)


class AskingPage(FormPage):
    permission = Permission.MANAGE_RISK
    form_class: type[forms.Form] = forms.Form
    submit_label = "Ask for approval"

    def subject(self) -> dict[str, Any]:
        return {}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(**self.subject(), **values)
        raise AssertionError("every step takes a second person")


class DeclarePage(AskingPage):
    title = "Declare a default"
    lead = (
        "It stops the member and all that it clears, cancels their orders and freezes its "
        "pay-outs. Every clearing member is told."
    )
    form_class = DeclarationForm
    controlled = controlled.DECLARE
    success_url = reverse_lazy("defaults")


class StepPage(OfCase, AskingPage):
    field_aliases = {"reference": "bank_reference"}

    def get_title(self) -> str:
        return f"{self.title}: {self.case}, of {self.case.member}"

    def get_success_url(self) -> str:
        return self.case.get_absolute_url()

    def subject(self) -> dict[str, Any]:
        return {"case": self.case}


class WithdrawPage(StepPage):
    title = "Withdraw the declaration"
    lead = "The member gets back the status that it had, and every clearing member is told."
    form_class = ReasonForm
    controlled = controlled.WITHDRAW


class ApplyCollateralPage(StepPage):
    title = "Apply collateral"
    lead = "The category's USD pays its own unpaid pay-ins, so a port takes only what is left."
    form_class = CategoryForm
    controlled = controlled.APPLY_COLLATERAL


class PortPage(StepPage):
    title = "Offer a port"
    lead = (
        "The new clearer accepts, and a second person approves. The positions take the open "
        "day's variation margin along, and collateral pro rata to initial margin."
    )
    form_class = PortForm
    submit_label = "Offer it"
    _path = ""

    def suggestions(self) -> list[str]:
        accounts = [each.account for each in self.sight.positions]
        clients = (str(each) for each in accounts if each.category != Category.HOUSE)
        return sorted({*clients, *(each.member.code for each in accounts)})

    def get_success_url(self) -> str:
        return self._path or super().get_success_url()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request = offer_port(case=self.case, user=self.user, now=clock.now(), **values)
        self._path = path_of(request)
        return f"Nothing is done yet: {request} awaits {request.counterparty}."


class CloseOutPage(StepPage):
    title = "Close out in the market"
    lead = "At approval, orders go to the market for every position. They stop at the price band."
    form_class = CloseOutForm
    controlled = controlled.CLOSE_OUT


class OpenAuctionPage(StepPage):
    title = "Open an auction"
    lead = "All that the category holds is offered as one. Bids are sealed until it closes."
    form_class = AuctionForm
    controlled = controlled.OPEN_AUCTION


class SellPage(StepPage):
    title = "Record a sale of collateral"
    lead = "The proceeds take the asset's place, as USD collateral of the same category."
    form_class = SaleForm
    controlled = controlled.SELL

    def get_initial(self) -> dict[str, Any]:
        held = [(pool, each) for pool in self.sight.pools for each in pool.other_assets]
        first = {}
        for pool, each in held[:1]:
            amount = each.amount - each.lapsed
            first = {"category": pool.category, "asset": each.asset, "amount": amount}
        return first | super().get_initial()


class WaterfallPage(StepPage):
    title = "Apply the waterfall"
    lead = "It meets every unpaid pay-in, less the frozen pay-outs, and cancels the member's calls."
    template_name = "cases/waterfall.html"
    controlled = controlled.APPLY


class RefillPage(StepPage):
    title = "Call the refill"
    lead = "Each survivor is called for what was drawn from it, by the next business day."
    controlled = controlled.REFILL


class ClosePage(StepPage):
    title = "Close the case"
    lead = "What is left of its USD and of its contribution is paid back, and its membership ends."
    controlled = controlled.CLOSE


class ReopenPage(StepPage):
    title = "Reopen the case"
    lead = "For a loss or a gain that has come since. The member is in default again."
    form_class = ReasonForm
    controlled = controlled.REOPEN


class RecoveryPage(StepPage):
    title = "Record a recovery"
    lead = "Money that has reached the bank. It goes to those who bore the loss, the last first."
    form_class = RecoveryForm
    controlled = controlled.RECOVER


class UndoReceiptPage(StepPage):
    lead = "For one that was mistyped or never came. What was used of it becomes a loss again."
    form_class = ReasonForm
    controlled = controlled.UNDO_RECEIPT

    @cached_property
    def receipt(self) -> Receipt:
        return get_object_or_404(self.case.receipts, pk=self.kwargs["number"])

    def get_title(self) -> str:
        return f"Undo {str(self.receipt).lower()}, of {self.receipt.amount_usd:,f} USD"

    def subject(self) -> dict[str, Any]:
        return {"receipt": self.receipt}
