from datetime import date
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from core import clock
from core.api.endpoints import Detail, List, Write
from core.api.errors import ErrorSerializer
from core.api.fields import Code, Exact
from core.permissions import Permission
from margin.api.days import DAY, OfSettledDay, takes_a_day
from margin.filters import AccountMarginFilters, MemberMarginFilters
from margin.models import AccountMargin, MemberMargin
from margin.span_file import live_span_download, span_download
from margin.what_if import MAY_ASK, MOST_LINES, Line, what_if
from margin.workings import Workings, account_margins, workings_of


class _OfAccount(serializers.Serializer):
    member = serializers.CharField(source="account.member.code")
    account = serializers.CharField(source="account.code")
    account_id = serializers.IntegerField(source="account.pk")
    category = serializers.CharField(source="account.category")


class AccountMarginSerializer(_OfAccount):
    category = serializers.CharField()
    day = serializers.DateField()
    amount_usd = Exact()


class MemberMarginSerializer(serializers.Serializer):
    day = serializers.DateField()
    member = serializers.CharField()
    type = serializers.CharField(source="member.type", help_text="`clearing` or `trading`.")
    category = serializers.CharField()
    amount_usd = Exact()


class ScenarioLossSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    price_move = serializers.CharField(source="scenario.move", help_text="In rates, like `-2/3`.")
    volatility = serializers.CharField(source="scenario.volatility")
    cover_percent = serializers.IntegerField(source="scenario.cover_percent")
    loss = Exact()
    is_worst = serializers.BooleanField()


class CreditEarnedSerializer(serializers.Serializer):
    against = serializers.CharField()
    percent = Exact()
    lots = serializers.IntegerField()
    amount = Exact()


class SeriesHeldSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    lots = serializers.IntegerField()
    price = Exact(allow_null=True)
    value = Exact(help_text="Of all its lots. Negative when they are short.")
    future_price = Exact(allow_null=True)
    volatility = Exact(allow_null=True, help_text="In percent. Null if it cannot be priced.")
    delta = Exact(allow_null=True, help_text="Of one long lot.")
    losses = serializers.ListField(
        child=Exact(), allow_null=True, help_text="Of one long lot, in each of the 16 scenarios."
    )


class OptionPartsSerializer(serializers.Serializer):
    series = SeriesHeldSerializer(many=True)
    long_delta = Exact(help_text="Summed over the months that are net long, futures included.")
    short_delta = Exact()
    short_lots = serializers.IntegerField(help_text="Those that bear the minimum.")
    unpriced_lots = serializers.IntegerField(help_text="Short lots that cannot be priced.")


class ProductPartsSerializer(serializers.Serializer):
    product = serializers.CharField()
    currency = serializers.CharField(source="product.currency")
    long_lots = serializers.IntegerField()
    short_lots = serializers.IntegerField()
    awaiting_lots = serializers.IntegerField()
    rate = Exact(source="parameters.rate")
    scenarios = ScenarioLossSerializer(many=True)
    scan_risk = Exact()
    spread_charge = Exact()
    credits = CreditEarnedSerializer(many=True)
    credit = Exact()
    extra = Exact()
    delivery = Exact()
    amount = Exact(help_text="In the trading currency, as are its parts.")
    usd_rate = Exact(allow_null=True, help_text="Null for a product in USD.")
    amount_usd = Exact(allow_null=True, help_text="Null on an opening day that had no spot rate.")
    short_option_minimum = Exact(help_text="It replaces the parts before `delivery`, if larger.")
    net_option_value = Exact(help_text="It comes off the larger, as far as zero.")
    unpriced = Exact(help_text="Added for short options that cannot be priced.")
    options = OptionPartsSerializer(allow_null=True, help_text="Null if it holds none.")


class MarginPartsSerializer(serializers.Serializer):
    stored = AccountMarginSerializer()
    agrees = serializers.BooleanField(help_text="Whether the parts add up to the stored figure.")
    products = ProductPartsSerializer(many=True)


class WhatIfLineSerializer(serializers.Serializer):
    member = Code()
    account = Code()
    instrument = Code()
    quantity = serializers.IntegerField(help_text="Negative for a sale, or a short position.")
    to_member = Code(required=False, help_text="By default, the same member.")
    to_account = Code(required=False, help_text="Makes the line a transfer.")


class WhatIfSerializer(serializers.Serializer):
    lines = serializers.ListField(child=WhatIfLineSerializer(), max_length=MOST_LINES)


class WhatIfOutcomeSerializer(_OfAccount):
    before_usd = Exact()
    after_usd = Exact()
    change_usd = Exact()
    products = ProductPartsSerializer(many=True, help_text="The parts of `after_usd`.")
    premium_usd = Exact(help_text="Of the options traded, at model prices. Negative when paid.")


class WhatIfAnswerSerializer(serializers.Serializer):
    accounts = WhatIfOutcomeSerializer(many=True)


@takes_a_day
class AccountMargins(OfSettledDay, List):
    """Each account's scenario-based initial margin at the end of a settled day."""

    permission = Permission.VIEW_RISK
    serializer_class = AccountMarginSerializer
    filterset_class = AccountMarginFilters
    ordering = ("account_id",)
    queryset = AccountMargin.objects.none()

    def get_queryset(self) -> QuerySet:
        return account_margins(self.user, self.day_if_any() or date.min)


@takes_a_day
class MemberMargins(OfSettledDay, List):
    """The totals of each trading member and each clearing member, by category."""

    permission = Permission.VIEW_RISK
    serializer_class = MemberMarginSerializer
    filterset_class = MemberMarginFilters
    ordering = ("member__code", "category")
    queryset = MemberMargin.objects.none()

    def get_queryset(self) -> QuerySet:
        stored = MemberMargin.objects.visible_to(self.user).filter(
            day=self.day_if_any() or date.min
        )
        return stored.select_related("member")


@takes_a_day
class MarginParts(OfSettledDay, Detail):
    """What one account's initial margin is made of."""

    permission = Permission.VIEW_RISK
    serializer_class = MarginPartsSerializer

    def get_object(self) -> Workings:
        return workings_of(self.user, self.day(), self.kwargs["account"])


class SpanFile(OfSettledDay, Detail):
    """A settled day's margin parameters as a SPAN-format XML file."""

    permission = Permission.VIEW_RISK

    @extend_schema(
        parameters=[DAY],
        responses={
            (200, "application/xml"): OpenApiTypes.BINARY,
            **dict.fromkeys((400, 401, 403, 404, 406, 429), ErrorSerializer),
        },
    )
    def get(self, request: Any, **kwargs: Any) -> Any:
        return span_download(self.day())


class LiveSpanFile(Detail):
    """The open day's SPAN-format file, with the marks and spot rates of this moment."""

    permission = Permission.VIEW_RISK

    @extend_schema(
        responses={
            (200, "application/xml"): OpenApiTypes.BINARY,
            **dict.fromkeys((401, 403, 406, 429), ErrorSerializer),
        },
    )
    def get(self, request: Any, **kwargs: Any) -> Any:
        return live_span_download(clock.now())


class WhatIf(Write):
    """The margin of accounts as they stand now, after trades or transfers. Nothing is saved."""

    write_permission = MAY_ASK
    input_class = WhatIfSerializer
    output_class = WhatIfAnswerSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        lines = [Line(**line) for line in values["lines"]]
        return {"accounts": what_if(lines=lines, user=self.user, now=self.now)}
