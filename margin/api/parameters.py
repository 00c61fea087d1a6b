from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from contracts.models import Product
from core.api.endpoints import Detail, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from core.refusals import Refusal
from margin import controlled
from margin.collateral.holdings import book_day
from margin.parameter_history import all_changes
from margin.parameters import Parameters


class ProductParametersSerializer(serializers.Serializer):
    product = serializers.CharField()
    currency = serializers.CharField(source="product.currency")
    rate = Exact(help_text="For one lot, in the trading currency.")
    spread_benefit = Exact(help_text="In percent.")
    extra_margin = Exact(help_text="For one lot, long or short.")
    delivery_multiple = Exact(help_text="Times the rate, for a lot that awaits delivery.")
    volatility_scan = Exact(help_text="For options on it: the points that volatility moves.")
    short_option_minimum = Exact(help_text="In USD, for one short lot of an option on it.")


class MarginCreditSerializer(serializers.Serializer):
    first = Code()
    second = Code()
    percent = Exact()
    first_lots = serializers.IntegerField(
        required=False, help_text="So many offset `second_lots`. Left out, each stays as it was."
    )
    second_lots = serializers.IntegerField(required=False)


class MarginParametersSerializer(serializers.Serializer):
    day = serializers.DateField()
    products = ProductParametersSerializer(many=True)
    credits = MarginCreditSerializer(many=True, help_text="In the order in which they apply.")


class MarginChangeSerializer(serializers.Serializer):
    entered_at = serializers.DateTimeField()
    entered_by = serializers.CharField()
    effective_from = serializers.DateField(allow_null=True, help_text="Null from the start.")
    subject = serializers.CharField(help_text="A product, or the two of a credit.")
    parameter = serializers.CharField()
    value = Exact()


class MarginChangesSerializer(serializers.Serializer):
    changes = MarginChangeSerializer(many=True)


class NewMarginChangeSerializer(serializers.Serializer):
    product = Code()
    effective_from = serializers.DateField()
    rate = Exact(required=False)
    spread_benefit = Exact(required=False)
    extra_margin = Exact(required=False)
    delivery_multiple = Exact(required=False)
    volatility_scan = Exact(required=False)
    short_option_minimum = Exact(required=False)


class NewMarginCreditSerializer(MarginCreditSerializer):
    effective_from = serializers.DateField()


class _AnyDay(serializers.Serializer):
    day = serializers.DateField(required=False, help_text="By default, the open day.")


@extend_schema_view(get=extend_schema(parameters=[_AnyDay]))
class InForce(Detail):
    """The margin parameters in force on a day."""

    permission = Permission.VIEW_RISK
    serializer_class = MarginParametersSerializer

    def get_object(self) -> Parameters:
        asked = _AnyDay(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        return Parameters.on(asked.validated_data.get("day") or book_day(self.now), {})


class _Change(Write):
    write_permission = Permission.MANAGE_RISK
    output_class = MarginParametersSerializer

    def product(self, values: dict[str, Any], field: str) -> Product:
        symbol = values.pop(field)
        if product := Product.objects.filter(symbol=symbol).first():
            return product
        raise Refusal("unknown_product", f"There is no product {symbol}.", field=field)


class Changes(_Change, Detail):
    """Every change, the latest first. A POST sets the figures it gives, from an unsettled day."""

    permission = Permission.VIEW_RISK
    serializer_class = MarginChangesSerializer
    input_class = NewMarginChangeSerializer
    controlled = controlled.CHANGE_PARAMETERS

    def get_object(self) -> dict[str, Any]:
        return {"changes": all_changes()}

    def perform(self, values: dict[str, Any]) -> Parameters:
        product, day = self.product(values, "product"), values.pop("effective_from")
        self.act(product=product, effective_from=day, values=values)
        return Parameters.on(day, {})


class SetCredit(_Change):
    """Set the credit between two products from an unsettled day. Zero ends it."""

    input_class = NewMarginCreditSerializer
    controlled = controlled.SET_CREDIT

    def perform(self, values: dict[str, Any]) -> Parameters:
        first, second = self.product(values, "first"), self.product(values, "second")
        self.act(first=first, second=second, **values)
        return Parameters.on(values["effective_from"], {})
