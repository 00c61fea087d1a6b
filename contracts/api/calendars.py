from typing import Any

from django.http import Http404
from rest_framework import serializers

from contracts import controlled, reference
from contracts.api.base import ReferenceEndpoint, RevisionSerializer
from contracts.estimates import unlisted_years
from contracts.instruments import instruments_off_their_day
from contracts.models import Calendar
from core.api.endpoints import Detail, List, Write
from core.api.fields import Day
from core.loading import Outcome
from core.web.forms import EARLIEST_DAY, LATEST_DAY


class CalendarDaySerializer(serializers.Serializer):
    calendar = serializers.ChoiceField(Calendar.choices)
    date = Day(source="day")


class HolidaySerializer(CalendarDaySerializer):
    name = serializers.CharField(max_length=200, allow_blank=True)
    is_built_in = serializers.BooleanField(read_only=True)


class OffItsDaySerializer(serializers.Serializer):
    instrument = serializers.CharField()
    last_trading_day = serializers.DateField(source="instrument.last_trading_day")
    due = serializers.DateField(help_text="The day that the calendars now give.")


class UnlistedYearSerializer(serializers.Serializer):
    calendar = serializers.ChoiceField(Calendar.choices)
    year = serializers.IntegerField()
    instruments = serializers.ListField(child=serializers.CharField())


class HolidayYearSerializer(serializers.Serializer):
    holidays = HolidaySerializer(many=True)
    warnings = OffItsDaySerializer(many=True, help_text="Of any year.")
    unlisted_years = UnlistedYearSerializer(
        many=True, help_text="Those with no loaded list, on which a last trading day rests."
    )


class HoursSerializer(RevisionSerializer):
    effective_from = Day()
    opens = serializers.TimeField(help_text="Dubai time.")
    closes = serializers.TimeField()


class HolidayYear(ReferenceEndpoint, Detail):
    """A year's holidays in all four calendars, and instruments that staff may want to move."""

    serializer_class = HolidayYearSerializer

    def get_object(self) -> dict[str, list]:
        year = self.kwargs["year"]
        if not EARLIEST_DAY.year <= year <= LATEST_DAY.year:
            raise Http404
        holidays = reference.holidays_in(year, Calendar.values)
        return {
            "holidays": holidays,
            "warnings": instruments_off_their_day(),
            "unlisted_years": unlisted_years(),
        }


class AddHoliday(ReferenceEndpoint, Write):
    """Add a holiday, or rename one. The notes tell what that did to instruments."""

    input_class = HolidaySerializer
    controlled = controlled.ADD_HOLIDAY

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class RemoveHoliday(ReferenceEndpoint, Write):
    """Make a holiday a working day."""

    input_class = CalendarDaySerializer
    controlled = controlled.REMOVE_HOLIDAY

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)


class Hours(ReferenceEndpoint, List, Write):
    """Trading hours, latest first. A POST changes them from a day that has not closed."""

    queryset = reference.trading_hours()
    serializer_class = input_class = HoursSerializer
    ordering = ("-effective_from", "-id")
    controlled = controlled.SET_HOURS

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(**values)
