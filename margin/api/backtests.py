from dataclasses import dataclass
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import parsers, serializers

from contracts.models import Product
from core.api.endpoints import Detail, Write
from core.api.fields import Code, Exact
from core.api.limits import JsonParser
from core.files.spec import ReadOptions
from core.permissions import Permission
from core.refusals import Refusal
from margin.adequacy import MAY_READ
from margin.adequacy.backtests import Backtest, all_backtests, backtest
from margin.adequacy.histories import PastPrice, Source, store_history
from margin.adequacy.history_files import DATE_ORDERS, store_history_file
from margin.uploads import MOST_MIB, on_disk


class BacktestSummarySerializer(serializers.Serializer):
    product = serializers.CharField()
    currency = serializers.CharField(source="product.currency")
    prices = serializers.CharField(source="source", help_text="`settled` or `uploaded`.")
    first_day = serializers.DateField(allow_null=True)
    last_day = serializers.DateField(allow_null=True)
    days = serializers.IntegerField()
    left_out = serializers.IntegerField(help_text="Days after a gap or a change of contract.")
    breach_count = serializers.IntegerField()
    worst_day = serializers.DateField(allow_null=True)
    coverage = Exact(allow_null=True, help_text="In percent.")
    meets_target = serializers.BooleanField(allow_null=True, help_text="Coverage of 99% or more.")
    rate_needed = Exact(allow_null=True, help_text="The least that would have met it.")


class BacktestsSerializer(serializers.Serializer):
    backtests = BacktestSummarySerializer(many=True)


class MarginBreachSerializer(serializers.Serializer):
    day = serializers.DateField()
    previous_day = serializers.DateField()
    contract = serializers.CharField(allow_blank=True)
    previous_price = Exact()
    price = Exact()
    gain = Exact(help_text="On one long lot, in the trading currency.")
    rate = Exact()
    excess = Exact()
    may_be_roll = serializers.BooleanField()


class BacktestSerializer(BacktestSummarySerializer):
    breaches = MarginBreachSerializer(many=True, help_text="The worst first.")


class _Choices(serializers.Serializer):
    prices = serializers.ChoiceField([each.value for each in Source], required=False)
    first_day = serializers.DateField(required=False)
    last_day = serializers.DateField(required=False)
    rate = serializers.DecimalField(
        15, 6, min_value=0, required=False, help_text="In place of the rates that were in force."
    )


class PastPriceSerializer(serializers.Serializer):
    date = serializers.DateField()
    price = Exact()
    contract = Code(max_length=30, required=False)


class PriceHistorySerializer(serializers.Serializer):
    lines = serializers.ListField(child=PastPriceSerializer(), required=False)
    file = serializers.FileField(required=False, help_text="In a multipart body, for `lines`.")
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)


class UploadedHistorySerializer(BacktestSummarySerializer):
    warnings = serializers.ListField(child=serializers.CharField(), help_text="About the file.")


@dataclass(frozen=True)
class _Uploaded(Backtest):
    warnings: list[str]


def _product(symbol: str) -> Product:
    futures = Product.objects.filter(underlying=None)
    return get_object_or_404(futures.prefetch_related("changes"), symbol=symbol)


@extend_schema_view(get=extend_schema(operation_id="backtests_list"))
class Backtests(Detail):
    """How often each product's rate covered one day's move on one lot."""

    permission = MAY_READ
    serializer_class = BacktestsSerializer

    def get_object(self) -> dict[str, Any]:
        return {"backtests": all_backtests()}


@extend_schema_view(get=extend_schema(parameters=[_Choices]))
class OneBacktest(Detail):
    """One product's backtest with its breaches: on its uploaded history, if it has one."""

    permission = MAY_READ
    serializer_class = BacktestSerializer

    def get_object(self) -> Backtest:
        asked = _Choices(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        choices = dict(asked.validated_data)
        source = Source(choices.pop("prices")) if "prices" in choices else None
        return backtest(_product(self.kwargs["symbol"]), source, **choices)


class History(Write):
    """Replace the product's uploaded price history. The answer is the backtest on it."""

    write_permission = Permission.MANAGE_RISK
    parser_classes = (JsonParser, parsers.MultiPartParser)
    input_class = PriceHistorySerializer
    output_class = UploadedHistorySerializer
    most_file_bytes = MOST_MIB * 2**20

    def perform(self, values: dict[str, Any]) -> Backtest:
        product, stamp = _product(self.kwargs["symbol"]), self.stamp()
        if ("file" in values) == bool(values.get("lines")):
            raise Refusal("one_history", "Send either `lines` or a `file`.")
        warnings: list[str] = []
        if "file" in values:
            options = ReadOptions(date_order=values.get("date_order") or None)
            with on_disk(values["file"]) as path:
                store_history_file(
                    product=product, path=path, options=options, stamp=stamp, warnings=warnings
                )
        else:
            lines = values["lines"]
            prices = [PastPrice(p["date"], p["price"], p.get("contract", "")) for p in lines]
            store_history(product=product, prices=prices, source="the API", stamp=stamp)
        return _Uploaded(**vars(backtest(product, Source.UPLOADED)), warnings=warnings)
