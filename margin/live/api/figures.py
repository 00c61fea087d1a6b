from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from accounts.models import Account
from clearing.api.days import day_asked, day_parameter
from contracts.days import current_day
from contracts.models import Instrument
from core.api.endpoints import Detail, List
from core.api.fields import Exact
from core.permissions import Permission
from margin.api.margins import ProductPartsSerializer
from margin.live.breakdown import AccountBreakdown, Breakdown
from margin.live.models import Sample
from margin.live.reading import Overview, accounts_in_sight, members_in_sight, read_overview
from margin.live.workings import Workings, workings_of
from margin.options.profile import profiles_of
from members.models import Member
from members.web.days import settled_days_visible_to


class LiveRateSerializer(serializers.Serializer):
    currency = serializers.CharField()
    usd_rate = Exact(allow_null=True, help_text="If null, USD figures leave the currency out.")
    as_of = serializers.DateTimeField(allow_null=True)
    age_seconds = serializers.IntegerField(allow_null=True)


class _Used(serializers.Serializer):
    member = serializers.CharField()
    initial_margin_usd = Exact(source="usage.initial_margin")
    variation_usd = Exact(source="usage.variation", help_text="Negative for a net loss.")
    adjustments_usd = Exact(
        source="usage.adjustments", help_text="Those of the next run. They net with variation."
    )
    unpaid_usd = Exact(source="usage.unpaid")
    requirement_usd = Exact(source="usage.requirement")
    headroom_usd = Exact(source="usage.headroom", allow_null=True)
    utilisation_percent = Exact(
        source="usage.percent", allow_null=True, help_text="Null with no limit or no collateral."
    )
    level = serializers.IntegerField(source="usage.level", help_text="0, 70, 80, 90 or 100.")
    premium_usd = Exact(
        source="usage.premium", help_text="Today's, negative when payable. It nets with variation."
    )


class TraderRiskSerializer(_Used):
    limit_usd = Exact(source="usage.capacity", allow_null=True)
    restriction = serializers.CharField(help_text="`none`, `reduce_only` or `stopped`.")


class PoolRiskSerializer(_Used):
    category = serializers.CharField(source="usage.category")
    collateral_usd = Exact(source="usage.capacity", help_text="What counts, after haircuts.")


class RiskOverviewSerializer(serializers.Serializer):
    as_of = serializers.DateTimeField(source="figures.as_of")
    day = serializers.DateField(source="figures.day")
    is_watched = serializers.BooleanField(
        help_text="If false, the figures are current but alerts and restrictions may not be."
    )
    trading_members = TraderRiskSerializer(many=True)
    clearing_members = PoolRiskSerializer(many=True, source="pools")
    rates = LiveRateSerializer(many=True)
    unpriced = serializers.ListField(
        child=serializers.CharField(), help_text="Futures with held options that cannot be priced."
    )


class CurrencyVariationSerializer(serializers.Serializer):
    currency = serializers.CharField()
    variation = Exact()
    variation_usd = Exact(allow_null=True)
    rate = LiveRateSerializer(allow_null=True, help_text="Null for USD.")


class InstrumentVariationSerializer(serializers.Serializer):
    instrument = serializers.CharField()
    long_lots = serializers.IntegerField()
    short_lots = serializers.IntegerField()
    awaiting_lots = serializers.IntegerField(help_text="Expired, and margined until delivered.")
    price = Exact(allow_null=True, help_text="The mark.")
    price_basis = serializers.CharField(
        help_text="`last_trade`, `entered_price`, `nearest_month`, `previous_settlement` or `none`."
        " For an option, `model` or `unpriced`."
    )
    traded_at = serializers.DateTimeField(allow_null=True)
    currency = serializers.CharField()
    variation = Exact(help_text="In the trading currency.")
    variation_usd = Exact(allow_null=True)
    follows = serializers.CharField(allow_null=True, help_text="The month that it has moved with.")
    moved_by = Exact(allow_null=True, help_text="How far that month has moved.")
    premium = Exact(help_text="Of today's trades in an option, which has no variation margin.")
    premium_usd = Exact(allow_null=True)
    volatility = Exact(allow_null=True, help_text="What the model prices an option with.")
    future_price = Exact(allow_null=True)


class _OfAccount(serializers.Serializer):
    member = serializers.CharField(source="account.member.code")
    account = serializers.CharField(source="account.code")
    account_id = serializers.IntegerField(source="account.pk")
    category = serializers.CharField(source="account.category")


class AccountRiskSerializer(_OfAccount):
    initial_margin_usd = Exact(source="initial_margin")
    variation_usd = Exact()
    premium_usd = Exact(help_text="For today's trades in options. Negative when payable.")


class MemberRiskSerializer(serializers.Serializer):
    overview = RiskOverviewSerializer(help_text="Of this member, and those whom it clears.")
    currencies = CurrencyVariationSerializer(many=True)
    instruments = InstrumentVariationSerializer(many=True)
    accounts = AccountRiskSerializer(many=True, source="weights")


class HolderSerializer(_OfAccount):
    figures = InstrumentVariationSerializer()


class HoldersSerializer(serializers.Serializer):
    as_of = serializers.DateTimeField()
    holders = HolderSerializer(many=True)


