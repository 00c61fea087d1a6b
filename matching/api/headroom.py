from rest_framework import serializers

from core.api.endpoints import Detail
from core.api.fields import Exact
from core.permissions import Permission
from matching.headroom import Headroom, headroom_of
from matching.sending import Unavailable, is_worker_running


class OrderRoomSerializer(serializers.Serializer):
    category = serializers.CharField()
    headroom_usd = Exact(
        source="usd", allow_null=True, help_text="Null if no limit is near enough to matter."
    )
    set_by = serializers.CharField(help_text="`limit`, `clearer`, or empty with no headroom.")


class OrderHeadroomSerializer(serializers.Serializer):
    member = serializers.CharField()
    restriction = serializers.CharField(help_text="`none`, `reduce_only` or `stopped`.")
    categories = OrderRoomSerializer(source="rooms", many=True)


class OrderHeadroom(Detail):
    """How much more margin your member's orders may take, in each category that you trade."""

    permission = Permission.TRADE
    serializer_class = OrderHeadroomSerializer

    def get_object(self) -> Headroom:
        if not is_worker_running() or (found := headroom_of(self.user)) is None:
            raise Unavailable("market_down", "The matching worker is not running.")
        return found
