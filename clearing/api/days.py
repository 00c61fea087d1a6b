"""The day that a list of the API is about."""

from datetime import date

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, serializers
from rest_framework.request import Request

from contracts.models import BusinessDay


class _Asked(serializers.Serializer):
    day = serializers.DateField(required=False)


def day_parameter(usual: str) -> OpenApiParameter:
    return OpenApiParameter("day", date, description=f"Within your history. By default, {usual}.")


def day_asked(request: Request, visible: QuerySet[BusinessDay], usual: date | None) -> date | None:
    """None only in a book that has no such day yet."""
    asked = _Asked(data=request.query_params)
    asked.is_valid(raise_exception=True)
    if (day := asked.validated_data.get("day")) and not visible.filter(date=day).exists():
        raise exceptions.NotFound
    return day or usual
