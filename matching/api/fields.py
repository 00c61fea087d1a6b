from typing import Any

from django.forms import IntegerField
from django_filters import FilterSet, NumberFilter
from rest_framework import serializers

from clearing.models import MAX_LOTS
from core.api.fields import Exact
from matching.desk.filters import SIDES
from matching.models import Order


class SideField(serializers.ChoiceField):
    """`buy` or `sell` outside, and an `Order.Side` inside."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(SIDES, **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        return Order.Side[super().to_internal_value(data).upper()]

    def to_representation(self, value: Any) -> str:
        return value if isinstance(value, str) else Order.Side(value).name.lower()


def lots_field(**kwargs: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=MAX_LOTS, **kwargs)


def optional_price(**kwargs: Any) -> Exact:
    return Exact(allow_null=True, required=False, **kwargs)


class _Id(NumberFilter):
    field_class = IntegerField


class AfterFilter(FilterSet):
    after = _Id("id", "gt", min_value=0, help_text="The last id that you have.")
