"""Form TB1. It shows each trade against its ranges before anything is sent."""

from functools import cached_property
from typing import Any

from django import forms

from core import clock
from core.audit_log import Stamp
from core.refusals import BadLines, Refusal
from core.web.forms import CodeField, FormPage
from settlement.busts import asking, controlled
from settlement.busts.reading import SeenLine
from settlement.busts.web.fields import CodesField


class TradesForm(forms.Form):
    trade_ids = CodesField(label="Trade IDs", help_text="One or several, between spaces.")


class PaperTradesForm(TradesForm):
    member = CodeField(label="Trading member", max_length=5)
    received_at = forms.DateTimeField(
        label="Received, Dubai time",
        required=False,
        help_text="Like 2017-01-02 10:15. Empty is now.",
    )


class RequestForm(forms.Form):
    reason = forms.CharField(
        label="What went wrong", max_length=2_000, widget=forms.Textarea({"rows": 3})
    )
    client_address = forms.CharField(label="Client's address", max_length=300, required=False)
    signatory = forms.CharField(label="Authorised signatory", max_length=200, required=False)
    designation = forms.CharField(max_length=200, required=False)


class NewBustPage(FormPage):
    """The trades are in the address, so that what is sent is what was shown."""

    permission = asking.ASKING
    title = "Request a trade bust"
    lead = "Form TB1, for a trade that you lost on by an error, within 30 minutes of it."
    template_name = "busts/new.html"
    form_class = RequestForm
    controlled = controlled.REQUEST_BUST

    @cached_property
    def trades_form(self) -> forms.Form:
        given = self.request.GET.dict()
        # The list of trades sends each ticked side as ID:side.
        if ticked := self.request.GET.getlist("side"):
            given["trade_ids"] = " ".join(side.rpartition(":")[0] for side in ticked)
        form_class = TradesForm if self.user.member_id else PaperTradesForm
        return form_class(given if given.get("trade_ids") else None)

    @cached_property
    def review(self) -> asking.Review | None:
        form = self.trades_form
        if form.is_valid():
            try:
                return asking.review(**form.cleaned_data, user=self.user, now=clock.now())
            except Refusal as refusal:
                self.show_refusal(form, refusal)
        return None

    def get_initial(self) -> dict[str, Any]:
        return {"signatory": self.user.name} if self.user.member_id else {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        findings = self.review.findings if self.review else []
        shown = [(each, each.line and SeenLine(each.line, self.user)) for each in findings]
        return super().get_context_data(findings=shown, undertaking=asking.UNDERTAKING, **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if not self.trades_form.is_valid():
            raise Refusal("bad_line_count", "Give the trades first.")
        trades = self.trades_form.cleaned_data
        bust = self.act(**trades, **values)
        self.success_url = bust.path
        return f"{bust} is with market operations, who will verify it."

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        if isinstance(refusal, BadLines):
            refusal = Refusal(refusal.code, "Nothing was sent. The cause is beside the trade.")
        super().show_refusal(form, refusal)
