"""One request: its trades, its trail, and each step that is open to the user."""

from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from core.audit_log import Stamp
from core.controlled import Controlled
from core.permissions import Permission
from core.web.forms import ExactField, FormPage
from core.web.pages import Page
from settlement.busts import controlled, deciding, documents
from settlement.busts.models import Document
from settlement.busts.printing import pdf_of
from settlement.busts.reading import Action, Case, busts_for

_SERVICES: dict[Action, Any] = {
    Action.SET_REFERENCE: controlled.SET_REFERENCE,
    Action.INCLUDE_OTHER_LEG: controlled.INCLUDE_OTHER_LEG,
    Action.VERIFY: controlled.VERIFY,
    Action.REJECT: controlled.REJECT,
    Action.ASK_FOR_DOCUMENTS: documents.ask_for_documents,
    Action.WAIVE_FEE: controlled.WAIVE_FEE,
    Action.AGREE: deciding.agree,
    Action.DECLINE: deciding.decline,
    Action.SEND_DOCUMENT: documents.send_document,
}
_BUTTONS = {
    Action.VERIFY: "Verify as an error",
    Action.AGREE: "Agree",
    Action.DECLINE: "Do not agree",
    Action.SET_REFERENCE: "Set the reference price",
    Action.INCLUDE_OTHER_LEG: "Bust both legs",
    Action.ASK_FOR_DOCUMENTS: "Ask for documents",
    Action.SEND_DOCUMENT: "Send the document",
    Action.WAIVE_FEE: "Waive the fee",
    Action.REJECT: "Reject",
}
_OF_A_MEMBER = (Action.AGREE, Action.DECLINE, Action.SEND_DOCUMENT)


def _fields_of(action: Action, case: Case) -> dict[str, forms.Field]:
    def choice(label: str, values: list[str]) -> forms.Field:
        return forms.ChoiceField(label=label, choices=[(each, each) for each in values])

    def text(label: str, *, required: bool = True) -> forms.Field:
        return forms.CharField(label=label, max_length=500, required=required)

    match action:
        case Action.SET_REFERENCE:
            return {
                "instrument": choice("Instrument", case.instruments),
                "price": ExactField(label="Price", required=False),
                "spot": ExactField(label="Or spot, as quoted", required=False),
                "carry_percent": ExactField(label="And carry, % a year", required=False),
                "reason": text("Source, which both sides read"),
            }
        case Action.INCLUDE_OTHER_LEG:
            legs = [seen.trade.reference for seen in case.lines if seen.other_leg]
            price = ExactField(label="Its new price, or none to leave it", required=False)
            return {"trade_id": choice("The other leg of", legs), "price": price}
        case Action.ASK_FOR_DOCUMENTS:
            return {"member": choice("Of member", case.parties), "text": text("Which documents")}
        case Action.WAIVE_FEE:
            return {"reason": text("Why the fee is waived")}
        case Action.REJECT:
            return {"reason": text("Why it is rejected, if you wish to say", required=False)}
        case Action.AGREE:
            return {
                f"prices.{line.trade}": ExactField(
                    label=f"Your price for {line.trade}, from {line.reference_price} to just short "
                    f"of {line.trade.price}",
                    required=len(case.to_answer) == 1,
                )
                for line in case.to_answer
            }
        case Action.SEND_DOCUMENT:
            picker = forms.FileInput({"accept": ",".join(documents.TYPES)})
            label = "A PDF, image or text file of up to 5 MiB"
            return {"file": forms.FileField(label=label, widget=picker)}
    return {}


class _OneBust(Page):
    permission = Permission.VIEW_BUSTS

    def read(self) -> Case:
        return Case(get_object_or_404(busts_for(self.user), pk=self.kwargs["pk"]), self.user)


class BustPage(_OneBust, FormPage):
    template_name = "busts/bust.html"
    most_file_bytes = documents.MOST_BYTES

    @cached_property
    def case(self) -> Case:
        return self.read()

    @cached_property
    def action(self) -> Action:
        """Whether it is the time for it is the service's to say."""
        asked = self.request.POST.get("action", "")
        needed = Permission.REQUEST_BUSTS if asked in _OF_A_MEMBER else Permission.MANAGE_MARKET
        if not (self.case and asked in _SERVICES and self.user.can(needed)):
            raise PermissionDenied
        return Action(asked)

    def get_title(self) -> str:
        return f"Trade bust {self.case.bust}"

    def get_form(self, form_class: Any = None) -> forms.Form:
        if self.request.method != "POST":
            return forms.Form()
        return self._form_for(self.action, self.request.POST, self.request.FILES)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        refused, case = kwargs.get("form"), self.case
        steps = [
            (
                action,
                label,
                refused if refused and action is self.action else self._form_for(action),
            )
            for action, label in _BUTTONS.items()
            if action in case.actions
        ]
        return super().get_context_data(case=case, bust=case.bust, steps=steps, **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if self.action is Action.AGREE:
            named = {name.removeprefix("prices."): price for name, price in values.items()}
            values = {"prices": {name: p for name, p in named.items() if p is not None}}
        service = _SERVICES[self.action]
        if isinstance(service, Controlled):
            service.attempt(self.user, stamp.at, bust=self.case.bust, **values)
        else:
            service(bust=self.case.bust, **values, user=self.user, now=stamp.at)
        return self.read().trail[-1].text

    def form_invalid(self, form: forms.Form) -> HttpResponse:
        self.case = self.read()  # Somebody else may have moved it on.
        return super().form_invalid(form)

    def get_success_url(self) -> str:
        return self.case.bust.path

    def _form_for(self, action: Action, *sent: Any) -> forms.Form:
        form = forms.Form(*sent, auto_id=f"{action}-%s")  # type: ignore[misc]
        form.fields.update(_fields_of(action, self.case))
        return form


class BustPdf(_OneBust):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not (case := self.read()).sees_asker:
            raise Http404
        return pdf_of(case)


class DocumentFile(_OneBust):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        sent = Document.objects.visible_to(self.user).filter(bust=kwargs["pk"])
        return documents.as_download(get_object_or_404(sent, pk=kwargs["document"]))
