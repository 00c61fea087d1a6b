from rest_framework import serializers

from core.api.endpoints import Detail
from core.permissions import Permission
from members.models import User


class MeSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    member = serializers.CharField(allow_null=True)
    roles = serializers.ListField(child=serializers.CharField())
    permissions = serializers.SerializerMethodField()

    def get_permissions(self, user: User) -> list[str]:
        return [permission.name.lower() for permission in Permission if user.can(permission)]


class Me(Detail):
    """The user whose token this is."""

    permission = None
    serializer_class = MeSerializer

    def get_object(self) -> User:
        return self.user
