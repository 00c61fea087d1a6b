"""Trading protection limits, and a member's choice about trading with itself."""

from decimal import Decimal
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse, reverse_lazy

from contracts.models import Product
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text
from matching import limits
from matching.desk import protection
from matching.desk.filters import LimitFilters
from matching.limits import Owner, level_of
from matching.models import ProtectionLimits
from members.models import Member, User

_LIMITS = {
    "order_lots": ("Order volume, lots", "Rejects a larger order."),
    "order_usd": ("Order turnover, USD", "Rejects an order that is worth more."),
    "better_basis_points": ("Better than opposite side, %", "Rejects a price further through it."),
    "worse_basis_points": ("Worse than same side, %", "Rejects a price further behind it."),
    "open_lots": ("Open order volume, lots", "Rejects an order that takes working lots above it."),
    "open_usd": ("Open order turnover, USD", "The same, by value."),
    "net_lots": ("Net position volume, lots", "Flags a trade that leaves a larger position."),
    "net_usd": ("Net position turnover, USD", "The same, by value."),
}


def _is_percent(name: str) -> bool:
    return name.endswith("_basis_points")


def _percent(basis_points: int | None) -> Decimal | None:
    return None if basis_points is None else Decimal(basis_points).scaleb(-2)


def _shown(name: str, value: int | None) -> Decimal | int | None:
    return _percent(value) if _is_percent(name) else value


def _key(owner: Owner) -> str:
    return f"{level_of(owner)}:{owner or ''}"


def _label(owner: Owner) -> str:
    return f"{level_of(owner).label} {owner or ''}".strip()


def _url(product: Product, owner: Owner) -> str:
    return f"{reverse('product-limits')}?{urlencode({'product': product, 'owner': _key(owner)})}"


def _own_trading_member(user: User) -> Member | None:
    return None if user.at_clearing_member else user.member


class LimitTable(Table):
    product = Text(
        "Product", "product.symbol", sort="product__symbol", link=lambda r: _url(r.product, r.owner)
    )
    level = Text("Level", lambda row: row.get_level_display(), sort="level")
    owner = Text("Owner", lambda row: row.owner and row.owner.code)
    order_lots = Number("Order, lots")
    order_usd = Number("Order, USD")
    better_percent = Number("Better, %", lambda r: _percent(r.better_basis_points))
    worse_percent = Number("Worse, %", lambda r: _percent(r.worse_basis_points))
    open_lots = Number("Open, lots")
    open_usd = Number("Open, USD")
    net_lots = Number("Net, lots")
    net_usd = Number("Net, USD")


def _pickers(user: User, owner: Owner) -> dict[str, Any]:
    owners = dict.fromkeys([*protection.owners_in_sight(user), owner])
    return {
        "products": Product.objects.all(),
        "owners": [(_key(each), _label(each)) for each in owners],
        "chosen_owner": _key(owner),
    }


class LimitsPage(ListPage):
    permission = Permission.VIEW_MARKET
    title, tab = "Protection limits", "limits"
    lead = "Set for each product. The strictest of a trader's, its members' and the global applies."
    template_name = "trading/limits.html"
    table_class, filterset_class = LimitTable, LimitFilters
    ordering = ("product__symbol", "id")
    empty_text = "No limit is set that concerns you."

    def get_queryset(self) -> QuerySet[ProtectionLimits]:
        return protection.limits_in_sight(self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        member = _own_trading_member(self.user)
        return super().get_context_data(
            **_pickers(self.user, protection.own_level(self.user)),
            trading_member=member,
            prevents=member and limits.prevents_self_trade(member),
        )


class LimitsForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name, (label, _) in _LIMITS.items():
            places = 2 if _is_percent(name) else 0
            field = ExactField(label=label, required=False, min_value=0, decimal_places=places)
            field.widget.attrs |= {"aria-label": label, "placeholder": "No limit"}
            if not places:
                field.error_messages["max_decimal_places"] = "Write a whole number."
            self.fields[name] = field


class ProductLimitsPage(FormPage):
    """One owner's limits beside those above it. The owner can change them."""

    permission = Permission.VIEW_MARKET
    template_name = "trading/product_limits.html"
    form_class = LimitsForm
    lead = "The strictest in each row applies. A change binds the next order."

    @cached_property
    def subject(self) -> tuple[Product, Owner]:
        symbol, key = (self.request.GET.get(n, "").replace("\0", "") for n in ("product", "owner"))
        level, _, code = (key or _key(protection.own_level(self.user))).partition(":")
        try:
            return protection.product_named(symbol), protection.find_owner(self.user, level, code)
        except Refusal:
            raise Http404 from None

    @cached_property
    def strictest(self) -> list[protection.Limit]:
        return protection.strictest(self.user, *self.subject)

    def get_title(self) -> str:
        product, owner = self.subject
        return f"{product} limits: {_label(owner)}"

    def get_success_url(self) -> str:
        return _url(*self.subject)

    def get_initial(self) -> dict[str, Any]:
        return {each.name: _shown(each.name, each.values[-1]) for each in self.strictest}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context, (product, owner) = super().get_context_data(**kwargs), self.subject
        rows = [
            {
                "field": context["form"][each.name],
                "effect": _LIMITS[each.name][1],
                "values": [_shown(each.name, value) for value in each.values],
                "applies": _shown(each.name, each.applies),
                "level": each.level and each.level.label,
            }
            for each in self.strictest
        ]
        return context | {
            **_pickers(self.user, owner),
            "chosen_product": product,
            "levels": [_label(each) for each in protection.chain(owner)],
            "rows": rows,
            "may_set": limits.may_set_limits(self.user, owner),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not limits.may_set_limits(self.user, self.subject[1]):
            raise PermissionDenied
        return super().post(request, *args, **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        product, owner = self.subject
        whole = {
            name: None if value is None else int(value * 100 if _is_percent(name) else value)
            for name, value in values.items()
        }
        limits.set_limits(actor=self.user, product=product, owner=owner, limits=whole, now=stamp.at)
        return "The limits are saved."


class SelfTradeForm(forms.Form):
    prevents = forms.BooleanField(
        label="Cancel an incoming order that would trade with its own PKA", required=False
    )


class SelfTradePage(FormPage):
    permission = Permission.SET_PROTECTION
    title = "Self-trade prevention"
    lead = "It holds for all of your member's traders and products. The resting order stays."
    form_class = SelfTradeForm
    success_url = reverse_lazy("protection-limits")

    @classmethod
    def is_open_to(cls, user: Any) -> bool:
        return super().is_open_to(user) and _own_trading_member(user) is not None

    def get_initial(self) -> dict[str, Any]:
        return {"prevents": limits.prevents_self_trade(self.user.member)}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        limits.set_self_trade_prevention(
            actor=self.user, member=self.user.member, **values, now=stamp.at
        )
        return f"Self-trade prevention is {'on' if values['prevents'] else 'off'}."