class AccountBreakdownSerializer(AccountRiskSerializer):
    as_of = serializers.DateTimeField(source="overview.figures.as_of")
    currencies = CurrencyVariationSerializer(many=True)
    instruments = InstrumentVariationSerializer(many=True)
    products = ProductPartsSerializer(many=True, help_text="The parts of its initial margin.")
    premium_usd = Exact()


class GreeksSerializer(serializers.Serializer):
    delta = Exact(help_text="In lots of the future.")
    gamma = Exact(help_text="The change in delta as the price rises by 1.")
    vega = Exact(help_text="The gain from one more point of volatility.")
    theta = Exact(help_text="The gain from one day's passing.")


class SeriesGreeksSerializer(serializers.Serializer):
    instrument = serializers.CharField(source="held.instrument")
    lots = serializers.IntegerField(source="held.lots")
    price = Exact(source="held.price")
    volatility = Exact(source="held.volatility")
    greeks = GreeksSerializer(help_text="Of all its lots.")


class ProfitPointSerializer(serializers.Serializer):
    price = Exact()
    today = Exact()
    at_expiry = Exact()


class ProductGreeksSerializer(serializers.Serializer):
    product = serializers.CharField()
    currency = serializers.CharField(source="product.currency", help_text="Of every amount.")
    future = serializers.CharField(help_text="It is under the options that expire first.")
    price = Exact()
    expiry = serializers.DateField()
    future_lots = serializers.IntegerField(help_text="Net, over all months.")
    total = GreeksSerializer(help_text="With the futures.")
    series = SeriesGreeksSerializer(many=True)
    profit = ProfitPointSerializer(
        many=True, source="points", help_text="From the value now, as all months move alike."
    )
    unpriced = serializers.ListField(child=serializers.CharField(), help_text="Series left out.")


class AccountGreeksSerializer(_OfAccount):
    as_of = serializers.DateTimeField()
    products = ProductGreeksSerializer(many=True)


class VariationLineSerializer(serializers.Serializer):
    cause = serializers.CharField()
    lots = serializers.IntegerField()
    price = Exact()
    gain = Exact(allow_null=True, help_text="In the trading currency. Null with no mark.")


class LiveWorkingsSerializer(HolderSerializer):
    as_of = serializers.DateTimeField(source="overview.figures.as_of")
    rate = LiveRateSerializer(allow_null=True)
    lines = VariationLineSerializer(many=True)


class RiskSampleSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    category = serializers.CharField(help_text="Empty for a trading member.")
    variation_usd = Exact()
    requirement_usd = Exact()
    utilisation_percent = Exact(source="percent", allow_null=True)


class _Figures(Detail):
    permission = Permission.VIEW_RISK

    def member(self) -> Member:
        return get_object_or_404(members_in_sight(self.user), code=self.kwargs["code"])

    def account(self) -> Account:
        return get_object_or_404(accounts_in_sight(self.user), pk=self.kwargs["pk"])

    def instrument(self) -> Instrument:
        return get_object_or_404(Instrument, name=self.kwargs["name"])


class RiskOverview(_Figures):
    """Members by utilisation, the highest first, with all that was committed by `as_of`."""

    serializer_class = RiskOverviewSerializer

    def get_object(self) -> Overview:
        return read_overview(self.user, now=self.now)


class MemberRisk(_Figures):
    """A member's figures now, by currency, instrument and account."""

    serializer_class = MemberRiskSerializer

    def get_object(self) -> Breakdown:
        return Breakdown(self.member(), self.user, now=self.now)


class Holders(_Figures):
    """A member's accounts in one instrument, the largest loss first."""

    serializer_class = HoldersSerializer

    def get_object(self) -> dict[str, Any]:
        found = Breakdown(self.member(), self.user, now=self.now).holders_of(self.instrument())
        holders = [{"account": account, "figures": figures} for account, figures in found]
        return {"as_of": self.now, "holders": holders}


class AccountRisk(_Figures):
    """An account's variation margin by instrument, and the parts of its initial margin, now."""

    serializer_class = AccountBreakdownSerializer

    def get_object(self) -> AccountBreakdown:
        account = self.account()
        return Breakdown(account.member, self.user, now=self.now).of_account(account)


class AccountGreeks(_Figures):
    """An account's greeks now, and its profit against price, wherever it holds options."""

    serializer_class = AccountGreeksSerializer

    def get_object(self) -> dict[str, Any]:
        account = self.account()
        whole = Breakdown(account.member, self.user, now=self.now).of_account(account)
        return {"account": account, "as_of": self.now, "products": profiles_of(whole.products)}


class HoldingRisk(_Figures):
    """The lots and prices behind one holding's variation margin."""

    serializer_class = LiveWorkingsSerializer

    def get_object(self) -> Workings:
        return workings_of(self.account(), self.instrument(), self.user, now=self.now)


@extend_schema_view(get=extend_schema(parameters=[day_parameter("the open day")]))
class MemberHistory(List):
    """A member's figures through a day: once a minute if they changed, and at each alert."""

    permission = Permission.VIEW_RISK
    queryset = Sample.objects.none()
    serializer_class = RiskSampleSerializer
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[Sample]:
        day = day_asked(self.request, settled_days_visible_to(self.user), current_day())
        members = Member.objects.visible_to(self.user, day)
        member = get_object_or_404(members, code=self.kwargs["code"])
        return Sample.objects.filter(member=member, day__in=[day])
