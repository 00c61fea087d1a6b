from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from clearing.models import OpenPosition
from core.api.endpoints import List, Write
from core.api.fields import Code, Exact, Instant
from core.permissions import Permission
from settlement.exercise import controlled
from settlement.exercise.models import Decline
from settlement.exercise.outlook import Prospect, open_options, prospects
from settlement.exercise.reading import IN_ORDER, DatedFilters, HolderFilters, declines_for
from settlement.exercise.services import MOST_REASON_CHARACTERS, Declined, find_holding

_ALL_OR_SOME = "Null for all that are held at expiry, and 0 once a decline is withdrawn."


class _OfAnAccount(serializers.Serializer):
    member = serializers.CharField(source="account.member")
    account = serializers.CharField(source="account.code")


class OpenOptionSerializer(_OfAnAccount):
    instrument = serializers.CharField(source="series")
    quantity = serializers.IntegerField(source="held", help_text="Negative when short.")
    declined = serializers.IntegerField(help_text="Of the lots that are held now.")
    declines_all = serializers.BooleanField()
    expires_on = serializers.DateField()
    deadline = serializers.DateTimeField(help_text="For declining. An early close brings it on.")
    future_price = Exact(allow_null=True, help_text="The latest. The final price decides.")
    is_in_the_money = serializers.BooleanField(allow_null=True)
    payoff = Exact(allow_null=True, help_text="At that price. For a short, if all is assigned.")
    currency = serializers.CharField(source="series.product.currency")


class DeclineSerializer(_OfAnAccount):
    id = serializers.IntegerField()
    instrument = serializers.CharField()
    lots = serializers.IntegerField(allow_null=True, help_text=_ALL_OR_SOME)
    is_replaced = serializers.BooleanField(help_text="The position has a later one.")
    received_at = serializers.DateTimeField()
    entered_by = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)


class DeclineWithdrawalSerializer(serializers.Serializer):
    member = Code(required=False, help_text="Staff name the trading member.")
    account = Code()
    instrument = Code()
    received_at = Instant(required=False, help_text="For staff: when the member's word came.")
    reason = serializers.CharField(
        max_length=MOST_REASON_CHARACTERS, required=False, help_text="Staff must give one."
    )


class NewDeclineSerializer(DeclineWithdrawalSerializer):
    lots = serializers.IntegerField(
        required=False, min_value=1, help_text="Without it, all that are held at expiry."
    )


class DeclinedSerializer(_OfAnAccount):
    instrument = serializers.CharField(source="series")
    lots = serializers.IntegerField(allow_null=True, help_text=_ALL_OR_SOME)
    deadline = serializers.DateTimeField(help_text="Until when it can be changed.")
    is_changed = serializers.BooleanField(help_text="False if that was so already.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="What it gives up.")


class OpenOptions(List):
    """Open positions in options, with what expiry would make of them now."""

    permission = Permission.VIEW_POSITIONS
    serializer_class = OpenOptionSerializer
    filterset_class = HolderFilters
    ordering = IN_ORDER
    queryset = OpenPosition.objects.none()

    def get_queryset(self) -> QuerySet[OpenPosition]:
        return open_options(OpenPosition.objects.visible_to(self.user))

    def paginate_queryset(self, queryset: Any) -> list[Prospect]:
        return list(prospects(super().paginate_queryset(queryset) or [], self.now))


class _Declining(Write):
    write_permission = Permission.DECLINE_EXERCISE
    output_class = DeclinedSerializer
    controlled = controlled.DECLINE
    lots_unless_given: int | None

    def perform(self, values: dict[str, Any]) -> Declined:
        names = {name: values.pop(name, "") for name in ("member", "account", "instrument")}
        holding = find_holding(self.user, **names)
        return self.act(**holding, **{"lots": self.lots_unless_given} | values)


class Declines(List, _Declining):
    """Declines to exercise, latest first. A new one replaces its position's last."""

    permission = Permission.VIEW_POSITIONS
    serializer_class = DeclineSerializer
    filterset_class = DatedFilters
    ordering = ("-id",)
    queryset = Decline.objects.none()
    input_class = NewDeclineSerializer
    narrowed_by = ("lots",)
    lots_unless_given = None

    def get_queryset(self) -> QuerySet[Decline]:
        return declines_for(self.user)


class WithdrawDecline(_Declining):
    """Withdraw a position's decline, so that all of it is exercised if it ends in the money."""

    input_class = DeclineWithdrawalSerializer
    lots_unless_given = 0
