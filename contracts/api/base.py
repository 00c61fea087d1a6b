from datetime import date
from functools import cached_property

from rest_framework import serializers

from contracts import reference
from core.api.endpoints import Endpoint
from core.api.outcomes import OutcomeSerializer
from core.permissions import Needed, Permission


class ReferenceEndpoint(Endpoint):
    permission: Needed = Permission.VIEW_HOUSE
    write_permission: Needed = Permission.ENTER_PRICES
    output_class: type[serializers.Serializer] = OutcomeSerializer

    @cached_property
    def today(self) -> date:
        return reference.today()


class RevisionSerializer(serializers.Serializer):
    is_replaced = serializers.BooleanField(read_only=True, help_text="A later row corrects it.")
    entered_by = serializers.CharField(read_only=True)
    entered_at = serializers.DateTimeField(read_only=True)
