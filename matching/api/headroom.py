from typing import Any

from rest_framework import serializers

from core.api.endpoints import Detail
from core.api.fields import Exact
from core.permissions import Permission
from matching.headroom import headroom_of
from matching.sending import is_worker_running


class OrderRoomSerializer(serializers.Serializer):
    category = serializers.CharField()
    headroom_usd = Exact(
        source="usd", allow_null=True, help_text="Null if no limit is near enough to matter."
    )
    set_by = serializers.CharField(help_text="`limit`, `clearer`, or empty with no headroom.")


class OrderHeadroomSerializer(serializers.Serializer):
    is_live = serializers.BooleanField(
        help_text="False while the worker is down: nothing is known."
    )
    restriction = serializers.CharField(
        allow_null=True, help_text="`none`, `reduce_only` or `stopped`."
    )
    categories = OrderRoomSerializer(source="rooms", many=True)


class OrderHeadroom(Detail):
    """How much more margin your member's orders may take, in each category that you trade."""

    permission = Permission.TRADE
    serializer_class = OrderHeadroomSerializer

    def get_object(self) -> dict[str, Any]:
        if not is_worker_running() or (found := headroom_of(self.user)) is None:
            return {"is_live": False, "restriction": None, "rooms": []}
        return vars(found) | {"is_live": True}
