from typing import Any

from rest_framework import serializers

from core.api.endpoints import Detail, Write
from core.api.fields import Exact
from core.permissions import Permission
from margin.adequacy import MAY_READ, shocks
from margin.adequacy.live_stress import LiveStressTest
from margin.adequacy.stress import StressTest, fund_counts_from, set_default_fund
from margin.api.days import OfSettledDay, takes_a_day


class ScenarioNameSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=shocks.LONGEST_NAME)


class StressScenarioSerializer(ScenarioNameSerializer):
    prices = serializers.DictField(
        child=serializers.CharField(),
        default=dict,
        help_text="By symbol: `-10%`, or `+2.50` in its quote.",
    )
    rates = serializers.DictField(
        child=serializers.CharField(), default=dict, help_text="By currency, in percent."
    )
    volatilities = serializers.DictField(
        child=serializers.CharField(),
        default=dict,
        help_text="By the symbol of a future with options: `+5` in points, or `+50%` of itself.",
    )


class StressScenariosSerializer(serializers.Serializer):
    scenarios = StressScenarioSerializer(many=True)


class HistoricalScenarioSerializer(ScenarioNameSerializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class DefaultFundSerializer(serializers.Serializer):
    amount_usd = Exact()
    effective_from = serializers.DateField()


class ProductLossSerializer(serializers.Serializer):
    product = serializers.CharField()
    net_lots = serializers.IntegerField()
    loss_usd = Exact(help_text="For options, all that closing them would cost after the shock.")


class CategoryLossSerializer(serializers.Serializer):
    category = serializers.CharField()
    margin_usd = Exact()
    loss_usd = Exact(help_text="Negative for a gain.")
    collateral_usd = Exact(help_text="After haircuts and the cap on non-cash.")
    uncovered_usd = Exact()
    products = ProductLossSerializer(many=True)
    unpaid_usd = Exact(help_text="Pay-ins still owed and, live, the day's net loss so far.")


class MemberLossSerializer(serializers.Serializer):
    clearing_member = serializers.CharField(source="member")
    uncovered_usd = Exact()
    categories = CategoryLossSerializer(many=True, source="pools")


class StressResultSerializer(serializers.Serializer):
    scenario = StressScenarioSerializer()
    two_largest_usd = Exact()
    headroom_usd = Exact(allow_null=True, help_text="The default fund less the two largest.")
    members = MemberLossSerializer(many=True, help_text="The largest uncovered loss first.")


class StressTestSerializer(serializers.Serializer):
    day = serializers.DateField()
    default_fund_usd = Exact(allow_null=True)
    lacking_rates = serializers.ListField(
        child=serializers.CharField(), help_text="Currencies whose products are left out."
    )
    results = StressResultSerializer(many=True, help_text="The worst scenario first.")
    lacking_volatilities = serializers.ListField(
        child=serializers.CharField(), help_text="Held series that the model cannot price."
    )


class LiveStressTestSerializer(StressTestSerializer):
    as_of = serializers.DateTimeField()
    lacking_prices = serializers.ListField(
        child=serializers.CharField(), help_text="Instruments that are held and have no price."
    )


def _all_scenarios() -> dict[str, Any]:
    return {"scenarios": list(shocks.scenarios().values())}


@takes_a_day
class StressTests(OfSettledDay, Detail):
    """Each clearing member's loss beyond its collateral, under every scenario."""

    permission = MAY_READ
    serializer_class = StressTestSerializer

    def get_object(self) -> StressTest:
        return StressTest(self.day())


class LiveStressTests(Detail):
    """The same on the positions, prices and collateral of this moment."""

    permission = MAY_READ
    serializer_class = LiveStressTestSerializer

    def get_object(self) -> LiveStressTest:
        return LiveStressTest(now=self.now)


class _Change(Write):
    write_permission = Permission.MANAGE_RISK
    output_class: type[serializers.Serializer] = StressScenarioSerializer


class Scenarios(_Change, Detail):
    """The stress scenarios. A POST adds one, or replaces the one of its name."""

    permission = MAY_READ
    serializer_class = StressScenariosSerializer
    input_class = StressScenarioSerializer

    def get_object(self) -> dict[str, Any]:
        return _all_scenarios()

    def perform(self, values: dict[str, Any]) -> shocks.Scenario:
        return shocks.save_scenario(**values, stamp=self.stamp())


class Historical(_Change):
    """Add a scenario from what prices and rates did between two closes."""

    input_class = HistoricalScenarioSerializer

    def perform(self, values: dict[str, Any]) -> shocks.Scenario:
        return shocks.save_historical_scenario(**values, stamp=self.stamp())


class Remove(_Change):
    """Remove a scenario. The answer has those that are left."""

    input_class = ScenarioNameSerializer
    output_class = StressScenariosSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        shocks.remove_scenario(**values, stamp=self.stamp())
        return _all_scenarios()


class SetDefaultFund(_Change):
    """Set the size of the default fund from a day on. A settled day that has one keeps it."""

    input_class = output_class = DefaultFundSerializer

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        day = fund_counts_from(values["effective_from"])
        set_default_fund(**values, stamp=self.stamp())
        return values | {"effective_from": day}
