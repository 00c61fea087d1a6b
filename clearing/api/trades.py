from datetime import date
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions, serializers

from clearing import sides
from clearing.api.days import day_asked, day_parameter
from clearing.bust_lines import bust_lines, who_can_ask
from clearing.filters import SideFilters
from clearing.models import Movement
from clearing.trade_record import TradeRecord, find_trade
from contracts.days import current_day
from core.api.endpoints import Detail, List
from core.api.fields import Exact
from core.permissions import Permission
from members.web.days import days_visible_to


class TradeSideSerializer(serializers.Serializer):
    trade_id = serializers.CharField(source="reference")
    day = serializers.DateField()
    executed_at = serializers.DateTimeField()
    kind = serializers.CharField(source="kind.label")
    member = serializers.CharField()
    account = serializers.CharField()
    account_id = serializers.IntegerField()
    category = serializers.CharField()
    instrument = serializers.CharField()
    side = serializers.CharField(help_text="`buy` or `sell`.")
    price = Exact()
    traded = serializers.IntegerField(help_text="Zero for a part that the account took up.")
    moved = serializers.IntegerField(help_text="Lots taken up, less lots given up.")
    held = serializers.IntegerField(help_text="What the account has left of this side.")
    bust = serializers.CharField(allow_null=True, help_text="`cancelled` or `corrected`.")
    is_unloaded = serializers.BooleanField(help_text="It was undone with the file that gave it.")
    is_late = serializers.BooleanField(help_text="It was loaded after its day had settled.")


class TradePartSerializer(serializers.Serializer):
    at = serializers.DateTimeField(source="move.at")
    cause = serializers.SerializerMethodField()
    side = serializers.CharField()
    quantity = serializers.IntegerField()
    from_member = serializers.CharField(source="move.source.member")
    from_account = serializers.CharField(source="source.code", allow_null=True)
    to_member = serializers.CharField(source="move.destination.member")
    to_account = serializers.CharField(source="destination.code", allow_null=True)
    request = serializers.IntegerField(source="move.request_id", allow_null=True)

    def get_cause(self, part: sides.Part) -> str:
        return Movement.Cause(part.move.cause).name.lower()


class BustedTradeSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    price = Exact(allow_null=True, help_text="The corrected one. Null if it was cancelled.")
    reversal = serializers.CharField(allow_null=True, help_text="Null if only cash moved.")
    new_trade = serializers.CharField(allow_null=True)


class TradeRecordSerializer(serializers.Serializer):
    trade_id = serializers.CharField(source="first.reference")
    sides = TradeSideSerializer(many=True)
    parts = TradePartSerializer(many=True)
    bust = BustedTradeSerializer(allow_null=True)
    premium_a_lot = Exact(allow_null=True, help_text="Of an option, in the trading currency.")
    bust_askers = serializers.SerializerMethodField(
        help_text="Your member's users who can ask for a bust, if you trade and cannot."
    )

    def get_bust_askers(self, record: TradeRecord) -> list[str]:
        return [user.code for user in who_can_ask(self.context["view"].user) or ()]


class TradeBookBustSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    kind = serializers.CharField(help_text="`reversal`, or `adjusted` for the new trade.")
    trade_id = serializers.CharField(allow_null=True, help_text="Null if only cash moves.")
    busted_trade_id = serializers.CharField(source="busted.reference")
    busted_day = serializers.DateField(source="busted.day")
    member = serializers.CharField(source="busted.member")
    account = serializers.CharField(source="busted.account")
    instrument = serializers.CharField(source="busted.instrument")
    side = serializers.CharField()
    quantity = serializers.IntegerField(source="busted.held")
    price = Exact()
    value = Exact(help_text="In the trading currency.")


class TradeBookBustsSerializer(serializers.Serializer):
    lines = TradeBookBustSerializer(many=True)


@extend_schema_view(get=extend_schema(parameters=[day_parameter("the open day")]))
class Trades(List):
    """A day's trades, latest first. A row is one side in one account that you can see."""

    permission = Permission.VIEW_TRADES
    serializer_class = TradeSideSerializer
    filterset_class = SideFilters
    ordering = sides.LATEST_FIRST
    queryset = Movement.objects.none()

    def get_queryset(self) -> QuerySet[Movement]:
        day = day_asked(self.request, days_visible_to(self.user), current_day())
        return sides.trade_book(self.user, day or date.min)

    def paginate_queryset(self, queryset: Any) -> list[sides.TradeSide]:
        return sides.describe(super().paginate_queryset(queryset) or [])


@extend_schema_view(get=extend_schema(parameters=[day_parameter("the open day")]))
class TradeBookBusts(Detail):
    """The reversal and the new trade of each bust that was carried out on a day."""

    permission = Permission.VIEW_TRADES
    serializer_class = TradeBookBustsSerializer

    def get_object(self) -> dict[str, Any]:
        day = day_asked(self.request, days_visible_to(self.user), current_day())
        return {"lines": bust_lines(self.user, day or date.min)}


class OneTrade(Detail):
    """The sides of a trade that you can see, and its parts. Another member's account is null."""

    permission = Permission.VIEW_TRADES
    serializer_class = TradeRecordSerializer

    def get_object(self) -> TradeRecord:
        if found := find_trade(self.kwargs["reference"], self.user):
            return found
        raise exceptions.NotFound
