from typing import Any

from rest_framework import serializers

from approvals.api.serializers import RequestSerializer
from clearing.averages.fills import MOST_FILLS
from clearing.averages.splits import MOST_PARTS
from clearing.models import MAX_LOTS
from clearing.moves.api.serializers import GiveUpFileSerializer
from clearing.moves.lines import MOST_LINES, Side
from core.api.fields import Code, Exact

_OWN = "Checked to be your own, for programs that work for several members."


class GroupHoldingSerializer(serializers.Serializer):
    member = serializers.CharField(source="account.member", default=None)
    account = serializers.CharField(
        source="account.code", default=None, help_text="Null for all that other members hold."
    )
    quantity = serializers.IntegerField()
    residual = Exact(help_text="Its part, in the trading currency.")


class GroupFillSerializer(serializers.Serializer):
    trade_id = serializers.CharField()
    quantity = serializers.IntegerField()
    price = Exact()
    status = serializers.CharField(
        allow_blank=True, help_text="Empty, or corrected, replaced, cancelled or unloaded."
    )


class AverageGroupSerializer(serializers.Serializer):
    """A member that took up lots sees only its own holdings, and no account or fills."""

    id = serializers.IntegerField(source="group.pk")
    name = serializers.CharField(source="group")
    day = serializers.DateField(source="group.day")
    member = serializers.CharField(source="group.account.member")
    account = serializers.CharField(source="account.code", default=None)
    instrument = serializers.CharField(source="group.instrument")
    side = serializers.CharField()
    quantity = serializers.IntegerField()
    price = Exact(allow_null=True, help_text="The average: up to a tick for buys, down for sells.")
    residual = Exact()
    currency = serializers.CharField(source="group.instrument.product.currency")
    unallocated = serializers.IntegerField(allow_null=True)
    status = serializers.CharField(
        help_text="One of unallocated, partly_allocated, allocated, empty and undone."
    )
    holdings = GroupHoldingSerializer(many=True)
    fills = GroupFillSerializer(many=True)


class AveragesResultSerializer(serializers.Serializer):
    groups = AverageGroupSerializer(many=True)
    requests = RequestSerializer(many=True, help_text="What waits for other members.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="How a file was read.")


class SplitPartSerializer(serializers.Serializer):
    to_member = Code(required=False, help_text="The same member unless given.")
    to_account = Code(max_length=40)
    percent = Exact()


class GroupPartSerializer(SplitPartSerializer):
    quantity = serializers.IntegerField(required=False, min_value=1, max_value=MAX_LOTS * MAX_LOTS)
    percent = Exact(required=False, help_text="Instead of lots. They add up to 100.")


_PARTS: dict[str, Any] = {"many": True, "required": False, "max_length": MOST_LINES}


class AllocationSerializer(serializers.Serializer):
    from_account = Code(required=False, help_text="Needed only where several fit.")
    parts = GroupPartSerializer(**_PARTS)
    split = Code(required=False, help_text="A saved split, instead of `parts`.")


class NewGroupSerializer(AllocationSerializer):
    member = Code(default="", help_text=_OWN)
    trade_ids = serializers.ListField(
        child=Code(),
        required=False,
        min_length=1,
        max_length=MOST_FILLS,
        help_text="Without them, all the free fills of `from_account`, `instrument` and `side`.",
    )
    instrument = Code(required=False)
    side = serializers.RegexField(
        f"^({'|'.join(Side)})$", required=False, help_text="Needed if the member holds both."
    )


class GroupFileSerializer(GiveUpFileSerializer):
    member = Code(default="", help_text=_OWN)


class SplitNameSerializer(serializers.Serializer):
    name = Code(max_length=40)


class NewSplitSerializer(SplitNameSerializer):
    parts = SplitPartSerializer(**(_PARTS | {"required": True, "max_length": MOST_PARTS}))


class SavedPartSerializer(serializers.Serializer):
    to_member = serializers.CharField()
    to_account = serializers.CharField()
    percent = serializers.CharField()


class SplitSerializer(serializers.Serializer):
    member = serializers.CharField()
    name = serializers.CharField()
    parts = SavedPartSerializer(many=True)
    at = serializers.DateTimeField()
