from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.money import trimmed
from core.web.forms import EARLIEST_DAY, LATEST_DAY

_MOST_CHARACTERS = 40
_PATTERN = r"^-?[0-9]+(\.[0-9]+)?$"


@extend_schema_field({"type": "string", "format": "decimal", "pattern": _PATTERN})
class Exact(serializers.RegexField):
    """Money or a price. It is a string both ways, so that nobody makes a float of it."""

    default_error_messages = {"invalid": 'Send a string like "1250.50".'}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(_PATTERN, max_length=_MOST_CHARACTERS, **kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Decimal | None:
        if isinstance(data, float):
            self.fail("invalid")
        text = super().run_validation(data)
        try:
            return None if text is None else Decimal(text)
        except InvalidOperation:
            return self.fail("invalid")

    def to_representation(self, value: Decimal | int) -> str:
        return f"{Decimal(value):f}"


class Rate(Exact):
    """Without the zeros that its column pads it with."""

    def to_representation(self, value: Decimal | int) -> str:
        return super().to_representation(trimmed(Decimal(value)))


class Day(serializers.DateField):
    def to_internal_value(self, data: Any) -> date:
        day = super().to_internal_value(data)
        _check_year(day.year)
        return day


class Instant(serializers.DateTimeField):
    """One with no offset is Dubai's."""

    def to_internal_value(self, data: Any) -> datetime:
        moment = super().to_internal_value(data)
        _check_year(moment.year)
        return moment


def _check_year(year: int) -> None:
    if not EARLIEST_DAY.year <= year <= LATEST_DAY.year:
        message = f"Give a year from {EARLIEST_DAY.year} to {LATEST_DAY.year}."
        raise serializers.ValidationError(message)


class Code(serializers.CharField):
    """A member, account, user, instrument or trade, in any letter case."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_length": 64} | kwargs)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()
