from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from django.core.files.base import ContentFile
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework.parsers import MultiPartParser

from clearing.averages import services
from clearing.averages.api import serializers
from clearing.averages.files import Loaded, load_groups, read_groups
from clearing.averages.models import Group, Split
from clearing.averages.reading import GroupFilters, SeenGroup, as_seen_by, groups_for
from clearing.averages.splits import Part, remove_split, save_split
from clearing.moves.files import MOST_MEGABYTES
from clearing.moves.services import member_for
from core.api.endpoints import Detail, List, Write
from core.api.inputs import NO_FIELD
from core.api.limits import JsonParser
from core.permissions import Permission


def _with_parts(values: dict[str, Any]) -> dict[str, Any]:
    return values | {"parts": [Part(**part) for part in values.get("parts", ())]}


class _Changing(Write):
    write_permission = Permission.ALLOCATE
    output_class = serializers.AveragesResultSerializer

    def group(self) -> Group:
        return get_object_or_404(groups_for(self.user), pk=self.kwargs["pk"])

    def answer(self, done: services.Allocated | Loaded, notes: Sequence[str] = ()) -> dict:
        groups = Group.objects.with_names().filter(pk__in=[group.pk for group in done.groups])
        seen = as_seen_by(self.user, groups.order_by("id"))
        return {"groups": seen, "requests": done.requests, "notes": notes}


class Groups(List, _Changing):
    """Groups of fills, latest first. A new one can be allocated in the same step."""

    permission = Permission.VIEW_MOVES
    serializer_class = serializers.AverageGroupSerializer
    input_class = serializers.NewGroupSerializer
    success_status = HTTPStatus.CREATED
    filterset_class = GroupFilters
    ordering = ("-id",)
    queryset = Group.objects.none()

    def get_queryset(self) -> QuerySet[Group]:
        return groups_for(self.user)

    def paginate_queryset(self, queryset: Any) -> list:
        return as_seen_by(self.user, super().paginate_queryset(queryset))

    def perform(self, values: dict[str, Any]) -> dict:
        member_for(self.user, values.pop("member"))
        return self.answer(services.make_group(**_with_parts(values), user=self.user, now=self.now))


class OneGroup(Detail):
    """A group with its fills, its average price, and each holder's lots and residual."""

    permission = Permission.VIEW_MOVES
    serializer_class = serializers.AverageGroupSerializer

    def get_object(self) -> SeenGroup:
        group = get_object_or_404(groups_for(self.user), pk=self.kwargs["pk"])
        return as_seen_by(self.user, [group])[0]


class Allocate(_Changing):
    """Allocate lots of a group: within the member at once, and to others by request."""

    input_class = serializers.AllocationSerializer

    def perform(self, values: dict[str, Any]) -> dict:
        asked: dict[str, Any] = _with_parts(values) | {"group": self.group()}
        return self.answer(services.allocate(**asked, user=self.user, now=self.now))


class Undo(_Changing):
    """Undo a group, until its day's run. Other members that hold lots are asked for them back."""

    narrowed_by = NO_FIELD

    def perform(self, values: dict[str, Any]) -> dict:
        return self.answer(services.undo_group(group=self.group(), user=self.user, now=self.now))


class GroupFile(_Changing):
    """Make and allocate the groups of a file, all or none. Those that stand are left out."""

    parser_classes = (MultiPartParser, JsonParser)
    input_class = serializers.GroupFileSerializer
    success_status = HTTPStatus.CREATED
    most_file_bytes = MOST_MEGABYTES * 2**20

    def perform(self, values: dict[str, Any]) -> dict:
        member_for(self.user, values["member"])
        read = read_groups(values.get("file") or ContentFile(values["text"].encode(), "text"))
        loaded = load_groups(read=read, user=self.user, now=self.now)
        return self.answer(loaded, loaded.notes)


class Splits(List, Write):
    """Saved percentages. Saving one replaces any of the same name."""

    permission, write_permission = Permission.VIEW_MOVES, Permission.ALLOCATE
    serializer_class = output_class = serializers.SplitSerializer
    input_class = serializers.NewSplitSerializer
    success_status = HTTPStatus.CREATED
    ordering = ("member__code", "name")
    queryset = Split.objects.none()

    def get_queryset(self) -> QuerySet[Split]:
        return Split.objects.in_force().visible_to(self.user).select_related("member")

    def perform(self, values: dict[str, Any]) -> Split:
        return save_split(**_with_parts(values), user=self.user, now=self.now)


class RemoveSplit(Write):
    """Remove a saved split. Groups that were allocated by it stay as they are."""

    write_permission = Permission.ALLOCATE
    input_class, output_class = serializers.SplitNameSerializer, serializers.SplitSerializer

    def perform(self, values: dict[str, Any]) -> Split:
        return remove_split(**values, user=self.user, now=self.now)
