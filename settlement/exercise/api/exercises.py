from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import Detail, List
from core.api.fields import Exact
from core.permissions import Permission
from settlement.exercise.models import Exercise
from settlement.exercise.reading import ExerciseFilters, Fate, Result, describe, exercises_for


class ExerciseSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="row.pk")
    day = serializers.DateField(source="row.day")
    member = serializers.CharField(source="row.account.member")
    account = serializers.CharField(source="row.account.code")
    instrument = serializers.CharField(source="row.instrument")
    outcome = serializers.CharField(source="fate", help_text=f"One of {', '.join(Fate.values)}.")
    held = serializers.IntegerField(source="row.held", help_text="Negative when short.")
    declined = serializers.IntegerField(source="row.declined")
    lots = serializers.IntegerField(help_text="Exercised or assigned.")
    strike = Exact(source="row.instrument.strike")
    future = serializers.CharField(source="row.instrument.underlying")
    future_lots = serializers.IntegerField(
        source="row.future_lots", help_text="At the strike. Positive when bought."
    )
    final_price = Exact(help_text="The future's, as the run posted it.")
    payoff = Exact(help_text="Positive when received. It is in the future's variation margin.")
    currency = serializers.CharField(source="row.instrument.product.currency")


class ExerciseWorkingsSerializer(ExerciseSerializer):
    short_in_all = serializers.IntegerField(source="in_all.short")
    assigned_in_all = serializers.IntegerField(source="in_all.assigned")
    whole_share = serializers.IntegerField(
        allow_null=True, help_text="A short's pro rata share, rounded down."
    )
    odd_lot = serializers.IntegerField(
        allow_null=True, help_text="1 if its remainder was among the largest."
    )


class Exercises(List):
    """What became of each position in a series that ended in the money, latest first.

    It is what the run did. A later repair's changes are under `adjustments/`.
    """

    permission = Permission.VIEW_POSITIONS
    serializer_class = ExerciseSerializer
    filterset_class = ExerciseFilters
    ordering = ("-id",)
    queryset = Exercise.objects.none()

    def get_queryset(self) -> QuerySet[Exercise]:
        return exercises_for(self.user)

    def paginate_queryset(self, queryset: Any) -> list[Result]:
        return list(describe(super().paginate_queryset(queryset) or []))


class OneExercise(Detail):
    """One of them, with the workings of an assignment."""

    permission = Permission.VIEW_POSITIONS
    serializer_class = ExerciseWorkingsSerializer
    queryset = Exercise.objects.none()

    def get_object(self) -> Result:
        return next(describe([get_object_or_404(exercises_for(self.user), pk=self.kwargs["id"])]))
