from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from core.api.endpoints import Detail
from novate.search.finding import MOST_CHARACTERS, Hit, search


class SearchTextSerializer(serializers.Serializer):
    q = serializers.CharField(
        max_length=MOST_CHARACTERS,
        help_text="A trade's ID, a request (`R12`), a bust (`B3`), or part of a code or a name.",
    )


class HitSerializer(serializers.Serializer):
    kind = serializers.CharField(
        help_text="`trade`, `request`, `bust`, `member`, `user` or `account`."
    )
    label = serializers.CharField()
    detail = serializers.CharField()
    path = serializers.CharField(help_text="That of its page.")
    is_exact = serializers.BooleanField()


class HitsSerializer(serializers.Serializer):
    results = HitSerializer(many=True)


@extend_schema_view(get=extend_schema(parameters=[SearchTextSerializer]))
class Search(Detail):
    """A few of each kind of thing that you can see, with exact matches first."""

    permission = None
    serializer_class = HitsSerializer

    def get_object(self) -> dict[str, list[Hit]]:
        asked = SearchTextSerializer(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        return {"results": search(asked.validated_data["q"], self.user)}
