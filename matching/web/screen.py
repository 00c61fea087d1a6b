"""The trading screen: a shell, and the parts that static/trading.js asks for each second."""

from typing import Any

from django import forms
from django.http import HttpRequest, JsonResponse

from core import clock, keeping
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField
from core.web.pages import Page
from matching import orders
from matching.desk import watching
from matching.models import Order
from matching.web.actions import ActionForm, ActionPage
from matching.web.parts import Screen


class ScreenPage(Page):
    permission = Permission.VIEW_MARKET
    title = "Trading"
    template_name = "trading/screen.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        accounts = orders.tradable_accounts(self.user).order_by("code")
        return super().get_context_data(
            trades=self.user.can(Permission.TRADE),
            traders=orders.traders_below(self.user),
            first_account=accounts.values_list("code", flat=True).first(),
            types=Order.Type.choices,
            validities=Order.Validity.choices,
        )


class LiveParts(Page):
    """A part is drawn only if its mark is not among those that the browser says it has."""

    permission = Permission.VIEW_MARKET
    is_polled = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        with keeping.afresh("fresh" in request.GET):
            return self._changes(request)

    def _changes(self, request: HttpRequest) -> JsonResponse:
        name = request.GET.get("instrument", "").replace("\0", "")
        screen = Screen(self.user, name, clock.now())
        has, parts = set(request.GET.get("has", "").split(",")), {}
        shows_positions, chain = request.GET.get("tab") == "positions", request.GET.get("chain", "")
        for part in screen.parts(shows_positions=shows_positions, chain=chain):
            if part.mark not in has:
                parts[part.name] = {"mark": part.mark, "html": part.html(request)}
        return JsonResponse(screen.standing() | {"parts": parts})


class WatchForm(ActionForm):
    instrument = CodeField(max_length=30, help_text="A product's symbol adds all of its months.")
    change = forms.ChoiceField(
        choices=[("add", "Add"), ("remove", "Remove"), ("up", "Move up"), ("down", "Move down")]
    )


class WatchListPage(ActionPage):
    permission = Permission.VIEW_MARKET
    title = "Change your watch list"
    form_class = WatchForm
    field_aliases = {"instruments": "instrument"}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        name, change = values["instrument"], values["change"]
        if change == "add":
            watching.watch(user=self.user, name=name)
            return f"Watching {name}."
        if change == "remove":
            watching.unwatch(user=self.user, name=name)
            return f"No longer watching {name}."
        watching.move(user=self.user, name=name, places=-1 if change == "up" else 1)
        return f"Moved {name} {change}."
