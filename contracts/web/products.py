"""Products: their terms in force and history, and the forms that add and change them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy

from contracts import controlled, reference
from contracts.catalogue import shipped_terms_not_set
from contracts.filters import ProductFilters
from contracts.models import Product, TermsChange
from contracts.terms import Terms, terms_on
from contracts.web.changes import ReferenceFormPage
from contracts.web.product_forms import (
    TERM_LABELS,
    ChangeTermsForm,
    NewOptionForm,
    NewProductForm,
    terms_that_apply,
)
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text


@dataclass(frozen=True)
class ProductRow:
    product: Product
    terms: Terms


class ProductTable(Table):
    symbol = Text(
        "Symbol",
        "product.symbol",
        sort="symbol",
        link=lambda row: reverse("product", args=[row.product.symbol]),
    )
    name = Text("Name", "product.name", sort="name", css_class="clipped")
    asset_class = Text(
        "Class",
        lambda r: r.product.get_asset_class_display(),
        sort="asset_class",
        css_class="roomy",
    )
    currency = Text("Currency", "product.currency", sort="currency")
    tick = Number("Tick", "product.trading_tick", sort="tick")
    tick_value = Number("Tick value", "product.trading_tick_value", sort="tick_value")
    initial_margin = Number(
        "Initial margin", lambda row: None if row.product.is_option else row.terms.initial_margin
    )
    trade_fee = Number("Trade fee", "terms.trade_fee")
    clearing_fee = Number("Clearing fee", "terms.clearing_fee", css_class="roomy")
    sca_fee = Number("SCA fee", "terms.sca_fee", css_class="roomy")
    delivery = Text("Delivery", "terms.delivery")
    underlying = Text("Option on", "product.underlying", css_class="roomy")


class ProductsPage(ListPage):
    permission = None
    title = "Products"
    lead = "Terms on the open day. Margin is per lot in the trading currency; fees are USD a lot."
    template_name = "contracts/products.html"
    table_class = ProductTable
    columns_after_constants = 1
    filterset_class = ProductFilters
    ordering = ("symbol",)

    def get_queryset(self) -> QuerySet[Product]:
        return Product.objects.select_related("underlying").prefetch_related("changes")

    def rows(self, records: Iterable[Product]) -> Iterator[ProductRow]:
        today = reference.today()
        return (ProductRow(product, terms_on(product, today)) for product in records)

    def export_constants(self) -> dict[str, Any]:
        return {"effective_from": reference.today()}

    def without_shipped_terms(self) -> list[tuple[Product, str, str]]:
        return _without_shipped_terms(self.get_queryset())


def _without_shipped_terms(products: Iterable[Product]) -> list[tuple[Product, str, str]]:
    """Each with the terms in words, and as the query that fills in the form."""
    return [
        (
            product,
            ", ".join(f"{TERM_LABELS[n].lower()} {v}" for n, v in its.items()),
            urlencode(its),
        )
        for product in products
        if (its := shipped_terms_not_set(product))
    ]


class OneProductPage(Page):
    @cached_property
    def product(self) -> Product:
        products = Product.objects.prefetch_related("changes")
        return get_object_or_404(products, symbol=self.kwargs["symbol"])


class ProductPage(OneProductPage):
    permission = None
    template_name = "contracts/product.html"

    def get_title(self) -> str:
        return f"{self.product}: {self.product.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        product, today = self.product, reference.today()
        terms = terms_on(product, today)
        outrights = product.instruments.filter(near=None, last_trading_day__gte=today)
        return super().get_context_data(
            product=product,
            today=today,
            tick=product.trading_tick,
            tick_value=product.trading_tick_value,
            terms=[(label, getattr(terms, name)) for name, label in self._labels().items()],
            history=list(self._history())[::-1],
            listed=[instrument for instrument in outrights if instrument.trades_on(today)],
        )

    def without_shipped_terms(self) -> list[tuple[Product, str, str]]:
        return _without_shipped_terms([self.product])

    def _labels(self) -> dict[str, str]:
        return terms_that_apply(option=self.product.is_option)

    def _history(self) -> Iterator[dict[str, Any]]:
        so_far: dict[str, Any] = {}
        for change in self.product.changes.all():
            yield {
                "change": change,
                "is_from_start": change.effective_from == TermsChange.FROM_THE_START,
                "values": [
                    (label, so_far.get(name), change.values[name])
                    for name, label in self._labels().items()
                    if name in change.values
                ],
            }
            so_far |= change.values


class ProductFormPage(ReferenceFormPage):
    template_name = "contracts/product_form.html"
    field_aliases = {"class": "asset_class"}


class NewProductPage(ProductFormPage):
    title = "Add a product"
    lead = "Its instruments list themselves by the rules that you give here."
    form_class = NewProductForm
    submit_label = "Add product"
    success_url = reverse_lazy("products")
    controlled = controlled.ADD_PRODUCT

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.warn(self.act(values=values).notes)
        return f"{values['symbol']} is added."


class NewOptionPage(NewProductPage):
    title = "Add an option"
    lead = "It is European, on one lot of a future, and has that future's tick and expiries."
    form_class = NewOptionForm  # type: ignore[assignment]
    submit_label = "Add option"


class ChangeTermsPage(OneProductPage, ProductFormPage):
    lead = "Fill in only what changes. Grey text shows the terms on the open day."
    form_class = ChangeTermsForm
    submit_label = "Change terms"

    def get_title(self) -> str:
        return f"Change the terms of {self.product}"

    def get_initial(self) -> dict[str, Any]:
        return {"effective_from": reference.today()} | super().get_initial()

    def get_form(self, form_class: Any = None) -> ChangeTermsForm:
        form = super().get_form(form_class)
        form.leave_empty(terms_on(self.product, reference.today()))
        if not self.user.can(Permission.MANAGE_RISK) and not self.product.is_option:
            margin = form.fields["initial_margin"]
            margin.widget.attrs["readonly"] = True
            margin.help_text = "Risk staff change it, under margin parameters."
        return form

    def get_success_url(self) -> str:
        return reverse("product", args=[self.product.symbol])

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        day = values.pop("effective_from")
        self.controlled = controlled.change_of_terms(values, self.user)
        outcome = self.act(product=self.product.symbol, effective_from=day, values=values)
        self.warn(outcome.notes)
        if not outcome.changed_anything:
            return f"Nothing changed: {self.product} has those terms on {day} already."
        return f"The terms of {self.product} change from {day}."
