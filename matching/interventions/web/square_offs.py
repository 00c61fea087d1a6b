"""Choose the lots to close, look at the orders, and send them."""

from functools import cached_property
from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from accounts.models import Account
from clearing.models import MAX_LOTS
from contracts.models import Instrument
from core import attempts, clock
from core.controlled import Lodged, done_or_lodged
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from core.web.forms import ExactField, sentence
from core.web.pages import Page
from matching.controlled import SQUARE_OFF
from matching.interventions import square_offs
from matching.interventions.square_offs import Line, Outcome


class LineForm(forms.Form):
    lots = forms.IntegerField(
        min_value=0, max_value=MAX_LOTS, required=False, widget=forms.TextInput
    )
    price = ExactField(required=False)

    def __init__(self, data: Any, instrument: Instrument, held: int, *, is_chosen: bool) -> None:
        initial = {"lots": min(abs(held), MAX_LOTS)} if is_chosen else {}
        super().__init__(data, prefix=str(instrument.pk), initial=initial)
        self.instrument, self.held = instrument, held
        for name, label in (("lots", "Lots to close"), ("price", "Worst price")):
            self.fields[name].widget.attrs["aria-label"] = f"{label} in {instrument}"


class SquareOffPage(Page):
    """`?instrument=` fills in only that position."""

    permission = (Permission.SQUARE_OFF, Permission.MANAGE_RISK)
    template_name = "risk/square_off.html"

    @cached_property
    def account(self) -> Account:
        return get_object_or_404(square_offs.closable_accounts(self.user), pk=self.kwargs["pk"])

    @cached_property
    def rows(self) -> list[LineForm]:
        data = self.request.POST if self.request.method == "POST" else None
        held = square_offs.open_positions(self.account)
        # A position that has been closed since the form was shown must not vanish unremarked.
        sent = [key[:-5] for key in data or () if key.endswith("-lots") and len(key) < 15]
        named = Instrument.objects.filter(pk__in=[pk for pk in sent if pk.isdecimal()])
        held = dict.fromkeys(named.select_related("product"), 0) | held
        chosen = self.request.GET.get("instrument")
        return [
            LineForm(data, instrument, lots, is_chosen=chosen in (None, instrument.name))
            for instrument, lots in held.items()
        ]

    def get_title(self) -> str:
        return f"Square off {self.account}"

    def back_url(self) -> str:
        if self.user.can(Permission.VIEW_RISK):
            return reverse("risk-account", args=[self.account.pk])
        return reverse("open-positions")

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if not all([row.is_valid() for row in self.rows]):  # noqa: C419  Each must show its errors.
            return self._show(status=400)
        if "change" in request.POST:
            return self._show()
        chosen = [row for row in self.rows if row.cleaned_data["lots"]]
        lines = [Line(row.instrument, **row.cleaned_data) for row in chosen]
        asked = {"account": self.account, "lines": lines, "user": self.user, "now": clock.now()}
        try:
            if (key := request.POST.get("send")) and self.user.member_id is None:
                return redirect(self._send_for_the_house(lines, key))
            if key:
                self._report(square_offs.send(**asked, key=key))
                return redirect(self.back_url())
            return self._show(preview=square_offs.preview(**asked), key=uuid4().hex)
        except BadLines as refusal:
            for index, fault in refusal.faults.items():
                field = "price" if fault.field == "price" else "lots"
                chosen[index].add_error(field, sentence(fault.message))
            return self._show(status=400)
        except Refusal as refusal:
            return self._show(status=400, problem=refusal.message)

    def _send_for_the_house(self, lines: list[Line], key: str) -> str:
        """Once for each preview. Returns the address to go to."""
        now, asked = clock.now(), {"account": self.account, "lines": lines}

        def write() -> str:
            answer = done_or_lodged(lambda: SQUARE_OFF.attempt(self.user, now, **asked))
            if isinstance(answer, Lodged):
                text = f"Nothing is done yet: {answer.request} awaits a second person."
                messages.success(self.request, text)
                return answer.path
            self._report(answer)
            return self.back_url()

        content = f"{self.request.path} {key}".encode()
        name, stamp = attempts.fingerprint_of(content), self.user.stamp(now)
        return attempts.once(key=name, content=content, stamp=stamp, write=write)[0]

    def _show(self, status: int = 200, **context: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(**context), status=status)

    def _report(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            order, name = outcome.order, outcome.instrument
            if outcome.cancelled:
                text = f"{name}: cancelled {outcome.cancelled:,} working order(s) to make room."
                messages.warning(self.request, text)
            if outcome.refusal:
                messages.warning(self.request, f"{name}: {outcome.refusal.message}")
            elif order and order.filled_lots:
                is_whole = order.filled_lots == order.lots
                text = f"{name}: closed {order.filled_lots:,} of {order.lots:,} lot(s) "
                text += f"at an average of {order.average_price:,f}."
                text += "" if is_whole else " The rest found no price, and is cancelled."
                (messages.success if is_whole else messages.warning)(self.request, text)
            else:
                messages.warning(self.request, f"{name}: nothing traded, for want of a price.")
