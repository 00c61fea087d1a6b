"""Each product's minimum sizes, and the form that changes them."""

from functools import cached_property, partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy
from django.utils.html import format_html

from clearing.wholesale.sizes import products_with_sizes, set_sizes, sizes_of
from contracts.models import Product
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text


class Least(Number):
    def cell(self, row: Any, name: str) -> int | None:
        return sizes_of(row)[name]

    def shown(self, cell: Any) -> str:
        return "Not offered" if cell is None else super().shown(cell)


class Change(Text):
    is_exported = False

    def shown(self, cell: Any) -> str:
        url = reverse("change-wholesale-sizes", args=[cell])
        return format_html('<a href="{}" aria-label="Change {}">Change</a>', url, cell)


class SizeTable(Table):
    symbol = Text("Product", sort="symbol")
    name = Text("Name", sort="name", css_class="optional")
    block = Least("Block, lots")
    efp = Least("EFP, lots")
    efs = Least("EFS, lots")
    change = Change("", "symbol")


class SizesPage(ListPage):
    permission = Permission.VIEW_MOVES
    title = "Minimum sizes"
    lead = "The fewest lots that a wholesale trade can have. No largest order size applies."
    template_name = "wholesale/list.html"
    table_class = SizeTable
    ordering = ("symbol",)

    def get_queryset(self) -> QuerySet[Product]:
        return products_with_sizes()

    def hidden_columns(self) -> tuple[str, ...]:
        return () if ChangeSizesPage.is_open_to(self.user) else ("change",)


_lots = partial(forms.IntegerField, required=False, help_text="Empty if it is not offered.")


class SizesForm(forms.Form):
    block = _lots(label="Block, lots")
    efp = _lots(label="EFP, lots")
    efs = _lots(label="EFS, lots")


class ChangeSizesPage(FormPage):
    permission = Permission.MANAGE_MARKET
    lead = "They apply at once, and to reports that are still waiting."
    template_name = "wholesale/form.html"
    form_class = SizesForm
    success_url = reverse_lazy("wholesale-sizes")

    @cached_property
    def product(self) -> Product:
        return get_object_or_404(products_with_sizes(), symbol=self.kwargs["symbol"])

    def get_title(self) -> str:
        return f"Minimum sizes in {self.product}"

    def get_initial(self) -> dict[str, Any]:
        return dict(sizes_of(self.product))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if set_sizes(product=self.product, sizes=values, stamp=stamp):
            return f"The minimum sizes in {self.product} are changed."
        return "Nothing changed."
