from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from contracts import controlled
from contracts.api.base import ReferenceEndpoint
from contracts.catalogue import shipped_terms_not_set
from contracts.filters import ProductFilters
from contracts.models import Product, TermsChange
from contracts.option_products import LONGEST_SYMBOL, NOT_GIVEN_FOR_OPTIONS
from contracts.options.strikes import MOST_EACH_SIDE
from contracts.terms import Delivery, PriceProcedure, terms_on
from core.api.endpoints import Detail, List, Write
from core.api.fields import Code, Day, Exact
from core.loading import Outcome
from core.permissions import Needed

_LARGEST_COUNT = 10**9


class TermsSerializer(serializers.Serializer):
    months = serializers.CharField(max_length=200, help_text="`12 serial`, or `Mar Jul Dec`.")
    last_trading_day = serializers.CharField(max_length=200, help_text="A rule: `rupee rule`.")
    final_price = serializers.CharField(max_length=200, required=False)
    delivery = serializers.ChoiceField([each.value for each in Delivery], required=False)
    settlement_method = serializers.ChoiceField(
        [each.value for each in PriceProcedure], required=False
    )
    initial_margin = Exact(help_text="For one lot, in the trading currency.")
    dynamic_band = Exact(required=False, help_text="In quote units. Zero means no band.")
    static_band = Exact(required=False)
    max_lots = serializers.IntegerField(min_value=1, max_value=_LARGEST_COUNT)
    max_lots_bank = serializers.IntegerField(min_value=1, max_value=_LARGEST_COUNT)
    trade_fee = Exact(help_text="USD a lot, as the other fees are.")
    clearing_fee = Exact()
    sca_fee = Exact()
    flat_spread_band = Exact(required=False, help_text="Where a spread buys the far month.")
    max_spread_lots = serializers.IntegerField(
        required=False, min_value=0, max_value=_LARGEST_COUNT, help_text="Zero is no extra limit."
    )
    static_band_percent = Exact(required=False, help_text="Of the reference price. Zero is none.")
    strikes = serializers.CharField(
        required=False, allow_blank=True, max_length=200, help_text="Of an option: `every 5`."
    )
    strikes_each_side = serializers.IntegerField(
        required=False, min_value=0, max_value=MOST_EACH_SIDE
    )


class IdentitySerializer(serializers.Serializer):
    symbol = Code(max_length=12)
    name = serializers.CharField(max_length=200)
    asset_class = serializers.ChoiceField(Product.AssetClass.choices)
    currency = Code(max_length=3)
    size = serializers.CharField(max_length=200)
    quote = serializers.CharField(max_length=200)
    tick = Exact()
    tick_value = Exact()
    final_tick = Exact(required=False, allow_null=True, help_text="A final price's finer tick.")
    launched_on = Day(required=False, allow_null=True)


class NewProductSerializer(IdentitySerializer, TermsSerializer):
    pass


class NewOptionSerializer(TermsSerializer):
    symbol = Code(max_length=LONGEST_SYMBOL)
    name = serializers.CharField(max_length=200)
    underlying = Code(max_length=12, help_text="The future. Terms that are left out are its own.")
    launched_on = Day(required=False, allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        given = {n: f for n, f in super().get_fields().items() if n not in NOT_GIVEN_FOR_OPTIONS}
        for name, field in given.items():
            field.required = name in ("symbol", "name", "underlying", "strikes")
        return given


class ProductSerializer(IdentitySerializer):
    underlying = serializers.CharField(allow_null=True, help_text="An option's future.")
    assumed = serializers.CharField(allow_blank=True, help_text="Terms with no published source.")
    terms = serializers.SerializerMethodField(help_text="Those of the open day.")
    shipped_terms_not_set = serializers.SerializerMethodField(
        help_text="Terms that a new home starts with, and that this product never had."
    )

    def get_shipped_terms_not_set(self, product: Product) -> dict[str, str]:
        return shipped_terms_not_set(product)

    @extend_schema_field(TermsSerializer)
    def get_terms(self, product: Product) -> dict[str, Any]:
        return TermsSerializer(terms_on(product, self.context["view"].today)).data

    def to_representation(self, product: Product) -> dict[str, Any]:
        tick, value = product.trading_tick, product.trading_tick_value
        in_quote_units = {"tick": f"{tick:f}", "tick_value": f"{value:f}"}
        return super().to_representation(product) | in_quote_units


class NewTermsSerializer(TermsSerializer):
    def get_fields(self) -> dict[str, Any]:
        terms = super().get_fields()
        for term in terms.values():
            term.required = False
        return {"effective_from": Day()} | terms


class TermsChangeSerializer(serializers.Serializer):
    effective_from = serializers.DateField(help_text="0001-01-01 for a product's first terms.")
    values = serializers.DictField(help_text="Only the terms that change.")
    entered_by = serializers.SerializerMethodField(help_text="`exchange`, for a member.")
    entered_at = serializers.DateTimeField()

    def get_entered_by(self, change: TermsChange) -> str:
        return "exchange" if self.context["view"].user.member_id else change.entered_by


class ProductEndpoint(ReferenceEndpoint):
    permission: Needed = None
    queryset: QuerySet = Product.objects.select_related("underlying").prefetch_related("changes")
    serializer_class: type[serializers.Serializer] = ProductSerializer
    lookup_field = "symbol"


class Products(ProductEndpoint, List, Write):
    """Products with their terms on the open day. A POST adds one."""

    filterset_class = ProductFilters
    ordering = ("symbol",)
    input_class = NewProductSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.ADD_PRODUCT

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(values=values)


class NewOption(ProductEndpoint, Write):
    """Add a European option on a future. It has the future's currency, tick and expiries."""

    input_class = NewOptionSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.ADD_PRODUCT

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(values=values)


class OneProduct(ProductEndpoint, Detail):
    """One product with its terms on the open day."""


class ProductTerms(ProductEndpoint, List, Write):
    """Each change to a product's terms. A POST changes those that it gives, from a day."""

    serializer_class = TermsChangeSerializer
    ordering = ("effective_from", "id")
    input_class = NewTermsSerializer
    controlled = controlled.CHANGE_TERMS

    def product(self) -> Product:
        return get_object_or_404(Product, symbol=self.kwargs["symbol"])

    def get_queryset(self) -> QuerySet[TermsChange]:
        return self.product().changes.all()

    def perform(self, values: dict[str, Any]) -> Outcome:
        day = values.pop("effective_from")
        self.controlled = controlled.change_of_terms(values, self.user)
        return self.act(product=self.product().symbol, effective_from=day, values=values)
